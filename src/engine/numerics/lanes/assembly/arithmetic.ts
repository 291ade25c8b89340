import { both, end, line, ROUNDER, times } from './vectors';

export function fill(to: usize, value: f64): void {
  const values = both(value);
  for (let at: usize = 0, last = end; at < last; at += 16) v128.store(to + at, values);
}

export function copy(to: usize, x: usize): void {
  for (let at: usize = 0, last = end; at < last; at += 16) v128.store(to + at, v128.load(x + at));
}

export function combine(to: usize, constant: f64, a: f64, x: usize, b: f64, y: usize): void {
  const base = both(constant);
  const ofX = both(a);
  const ofY = both(b);
  for (let at: usize = 0, last = end; at < last; at += 16)
    v128.store(to + at, f64x2.add(base, f64x2.add(times(ofX, x + at), times(ofY, y + at))));
}

export function add(to: usize, x: usize, b: f64, y: usize): void {
  const ofY = both(b);
  for (let at: usize = 0, last = end; at < last; at += 16)
    v128.store(to + at, line(v128.load(x + at), ofY, v128.load(y + at)));
}

export function multiply(to: usize, x: usize, y: usize): void {
  for (let at: usize = 0, last = end; at < last; at += 16)
    v128.store(to + at, times(v128.load(x + at), y + at));
}

export function addProduct(to: usize, x: usize, y: usize, z: usize, most: f64): void {
  const limit = both(most);
  for (let at: usize = 0, last = end; at < last; at += 16)
    v128.store(to + at, f64x2.pmin(line(v128.load(x + at), v128.load(y + at), v128.load(z + at)), limit));
}

export function squareRoot(to: usize, a: f64, x: usize): void {
  const factor = both(a);
  for (let at: usize = 0, last = end; at < last; at += 16)
    v128.store(to + at, f64x2.sqrt(times(factor, x + at)));
}

/** Free for the powers of `exponential`: a column, after the 16 bytes of `both`. */
const POWERS: usize = 16;

/** eˣ = 2ⁿ eʳ, with |r| at most ½ log 2. Two short loops overlap their steps better than a long one. */
export function exponential(to: usize, a: f64, x: usize): void {
  splitExponent(to, a, x);
  const one = both(1);
  const c2 = both(1.0 / 2);
  const c3 = both(1.0 / 6);
  const c4 = both(1.0 / 24);
  const c5 = both(1.0 / 120);
  const c6 = both(1.0 / 720);
  const c7 = both(1.0 / 5040);
  const c8 = both(1.0 / 40320);
  const c9 = both(1.0 / 362880);
  for (let at: usize = 0, last = end; at < last; at += 16) {
    const r = v128.load(to + at);
    const square = f64x2.mul(r, r);
    const high = line(line(c4, c5, r), square, line(line(c6, c7, r), square, line(c8, c9, r)));
    const low = line(f64x2.add(one, r), square, line(c2, c3, r));
    v128.store(to + at, times(line(low, f64x2.mul(square, square), high), POWERS + at));
  }
}

/** Writes r to `to`, and a 2ⁿ to `POWERS`. At the bounds, the exponent's bits are those of 0 and of Infinity. */
function splitExponent(to: usize, a: f64, x: usize): void {
  const factor = both(a);
  const most = both(710);
  const least = both(-709);
  const biased = both(ROUNDER + 1023);
  const perLog = both(Math.LOG2E);
  const minusLog = both(-Math.LN2);
  for (let at: usize = 0, last = end; at < last; at += 16) {
    const bounded = f64x2.pmax(f64x2.pmin(v128.load(x + at), most), least);
    const exponent = line(biased, perLog, bounded);
    v128.store(to + at, line(bounded, minusLog, f64x2.sub(exponent, biased)));
    v128.store(POWERS + at, f64x2.mul(factor, i64x2.shl(exponent, 52)));
  }
}

export function stepGarch(
  variance: usize,
  lastSquare: usize,
  error: usize,
  omega: f64,
  alpha: f64,
  alpha2: f64,
  gamma: f64,
  beta: f64,
): void {
  const zero = both(0);
  const base = both(omega);
  const ofSquare = both(alpha);
  const ofLastSquare = both(alpha2);
  const ofFall = both(gamma);
  const ofVariance = both(beta);
  for (let at: usize = 0, last = end; at < last; at += 16) {
    const shock = v128.load(error + at);
    const square = f64x2.mul(shock, shock);
    const news = line(base, f64x2.add(ofSquare, v128.and(f64x2.lt(shock, zero), ofFall)), square);
    const past = f64x2.add(times(ofLastSquare, lastSquare + at), times(ofVariance, variance + at));
    v128.store(variance + at, f64x2.add(news, past));
    v128.store(lastSquare + at, square);
  }
}
