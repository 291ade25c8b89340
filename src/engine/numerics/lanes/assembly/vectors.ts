// What the kernels share. A vector holds two doubles, or four integers, and a `usize` is an address.

/** The bytes of a column that are in use. */
export let end: usize = 0;

export function setWidth(lanes: i32): void {
  end = 8 * ((lanes + 3) & ~3);
}

/**
 * The value in both halves. It passes through address 0, because V8 moves a plain splat or constant into the loop that
 * uses it, and builds it again at every step.
 */
export function both(value: f64): v128 {
  store<f64>(0, value);
  return v128.load_splat<f64>(0);
}

export function allFour(value: i32): v128 {
  store<i32>(0, value);
  return v128.load_splat<i32>(0);
}

/** Adding this rounds a double to a whole number and leaves that in its lowest bits, faster than a conversion. */
export const ROUNDER: f64 = 6755399441055744;

export function times(factor: v128, address: usize): v128 {
  return f64x2.mul(factor, v128.load(address));
}

/** a + b x. */
export function line(a: v128, b: v128, x: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, x));
}
