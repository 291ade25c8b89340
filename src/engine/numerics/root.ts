/**
 * The zero of an increasing function whose argument is of order 1: Newton's method, with steps that are limited
 * until the zero is bracketed, and bisection when one leaves the bracket.
 */
export function solveIncreasing(
  evaluate: (x: number) => { value: number; slope: number },
  start: number,
): number {
  let [low, high, reach, x] = [-Infinity, Infinity, 1, start];
  for (let iteration = 0; iteration < 200; iteration++) {
    const { value, slope } = evaluate(x);
    if (value === 0) return x;
    if (value < 0) low = x;
    else high = x;

    let step = -value / slope;
    // Newton's error is about the square of its step.
    if (Math.abs(step) < 1e-8 && Number.isFinite(slope)) return x + step;
    if (Number.isFinite(high - low)) {
      if (!(x + step > low && x + step < high) || iteration % 8 === 7) step = (low + high) / 2 - x;
      if (high - low < 1e-14) return x + step;
    } else if (!(Math.abs(step) <= reach && step * value < 0)) {
      step = value < 0 ? reach : -reach;
      reach *= 2;
    }
    x += step;
  }
  return x;
}
