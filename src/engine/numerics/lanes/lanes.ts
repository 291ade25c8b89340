import { counterOf, type Random } from '../random.js';
import { type Address, type Column, type Kernels, loadKernels } from './kernels.js';

/** Enough that a call costs little beside its loop, and few enough that a day's columns stay in the cache. */
export const LANES = 512;

/**
 * Paths side by side, one in each lane, with vector arithmetic over them. A thread has one memory for these, so a
 * `Lanes` and all its columns hold only until the next is opened.
 */
export class Lanes {
  /** The memory: address a is `doubles[a / 8]` and `integers[a / 4]`. */
  readonly doubles: Float64Array;
  readonly integers: Int32Array;
  /** The kernels keep their own work before this. */
  private free = 16 + 8 * LANES;
  readonly misses = this.reserve(4 * (LANES + 2));
  private readonly innerKeys = this.reserve(4 * LANES);
  private readonly outerKeys = this.reserve(4 * LANES);

  private constructor(
    readonly kernels: Kernels,
    private readonly memory: ArrayBuffer,
  ) {
    this.doubles = new Float64Array(memory);
    this.integers = new Int32Array(memory);
  }

  /** Undefined where the kernels cannot run. */
  static open(): Lanes | undefined {
    const loaded = loadKernels();
    return loaded ? new Lanes(loaded.kernels, loaded.memory) : undefined;
  }

  column(value = NaN): Column {
    const column = this.reserve(8 * LANES);
    this.doubles.fill(value, column / 8, column / 8 + LANES);
    return column;
  }

  /** Copies the values in. */
  table(values: Float64Array | Int32Array | Uint8Array): Address {
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    const address = this.reserve(bytes.length);
    new Uint8Array(this.memory).set(bytes, address);
    return address;
  }

  /** Gives the lanes the random numbers of `count` paths, from `first` on. */
  seek(random: Random, first: number, count: number): void {
    const { integers } = this;
    for (let lane = 0; lane < count; lane++) {
      random.seek(first + lane);
      integers[this.innerKeys / 4 + lane] = random.innerKey;
      integers[this.outerKeys / 4 + lane] = random.outerKey;
    }
    this.kernels.setWidth(count);
  }

  /** What each path's `draw`th call of `uniform` on that day gives, counting from 1. */
  uniform(to: Column, day: number, draw: number): void {
    this.kernels.uniform(to, this.innerKeys, this.outerKeys, counterOf(day) + draw);
  }

  /** The lane at this place in the last list of misses. */
  missed(at: number): number {
    return this.integers[this.misses / 4 + at];
  }

  /** The bytes hold whatever was there before. */
  reserve(bytes: number): Address {
    const address = this.free;
    this.free += 16 * Math.ceil(bytes / 16);
    return address;
  }
}
