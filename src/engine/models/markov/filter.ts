/** Two normal regimes. Each pair holds the first regime's value, then the second's. */
export interface MarkovSwitching {
  means: number[];
  variances: number[];
  /** p₁₁ and p₂₂. */
  stay: number[];
}

/** The probability of the second regime as the days go by (Hamilton 1989). */
export class RegimeFilter {
  /** For the next day. */
  second: number;

  constructor(private readonly switching: MarkovSwitching) {
    const [p11, p22] = switching.stay;
    this.second = (1 - p11) / (2 - p11 - p22);
  }

  /** Moves on by a value, and returns the probability that it came from the second regime. */
  observe(value: number): number {
    const { means, variances, stay } = this.switching;
    const squares = (value - means[1]) ** 2 / variances[1] - (value - means[0]) ** 2 / variances[0];
    const firstOverSecond = Math.sqrt(variances[1] / variances[0]) * Math.exp(squares / 2);
    const filtered = this.second / (this.second + (1 - this.second) * firstOverSecond);
    this.second = (1 - filtered) * (1 - stay[0]) + filtered * stay[1];
    return filtered;
  }

  /** Moves on by a day whose regime is known: 0 for the first, 1 for the second. */
  enter(regime: number): void {
    const { stay } = this.switching;
    this.second = regime === 0 ? 1 - stay[0] : stay[1];
  }
}

/** The probability of the second regime on each day, given the whole series: a backward pass over the filter's. */
export function smoothRegimes(switching: MarkovSwitching, series: Float64Array): Float64Array {
  const [p11, p22] = switching.stay;
  const filter = new RegimeFilter(switching);
  const smoothed = series.map((value) => filter.observe(value));
  for (let t = series.length - 2; t >= 0; t--) {
    const predicted = (1 - smoothed[t]) * (1 - p11) + smoothed[t] * p22;
    const next = smoothed[t + 1];
    smoothed[t] = Math.min(
      1,
      smoothed[t] * ((p22 * next) / predicted + ((1 - p22) * (1 - next)) / (1 - predicted)),
    );
  }
  return smoothed;
}
