import type { Distribution } from '../../numerics/distributions/distribution.js';
import { standardNormal } from '../../numerics/distributions/normal.js';
import { SkewedT } from '../../numerics/distributions/skewed-t.js';
import { termValue } from '../holdings.js';
import type { LinearBook } from './linear-book.js';

/** The five-point Gauss–Hermite rule for a standard normal (Abramowitz and Stegun 1964, table 25.10). */
const NORMAL_NODES = [
  { value: -2.856970013872806, weight: 0.011257411327721 },
  { value: -1.355626179974266, weight: 0.222075922005613 },
  { value: 0, weight: 0.533333333333333 },
  { value: 1.355626179974266, weight: 0.222075922005613 },
  { value: 2.856970013872806, weight: 0.011257411327721 },
];
/** A second factor that changes the profit's scale by less than this moves its quantiles by under 0.02%. */
const NEGLIGIBLE_SECOND = 0.01;

/**
 * Each leg's log return as level + first · z + second · η. z is the book's own first-order profit, standardized. η is
 * the one combination of what z leaves unexplained that matters at the second order: when both sides of a hedge rise,
 * the amounts at stake rise too. The rest is taken as normal, and adds half its variance to the level.
 */
export interface FactorTerms {
  /** The distribution of z. */
  shock: Distribution;
  /** Values of η, with their probabilities. */
  nodes: readonly { value: number; weight: number }[];
  levels: Float64Array;
  first: Float64Array;
  second: Float64Array;
}

/** The members' tails, weighted by their shares of the risk. A member's skew carries over as the cube of its correlation. */
function shockOf({ marginals, volatilities, direction }: LinearBook, deltas: Float64Array): Distribution {
  let [total, tailWeight, skew] = [0, 0, 0];
  marginals.forEach((marginal, at) => {
    const correlation = direction.correlations[at];
    const share = Math.abs(deltas[at] * volatilities[at] * correlation);
    total += share;
    tailWeight += share * marginal.tailWeight;
    skew += share * marginal.skew * correlation ** 3;
  });
  return tailWeight > 0 ? new SkewedT(total / tailWeight, skew / total) : standardNormal;
}

export function factorTerms(book: LinearBook): FactorTerms {
  const { legs, marginals, volatilities, direction } = book;
  const byLeg = (byMember: ArrayLike<number>): Float64Array =>
    Float64Array.from(legs, ({ term }) => termValue(term, byMember));
  const first = byLeg(volatilities.map((volatility, at) => volatility * direction.correlations[at]));

  // As z grows, each amount changes by its own `first`. η is the profit of those changes, less its part along z.
  const changes = book.along(
    book.deltasOf(legs.map(({ term, amount }, at) => ({ term, amount: amount * first[at] }))),
  );
  const alongFirst = legs.reduce((total, { amount }, at) => total + amount * first[at] ** 2, 0);
  const across = Math.sqrt(Math.max(0, changes.deviation ** 2 - alongFirst ** 2));
  const matters = across > NEGLIGIBLE_SECOND * direction.deviation;
  const second = byLeg(volatilities.map((volatility, at) => volatility * changes.correlations[at])).map(
    (loading, at) => (matters ? (loading * changes.deviation - first[at] * alongFirst) / across : 0),
  );

  const levels = byLeg(marginals.map(({ mean }) => mean)).map((mean, at) => {
    const unexplained =
      book.varianceOf([{ term: legs[at].term, amount: 1 }]) - first[at] ** 2 - second[at] ** 2;
    return mean + Math.max(0, unexplained) / 2;
  });
  const nodes = matters ? NORMAL_NODES : [{ value: 0, weight: 1 }];
  return { shock: shockOf(book, book.deltasOf(legs)), nodes, levels, first, second };
}
