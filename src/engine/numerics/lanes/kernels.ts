import { KERNEL_BYTES } from './generated/kernel-bytes.js';

/** Of a table in the kernels' memory. */
export type Address = number;
/** The address of one double for each lane. It is never 0. */
export type Column = number;

/**
 * The functions of `assembly/`. Each runs over all lanes, and `to` may be one of its inputs. Those that
 * take `misses` list there the lanes that they cannot serve, and return how many those are.
 */
export interface Kernels {
  setWidth(lanes: number): void;
  fill(to: Column, value: number): void;
  copy(to: Column, x: Column): void;
  /** constant + a x + b y. */
  combine(to: Column, constant: number, a: number, x: Column, b: number, y: Column): void;
  /** x + b y. */
  add(to: Column, x: Column, b: number, y: Column): void;
  /** x y. */
  multiply(to: Column, x: Column, y: Column): void;
  /** min(x + y z, most). */
  addProduct(to: Column, x: Column, y: Column, z: Column, most: number): void;
  /** √(a x). */
  squareRoot(to: Column, a: number, x: Column): void;
  /** a eˣ, with a relative error under 1e-11. */
  exponential(to: Column, a: number, x: Column): void;
  /** `GarchVariance.add`. */
  stepGarch(
    variance: Column,
    lastSquare: Column,
    error: Column,
    omega: number,
    alpha: number,
    alpha2: number,
    gamma: number,
    beta: number,
  ): void;
  /** `Random.uniform` at this counter, from each lane's keys. */
  uniform(to: Column, innerKeys: Address, outerKeys: Address, counter: number): void;
  /** table[⌊length · uniform⌋]. */
  pick(to: Column, uniforms: Column, table: Address, length: number): void;
  /** Along straight lines through a table of even steps from 0 to 1. It misses the outermost `margin` steps. */
  interpolate(to: Column, x: Column, table: Address, steps: number, margin: number, misses: Address): number;
  /**
   * Replaces x by the integer count of sorted nodes below x / y, or by 0 unless that ratio is positive. The guide has
   * the count at each even step from 0, and must be short by one at most.
   */
  countBelow(
    x: Column,
    y: Column,
    nodes: Address,
    guide: Address,
    lastStep: number,
    stepsPerUnit: number,
  ): void;
  /**
   * Replaces each value by value · weight + tails[count]. `rows` holds the address of a row for each even step of
   * `spread`, and row[count] the weights at both ends of that step. It misses a weight that is not positive.
   */
  weighRows(
    values: Column,
    counts: Column,
    spread: Column,
    rows: Address,
    rowCount: number,
    rowsPerUnit: number,
    tails: Address,
    misses: Address,
  ): number;
}

export interface LoadedKernels {
  kernels: Kernels;
  /** It never grows, since that detaches its buffer, after which V8 checks every typed array of the thread. */
  memory: ArrayBuffer;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels & { memory: { buffer: ArrayBuffer } } };
};

let loaded: LoadedKernels | null | undefined;

/** Null without WebAssembly or SIMD, or where a limit on address space refuses the memory. */
export function loadKernels(): LoadedKernels | null {
  if (loaded !== undefined) return loaded;
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(KERNEL_BYTES)));
    return (loaded = { kernels: exports, memory: exports.memory.buffer });
  } catch {
    return (loaded = null);
  }
}
