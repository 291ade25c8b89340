import { mean, meanSquare } from '../../numerics/statistics.js';
import type { Encompassing, VarianceScores } from '../contract.js';
import { overlapLags } from '../statistics/long-run-variance.js';
import { qlike } from '../statistics/losses.js';
import { type ForecastRegression, mincerZarnowitz } from '../statistics/mincer-zarnowitz.js';
import { commonRows, meanOfKnown } from './known-values.js';

/** The outcomes of one horizon, and what a regression on them must allow for. */
export interface VarianceOutcomes {
  horizon: number;
  realized: Float64Array;
  /** West and McCracken's for the fixed scheme, else 1. */
  covarianceFactor: number;
}

function regress(outcomes: VarianceOutcomes, forecasts: Float64Array[]): ForecastRegression | null {
  const [realized, ...known] = commonRows([outcomes.realized, ...forecasts]);
  const lags = overlapLags(realized.length, outcomes.horizon);
  return mincerZarnowitz(realized, known, lags, outcomes.covarianceFactor);
}

/** Null when no forecast has a realized variance to be held against. */
export function scoreVariance(outcomes: VarianceOutcomes, forecasts: Float64Array): VarianceScores | null {
  const [realized, variance] = commonRows([outcomes.realized, forecasts]);
  if (realized.length === 0) return null;
  const errors = variance.map((value, t) => Math.abs(value - realized[t]));
  const rootErrors = variance.map((value, t) => Math.abs(Math.sqrt(value) - Math.sqrt(realized[t])));
  const fit = regress(outcomes, [forecasts]);
  return {
    days: realized.length,
    qlike: meanOfKnown(variance.map((value, t) => qlike(value, realized[t]))),
    mse: meanSquare(errors),
    rmse: Math.sqrt(meanSquare(errors)),
    mae: mean(errors),
    volatilityMse: meanSquare(rootErrors),
    volatilityRmse: Math.sqrt(meanSquare(rootErrors)),
    volatilityMae: mean(rootErrors),
    mincerZarnowitz: fit && {
      intercept: fit.intercept,
      slope: fit.slopes[0],
      rSquared: fit.rSquared,
      unbiased: fit.tests[0],
    },
  };
}

export function encompassing(
  outcomes: VarianceOutcomes,
  forecasts: { model: string; variance: Float64Array }[],
): Encompassing | null {
  const present = forecasts.filter(({ variance }) => variance.some(Number.isFinite));
  if (present.length < 2) return null;
  const fit = regress(
    outcomes,
    present.map(({ variance }) => variance),
  );
  if (!fit) return null;
  const models = present.map(({ model }, at) => ({
    model,
    slope: fit.slopes[at],
    encompasses: fit.tests[at],
  }));
  return { horizon: outcomes.horizon, intercept: fit.intercept, rSquared: fit.rSquared, models };
}
