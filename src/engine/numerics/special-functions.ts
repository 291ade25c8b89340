// Written here because the equivalent @stdlib packages load over 1,000 files, in every worker and command.

const PRECISION = 1e-15;
const MOST_TERMS = 100_000;
const TINY = 1e-300;
/** From here on, the asymptotic series below are exact to double precision. */
const ASYMPTOTIC_FROM = 15;

/** ln Γ(x) for x > 0, by Stirling's series (Abramowitz and Stegun 1964, 6.1.41). */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < ASYMPTOTIC_FROM; x++) product *= x;
  const s = 1 / (x * x);
  const series = (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series - Math.log(product);
}

/** ψ(x) = d ln Γ(x)/dx for x > 0 (Abramowitz and Stegun 1964, 6.3.18). */
export function digamma(x: number): number {
  let shift = 0;
  for (; x < ASYMPTOTIC_FROM; x++) shift += 1 / x;
  const s = 1 / (x * x);
  const series = s * (1 / 12 - s * (1 / 120 - s * (1 / 252 - s * (1 / 240 - s / 132))));
  return Math.log(x) - 0.5 / x - series - shift;
}

export function logBeta(a: number, b: number): number {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

/** P(a, x), the regularized lower incomplete gamma function. */
export function lowerGammaRatio(a: number, x: number): number {
  if (x <= 0) return 0;
  if (x >= a + 1) return 1 - upperGammaRatio(a, x);
  let [term, total] = [1 / a, 1 / a];
  for (let n = 1; n < MOST_TERMS && term > total * PRECISION; n++) {
    term *= x / (a + n);
    total += term;
  }
  return total * Math.exp(a * Math.log(x) - x - logGamma(a));
}

/** Q(a, x) = 1 − P(a, x), by Legendre's continued fraction, so that the far tail keeps its digits. */
export function upperGammaRatio(a: number, x: number): number {
  if (x < a + 1) return 1 - lowerGammaRatio(a, x);
  if (x === Infinity) return 0;
  const fraction = continuedFraction(
    x + 1 - a,
    (n) => n * (a - n),
    (n) => x + 1 - a + 2 * n,
  );
  return Math.exp(a * Math.log(x) - x - logGamma(a)) / fraction;
}

/**
 * I_x(a, b), the regularized incomplete beta function (Abramowitz and Stegun 1964, 26.5.8).
 * Pass `complement` where 1 − x is known more exactly than the subtraction gives it.
 */
export function betaRatio(a: number, b: number, x: number, complement = 1 - x, logB = logBeta(a, b)): number {
  if (x <= 0) return 0;
  if (complement <= 0) return 1;
  const mirrored = x > (a + 1) / (a + b + 2);
  const front = Math.exp(a * Math.log(x) + b * Math.log(complement) - logB);
  return mirrored ? 1 - front / betaFraction(b, a, complement) : front / betaFraction(a, b, x);
}

function betaFraction(a: number, b: number, x: number): number {
  const numerator = (n: number): number => {
    const m = n >> 1;
    return ((n & 1 ? -(a + m) * (a + b + m) : m * (b - m)) * x) / ((a + n - 1) * (a + n));
  };
  return a * continuedFraction(1, numerator, () => 1);
}

/** first + a₁/(b₁ + a₂/(b₂ + …)), by Lentz's method. */
function continuedFraction(first: number, a: (n: number) => number, b: (n: number) => number): number {
  let value = first;
  let forward = first;
  let backward = 0;
  for (let n = 1; n < MOST_TERMS; n++) {
    const numerator = a(n);
    const denominator = b(n);
    backward = 1 / (denominator + numerator * backward || TINY);
    forward = denominator + numerator / forward || TINY;
    value *= forward * backward;
    if (!(Math.abs(forward * backward - 1) > PRECISION)) break;
  }
  return value;
}
