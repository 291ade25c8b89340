import { InterpolatedSample } from '../../numerics/distributions/interpolated-sample.js';
import { ranks, sampleQuantile } from '../../numerics/selection.js';
import { addMultiple } from '../../numerics/columns.js';
import { dot, mean, variance } from '../../numerics/statistics.js';
import { type Leg, type PriceTerm, simpleReturns } from '../holdings.js';
import type { SampledScenarios } from '../scenarios.js';
import type { MarginalRisk, Profit } from './profit.js';

/** Components of VaR rest on the scenarios within this many ranks of it, or on more in a large sample. */
const LEAST_RANKS = 10;

const knownReturns = new WeakMap<SampledScenarios, Map<number, Float64Array>>();

/** A book's profit in each of a set of equally likely scenarios. */
export class SampledProfit implements Profit {
  private readonly profits: Float64Array;
  private smoothed: InterpolatedSample | undefined;

  constructor(
    private readonly scenarios: SampledScenarios,
    private readonly legs: readonly Leg[],
  ) {
    this.profits = new Float64Array(scenarios.returns[0].length);
    for (const { term, amount } of legs) addMultiple(this.profits, amount, this.returnsOf(term));
  }

  get mean(): number {
    return mean(this.profits);
  }

  get variance(): number {
    return variance(this.profits);
  }

  quantile(probability: number): number {
    return sampleQuantile(this.profits, probability);
  }

  cdf(x: number): number {
    return (this.smoothed ??= new InterpolatedSample(this.profits)).cdf(x);
  }

  /** The mean density within one bandwidth of x (Silverman 1986, 3.31), since that of a sample is a comb. */
  pdf(x: number): number {
    const reach = 0.9 * Math.sqrt(this.variance) * this.profits.length ** -0.2;
    return (this.cdf(x + reach) - this.cdf(x - reach)) / (2 * reach);
  }

  logPdf(x: number): number {
    return Math.log(this.pdf(x));
  }

  /**
   * ES is the mean loss of the scenarios at or beyond the VaR. A leg's share of the VaR is the slope of its profit on
   * the book's among the scenarios near the VaR, with weights that fall with the distance in rank.
   */
  marginalRisk(tail: number): MarginalRisk {
    const { profits } = this;
    const [order, place] = [ranks(profits), tail * (profits.length - 1)];
    const reach = Math.max(LEAST_RANKS, Math.min(place, profits.length / 10));
    const near = profits.map((profit, row) => profit * Math.max(0, 1 - Math.abs(order[row] - place) / reach));
    const perSlope = -this.quantile(tail) / dot(near, profits) || 0;
    const worst = Math.floor(place + 1e-9) + 1;
    const beyond = Float64Array.from(order, (rank) => (rank < worst ? -1 / worst : 0));
    const columns = this.legs.map(({ term }) => this.returnsOf(term));
    return {
      var: Float64Array.from(columns, (column) => perSlope * dot(near, column)),
      es: Float64Array.from(columns, (column) => dot(beyond, column)),
    };
  }

  varWithout(part: readonly Leg[], tail: number): { var: number; approximate: boolean } {
    const rest = this.profits.slice();
    for (const { term, amount } of part) addMultiple(rest, -amount, this.returnsOf(term));
    return { var: -sampleQuantile(rest, tail), approximate: false };
  }

  /** Kept with the scenarios, so that another book on them takes no exponentials. */
  private returnsOf(term: PriceTerm): Float64Array {
    const known = knownReturns.get(this.scenarios) ?? new Map<number, Float64Array>();
    const returns = known.get(term.key) ?? simpleReturns(term, this.scenarios.returns);
    knownReturns.set(this.scenarios, known.set(term.key, returns));
    return returns;
  }
}
