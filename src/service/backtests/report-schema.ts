import { Type } from 'typebox';
import { DENSITY_TARGETS, LOSSES } from '../../engine/evaluation/contract.js';
import { choice, closed, date, nullable, message, warnings } from '../fields.js';
import { contestant } from './request-schema.js';

const [number, integer, text] = [Type.Number(), Type.Integer(), Type.String()];
const numberOrNull = nullable(number);
const testResult = closed({ statistic: number, pValue: number });
const test = nullable(testResult);
const coefficient = closed({ value: number, standardError: number });

const varianceScores = closed({
  days: integer,
  qlike: numberOrNull,
  mse: number,
  rmse: number,
  mae: number,
  volatilityMse: number,
  volatilityRmse: number,
  volatilityMae: number,
  mincerZarnowitz: nullable(
    closed({ intercept: coefficient, slope: coefficient, rSquared: number, unbiased: testResult }),
  ),
});

const densityScores = closed({
  target: choice(DENSITY_TARGETS, 'What the density is of.'),
  days: integer,
  logScore: nullable(Type.Number({ description: 'The mean; higher is better.' })),
  histogram: Type.Array(integer, {
    description: 'PITs in 20 bins from 0 to 1; flat when the density is right.',
  }),
  uniformity: test,
  berkowitz: test,
  autocorrelogram: closed({ levels: Type.Array(number), squares: Type.Array(number), band: number }),
});

export const trafficLight = closed({
  zone: choice(['green', 'amber', 'red'], 'As the Basel rules grade a count of exceptions.'),
  days: integer,
  exceptions: integer,
  cumulativeProbability: number,
  amberFrom: integer,
  redFrom: integer,
});

const riskScores = closed({
  confidence: number,
  days: integer,
  exceptions: Type.Integer({ description: 'Days without a VaR included.' }),
  expectedExceptions: number,
  exceptionRate: number,
  trafficLight,
  recentTrafficLight: nullable(trafficLight),
  kupiec: test,
  independence: test,
  conditionalCoverage: test,
  acerbiSzekely: test,
  quantileLoss: numberOrNull,
  fz0: numberOrNull,
  esMse: numberOrNull,
  esMae: numberOrNull,
});

const horizonScores = closed({
  horizon: integer,
  origins: integer,
  failedForecasts: integer,
  variance: nullable(varianceScores),
  densities: Type.Array(densityScores),
  risk: Type.Array(riskScores),
});

const modelScores = closed({
  ...contestant.properties,
  fits: integer,
  failedFits: integer,
  unconvergedFits: integer,
  incidents: Type.Array(closed({ ...message, firstAsOf: date, count: integer })),
  horizons: Type.Array(horizonScores),
  parameters: Type.Optional(
    Type.Array(
      closed({ part: text, name: text, fits: integer, mean: number, quantile5: number, quantile95: number }),
      {
        description: 'With details: each parameter over the converged fits.',
      },
    ),
  ),
});

const rankedModel = closed({
  model: text,
  rank: integer,
  meanLoss: Type.Number({ description: 'Lower is better, so for logScore it is minus the score.' }),
  againstBest: test,
  spa: test,
  confidenceSetPValue: numberOrNull,
  inConfidenceSet: Type.Boolean({ description: 'False when it is significantly worse than the best.' }),
});

const ranking = closed({
  horizon: integer,
  loss: choice(LOSSES, 'What the models are ranked by.'),
  confidence: numberOrNull,
  days: integer,
  models: Type.Array(rankedModel),
  unranked: Type.Array(text),
  pairs: Type.Optional(
    Type.Array(closed({ model: text, against: text, ...testResult.properties }), {
      description: 'With details: the Diebold–Mariano test of each model against each better one.',
    }),
  ),
});

const encompassing = closed({
  horizon: integer,
  intercept: coefficient,
  rSquared: number,
  models: Type.Array(closed({ model: text, slope: coefficient, encompasses: testResult })),
});

const verdict = closed({
  topic: choice(['coverage', 'ranking', 'clustering', 'shortfall', 'density', 'fits'], 'What it is about.'),
  level: choice(['pass', 'caution', 'fail', 'note'], 'How it bears on the model.'),
  model: nullable(text),
  horizon: nullable(integer),
  confidence: numberOrNull,
  text,
});

export const reportFields = {
  verdicts: Type.Array(verdict),
  warnings,
  missingDays: Type.Integer({
    description: 'Trading days in the range that the series lacks or holds too thinly.',
  }),
  rankings: Type.Array(ranking),
  models: Type.Array(modelScores),
  encompassing: Type.Array(encompassing),
};

export const record = closed({
  model: text,
  asOf: date,
  forDate: Type.String({ description: 'The first day of the outcome.' }),
  endDate: Type.String({ description: 'Its last day.' }),
  horizon: integer,
  confidence: number,
  variance: numberOrNull,
  var: numberOrNull,
  es: numberOrNull,
  return: numberOrNull,
  realizedVariance: numberOrNull,
  exception: nullable(Type.Boolean({ description: 'The loss exceeded the VaR, or there was no VaR.' })),
  pit: numberOrNull,
  logScore: numberOrNull,
  jumpProbability: nullable(
    Type.Number({ description: 'Of at least one jump, where the model forecasts it.' }),
  ),
  continuous: nullable(Type.Number({ description: 'This, jump and overnight are the parts of variance.' })),
  jump: numberOrNull,
  overnight: numberOrNull,
  expectedVolatility: nullable(
    Type.Number({ description: 'With details: the forecast of √realizedVariance.' }),
  ),
});
