import { combineColumns, dotColumns } from '../../numerics/columns.js';
import { dot } from '../../numerics/statistics.js';
import { type Leg, NONE } from '../holdings.js';
import { type Marginal, weightedDot, type WeightedScenarios } from '../scenarios.js';

/** The most, in logs, by which a hedged book moves a member's volatility away from its own forecast. */
const MOST_PULL = 0.3;
/** A book with less risk than this share of its members' summed risks is a perfect hedge, apart from rounding. */
const RISKLESS = 1e-9;

/** A combination of the members' returns, and each member's correlation with it. */
export interface Direction {
  deviation: number;
  correlations: Float64Array;
}

/**
 * A book's profit to the first order in its members' log returns, Σ δ r, under weighted scenarios. Arrays have an entry
 * for each member that the book's legs touch, in the order of `members`.
 *
 * Each member has the volatility of its marginal, with one exception. The risk of a hedged book rests on the ratios of
 * its members' volatilities, which separate forecasts get wrong by far more than the members' joint past does. So
 * where the scenarios have `volatilityGaps`, each member's gap is pulled toward the mean gap, and the more so the more
 * the book is hedged. A single position is not hedged at all, and keeps its own forecast.
 */
export class LinearBook {
  readonly members: number[];
  /** The legs, with their terms' members counted as in `members`. */
  readonly legs: Leg[];
  readonly marginals: Marginal[];
  readonly volatilities: Float64Array;
  readonly direction: Direction;
  readonly riskless: boolean;
  /** What the pull adds to the slope of the log deviation in each δ. Times δ, it sums to 0. */
  readonly pullSlopes: Float64Array;

  constructor(
    private readonly scenarios: WeightedScenarios,
    legs: readonly Leg[],
  ) {
    const places = new Map<number, number>();
    const placeOf = (member: number): number =>
      member === NONE ? NONE : (places.get(member) ?? places.set(member, places.size).size - 1);
    this.legs = legs.map(({ term, amount }) => ({
      term: { key: term.key, asset: placeOf(term.asset), rate: placeOf(term.rate), sign: term.sign },
      amount,
    }));
    this.members = [...places.keys()];
    this.marginals = this.members.map((member) => scenarios.marginals[member]);
    this.volatilities = Float64Array.from(this.marginals, ({ scale }) => scale);
    this.pullSlopes = new Float64Array(places.size);
    const deltas = this.deltasOf(this.legs);
    const sizes = deltas.map((delta, at) => Math.abs(delta) * this.volatilities[at]);
    const undiversified = sizes.reduce((total, size) => total + size, 0);
    this.direction = this.along(deltas);
    this.riskless = !(this.direction.deviation > RISKLESS * undiversified);
    if (scenarios.volatilityGaps && places.size > 1 && !this.riskless)
      this.direction = this.pull(scenarios.volatilityGaps, deltas, sizes, undiversified);
  }

  /** δ: the slope of the legs' profit in each member's log return. */
  deltasOf(legs: readonly Leg[]): Float64Array {
    const deltas = new Float64Array(this.members.length);
    for (const { term, amount } of legs) {
      if (term.asset !== NONE) deltas[term.asset] += amount;
      if (term.rate !== NONE) deltas[term.rate] += term.sign * amount;
    }
    return deltas;
  }

  /** The combination Σ δ r. It takes two passes over the scenarios, and no matrix of correlations. */
  along(deltas: Float64Array): Direction {
    const { returns, weights, spreads } = this.scenarios;
    const { members, volatilities } = this;
    const columns = members.map((member) => returns[member]);
    const factors = deltas.map((delta, at) => (delta * volatilities[at]) / spreads[members[at]] || 0);
    const combined = combineColumns(columns, factors, weights.length);
    const weighted = combined.map((value, row) => value * weights[row]);
    const deviation = Math.sqrt(dot(weighted, combined));
    const correlations = dotColumns(columns, weighted).map(
      (product, at) => product / (deviation * spreads[members[at]]) || 0,
    );
    return { deviation, correlations };
  }

  /** The variance of the profit, to the first order, of a few of the legs. */
  varianceOf(legs: readonly Leg[]): number {
    const parts = legs.flatMap(({ term: { asset, rate, sign }, amount }) => [
      ...(asset === NONE ? [] : [{ at: asset, size: amount * this.volatilities[asset] }]),
      ...(rate === NONE ? [] : [{ at: rate, size: sign * amount * this.volatilities[rate] }]),
    ]);
    let total = 0;
    for (const one of parts)
      for (const other of parts) total += one.size * other.size * this.correlation(one.at, other.at);
    return total;
  }

  private correlation(one: number, other: number): number {
    if (one === other) return 1;
    const { returns, weights, spreads } = this.scenarios;
    const [first, second] = [this.members[one], this.members[other]];
    return weightedDot(weights, returns[first], returns[second]) / (spreads[first] * spreads[second]) || 0;
  }

  /** Multiplies each volatility by exp(−hedged · MOST_PULL · tanh(distance from the mean gap / MOST_PULL)). */
  private pull(
    gaps: Float64Array,
    deltas: Float64Array,
    sizes: Float64Array,
    undiversified: number,
  ): Direction {
    const { members, marginals, volatilities, direction: before } = this;
    const hedged = 1 - before.deviation / undiversified;
    const meanGap =
      members.reduce((total, member, at) => total + gaps[member] * sizes[at], 0) / undiversified;
    const bends = Float64Array.from(members, (member) => Math.tanh((gaps[member] - meanGap) / MOST_PULL));
    bends.forEach((bend, at) => (volatilities[at] *= Math.exp(-hedged * MOST_PULL * bend)));
    const after = this.along(deltas);

    // The positions also move the mean gap and `hedged`, and Euler's components must allow for both.
    const shares = deltas.map(
      (delta, at) => (delta * volatilities[at] * after.correlations[at]) / after.deviation || 0,
    );
    const byMeanGap =
      hedged *
      dot(
        shares,
        bends.map((bend) => 1 - bend * bend),
      );
    const byHedged = -MOST_PULL * dot(shares, bends);
    members.forEach((member, at) => {
      const [side, perSize] = [Math.sign(deltas[at]), marginals[at].scale / undiversified];
      const ofHedged = (1 - hedged) * side - before.correlations[at];
      this.pullSlopes[at] = perSize * (byMeanGap * side * (gaps[member] - meanGap) + byHedged * ofHedged);
    });
    return after;
  }
}
