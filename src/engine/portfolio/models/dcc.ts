import { atMost, type Likelihood, LogSum, MAXIMUM_PERSISTENCE } from '../../numerics/optimiser/likelihood.js';
import { dot, sum } from '../../numerics/statistics.js';
import type { Marginal } from '../scenarios.js';
import { meanPersistence, type PortfolioModel, weightedScenarios } from './model.js';

interface Part {
  residuals: Float64Array;
  marginals: Marginal[];
}

type Pair = [Float64Array, Float64Array];

/** Up to this many members, every pair is used. Beyond it, each member is paired with the next. */
const ALL_PAIRS_UP_TO = 10;
const MOST_PAIRS = 200;
/** Twins have no likelihood, and say nothing about how correlations move. */
const MOST_CORRELATION = 0.999;
const START = [0.02, 0.95];

function pairsOf(columns: readonly Float64Array[]): Pair[] {
  const reach = columns.length <= ALL_PAIRS_UP_TO ? columns.length : 1;
  const pairs = columns
    .flatMap((one, at) => columns.slice(at + 1, at + 1 + reach).map((other): Pair => [one, other]))
    .filter(([x, y]) => Math.abs(dot(x, y)) < MOST_CORRELATION * Math.sqrt(dot(x, x) * dot(y, y)));
  const step = Math.ceil(pairs.length / MOST_PAIRS);
  return pairs.filter((_, at) => at % step === 0);
}

/** Adds one pair's gradient, and its scores if they are wanted, and gives its log-likelihood. */
function addPair([x, y]: Pair, a: number, b: number, gradient: Float64Array, scores?: Float64Array): number {
  const days = x.length;
  const [meanXx, meanYy, meanXy] = [dot(x, x) / days, dot(y, y) / days, dot(x, y) / days];
  // The three entries of Q, and the slopes of each in a and in b.
  let [xx, yy, xy] = [meanXx, meanYy, meanXy];
  let [xxByA, yyByA, xyByA, xxByB, yyByB, xyByB] = [0, 0, 0, 0, 0, 0];
  let quadratic = 0;
  const logDeterminants = new LogSum();
  for (let t = 0; t < days; t++) {
    const root = Math.sqrt(xx * yy);
    const rho = xy / root;
    const determinant = 1 - rho * rho;
    const product = x[t] * y[t];
    const squares = x[t] * x[t] + y[t] * y[t];
    const distance = (squares - 2 * rho * product) / determinant;
    logDeterminants.add(determinant);
    quadratic += distance - squares;

    const byRho = (rho + product - rho * distance) / determinant;
    const byA = byRho * (xyByA / root - (rho * (xxByA / xx + yyByA / yy)) / 2);
    const byB = byRho * (xyByB / root - (rho * (xxByB / xx + yyByB / yy)) / 2);
    gradient[0] += byA;
    gradient[1] += byB;
    if (scores) {
      scores[2 * t] += byA;
      scores[2 * t + 1] += byB;
    }

    xxByA = x[t] * x[t] - meanXx + b * xxByA;
    yyByA = y[t] * y[t] - meanYy + b * yyByA;
    xyByA = product - meanXy + b * xyByA;
    xxByB = xx - meanXx + b * xxByB;
    yyByB = yy - meanYy + b * yyByB;
    xyByB = xy - meanXy + b * xyByB;
    xx = meanXx + a * xxByA;
    yy = meanYy + a * yyByA;
    xy = meanXy + a * xyByA;
  }
  return -(logDeterminants.total + quadratic) / 2;
}

/**
 * The correlation part of the Gaussian likelihood, −½ Σ (log |R_t| + z_t′ R_t⁻¹ z_t − z_t′ z_t), summed over pairs of
 * members (Engle 2002; the composite form is that of Pakel, Shephard, Sheppard and Engle 2021).
 */
export function dccLikelihood(pairs: readonly Pair[]): Likelihood {
  const parameters = [
    { name: 'alpha', lower: 0, upper: 0.5 },
    { name: 'beta', lower: 0, upper: MAXIMUM_PERSISTENCE },
  ];
  return {
    parameters,
    constraints: [atMost(parameters, { alpha: 1, beta: 1 }, MAXIMUM_PERSISTENCE)],
    observations: pairs[0][0].length,
    evaluate([a, b], gradient, scores) {
      gradient.fill(0);
      const total = sum(pairs.map((pair) => addPair(pair, a, b, gradient, scores)));
      return Number.isNaN(total) ? -Infinity : total;
    },
  };
}

/**
 * Q_{t+1} = (1 − α − β) Q̄ + α z_t z_t′ + β Q_t, and the correlations are those of Q. That makes Q a weighted mean of the
 * past z z′, with α β^k on the day k back and the rest spread evenly. Further ahead, Q returns to Q̄ at the rate α + β
 * (Engle and Sheppard 2001), and a horizon takes its mean over the days.
 */
export const dcc: PortfolioModel<Part> = {
  id: 'dcc',
  summary: 'GARCH-t members with dynamic conditional correlation.',
  reference: 'Engle (2002)',
  minimumDays: 100,
  mostDays: Infinity,
  options: [],
  members: {
    model: 'garch',
    part: (forecaster, origin) => ({
      residuals: forecaster.residuals(origin),
      marginals: forecaster.marginals(origin),
    }),
  },
  fit(parts, estimator) {
    const pairs = pairsOf(parts.map(({ residuals }) => residuals));
    return pairs.length === 0 ? [0, 0] : [...estimator.maximize('dcc', dccLikelihood(pairs), [START]).values];
  },
  scenarios({ settings }, parts, { parameters: [a, b] }) {
    const returns = parts.map(({ residuals }) => residuals);
    const days = returns[0].length;
    return settings.horizons.map((horizon, at) => {
      const recent = returns[0].map((_, row) => meanPersistence(a + b, horizon) * a * b ** (days - 1 - row));
      const even = (1 - sum(recent)) / days;
      return weightedScenarios(
        returns,
        recent.map((weight) => weight + even),
        parts.map(({ marginals }) => marginals[at]),
      );
    });
  },
};
