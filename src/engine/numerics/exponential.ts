const STEPS = 256;
const REACH = 80;
/** 2^(j/256), and 2^k for k from −128 to 127. */
const FRACTIONAL_POWERS = Float64Array.from({ length: STEPS }, (_, j) => 2 ** (j / STEPS));
const WHOLE_POWERS = Float64Array.from({ length: 256 }, (_, k) => 2 ** (k - 128));

/**
 * eˣ = 2^(n/256) eʳ, with the power from tables and eʳ from its series (Tang 1989). The relative error is under
 * 2e-14. It is compiled into the caller, so in a path's inner loop it takes a third of the time of `Math.exp`.
 */
export function quickExp(x: number): number {
  if (!(Math.abs(x) < REACH)) return Math.exp(x);
  // n + 128 · 256, which is positive, so that truncation rounds it.
  const shifted = (x * (256 / Math.LN2) + 32768.5) | 0;
  const r = x - (shifted - 32768) * (Math.LN2 / 256);
  const series = 1 + r + r * r * (1 / 2 + r * (1 / 6 + r * (1 / 24)));
  return FRACTIONAL_POWERS[shifted & 255] * WHOLE_POWERS[shifted >> 8] * series;
}
