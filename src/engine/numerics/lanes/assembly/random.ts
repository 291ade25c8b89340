import { allFour, both, end, line } from './vectors';

function stir(x: v128, shift: i32): v128 {
  return v128.xor(x, i32x4.shr_u(x, shift));
}

export function uniform(to: usize, innerKeys: usize, outerKeys: usize, counter: i32): void {
  const counters = allFour(counter);
  const first = allFour(0x21f0aaad);
  const second = allFour(0x735a2d97);
  const unit = both(1.0 / 4294967296);
  const middle = both(0.5 + 0.5 / 4294967296);
  for (let at: usize = 0, last = end / 2; at < last; at += 16) {
    let bits = v128.xor(counters, v128.load(innerKeys + at));
    bits = stir(i32x4.mul(stir(i32x4.mul(stir(bits, 16), first), 15), second), 15);
    bits = v128.xor(bits, v128.load(outerKeys + at));
    bits = stir(i32x4.mul(stir(i32x4.mul(stir(bits, 16), first), 15), second), 15);
    const upper = i64x2.shuffle(bits, bits, 1, 1);
    v128.store(to + 2 * at, line(middle, unit, f64x2.convert_low_i32x4_s(bits)));
    v128.store(to + 2 * at, line(middle, unit, f64x2.convert_low_i32x4_s(upper)), 16);
  }
}
