import { Type, type Static, type TObject } from 'typebox';
import { choice, closed, dataVersion, date, nullable, symbol, wait, warnings } from '../fields.js';
import { fitFields, modelOptions } from '../models.js';

export const DEFAULTS = {
  horizon: [1],
  confidence: [0.99],
  quantiles: [0.001, 0.01, 0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975, 0.99, 0.999],
  points: 201,
  seed: 0,
  paths: 10_000,
  wait: 10,
};

export const horizons = Type.Array(Type.Integer({ minimum: 1, maximum: 250 }), {
  minItems: 1,
  maxItems: 250,
  default: DEFAULTS.horizon,
  description: 'Trading days ahead, from 1 to 250.',
});

export const confidences = Type.Array(Type.Number({ minimum: 0.5, maximum: 0.99999 }), {
  minItems: 1,
  maxItems: 20,
  default: DEFAULTS.confidence,
  description: 'Write a confidence of 99% as 0.99.',
});

export const simulationFields = {
  seed: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: 2 ** 32 - 1,
      default: DEFAULTS.seed,
      description: 'Of the simulation.',
    }),
  ),
  paths: Type.Optional(
    Type.Integer({
      minimum: 100,
      maximum: 100_000,
      default: DEFAULTS.paths,
      description: 'Simulated paths, for horizons beyond a day.',
    }),
  ),
};

const commonFields = {
  horizon: Type.Optional(horizons),
  ...fitFields,
  fit: Type.Optional(
    Type.String({
      description: "The id of one of this series' fits, whose parameters are reused on newer data.",
    }),
  ),
  cumulative: Type.Optional(
    Type.Boolean({ default: true, description: 'false asks for day h alone, not for days 1 to h.' }),
  ),
  ...simulationFields,
  wait: Type.Optional(wait(DEFAULTS.wait)),
};

export const drift = Type.Optional(choice(['fitted', 'zero'], 'zero leaves the fitted mean return out.'));

export const varianceInput = closed({ symbol, ...commonFields });
export type CommonInput = Static<typeof varianceInput>;

export const riskFields = {
  confidence: Type.Optional(confidences),
  position: Type.Optional(
    Type.Number({
      minimum: -1e18,
      maximum: 1e18,
      description: 'The value held, in any currency; negative for a short position.',
    }),
  ),
  drift,
  ...commonFields,
};
export const riskInput = closed({ symbol, ...riskFields });

export const densityFields = {
  quantiles: Type.Optional(
    Type.Array(Type.Number({ minimum: 0.00001, maximum: 0.99999 }), {
      minItems: 1,
      maxItems: 200,
      default: DEFAULTS.quantiles,
      description: 'Probabilities: write 1% as 0.01.',
    }),
  ),
  points: Type.Optional(
    Type.Integer({ minimum: 2, maximum: 2001, default: DEFAULTS.points, description: 'On the grid.' }),
  ),
};

export const densityInput = closed({
  symbol,
  target: Type.Optional(choice(['return', 'variance'], 'What the density is of; return by default.')),
  ...densityFields,
  drift,
  ...commonFields,
});

export const envelope = {
  symbol,
  model: Type.String(),
  options: modelOptions,
  asOf: date,
  forDate: Type.String({ description: 'The next trading day after asOf.' }),
  stale: Type.Boolean({ description: 'A trading day has closed since the last final day held.' }),
  dataVersion,
  fitId: Type.String(),
  seed: Type.Integer(),
  engineVersion: Type.String(),
  warnings,
};
export type Envelope = Static<TObject<typeof envelope>>;

const number = Type.Number();
const numbers = Type.Array(number);

export const riskResult = closed({
  horizon: Type.Integer(),
  confidence: number,
  var: Type.Number({ description: 'A decimal log return, positive for a loss.' }),
  es: Type.Number({ description: 'The mean loss beyond the VaR.' }),
  varAmount: Type.Optional(Type.Number({ description: "In the position's currency." })),
  esAmount: Type.Optional(Type.Number({ description: 'The mean loss in money beyond the VaR.' })),
  expectedReturn: number,
  monteCarloError: Type.Number({ description: 'The standard error of var that is due to simulation.' }),
  esMonteCarloError: Type.Number({ description: 'The same of es.' }),
});

export const riskReply = {
  ...envelope,
  position: Type.Optional(Type.Number({ description: 'The position that the amounts are for.' })),
  results: Type.Array(riskResult),
};

export const varianceResult = closed({
  horizon: Type.Integer(),
  endDate: date,
  variance: Type.Number({ description: 'The expected realized variance, in squared decimal log returns.' }),
  volatility: number,
  annualizedVolatility: number,
  components: Type.Optional(closed({ continuous: number, jump: number, overnight: number })),
  jumpProbability: Type.Optional(Type.Number({ description: 'Of at least one jump in the days covered.' })),
  monteCarloError: Type.Number({ description: 'The standard error of variance that is due to simulation.' }),
  expectedVolatility: Type.Number({
    description: 'The mean of the root of realized variance. volatility, the root of its mean, is larger.',
  }),
});

export const densityResult = closed({
  horizon: Type.Integer(),
  mean: number,
  standardDeviation: number,
  quantiles: Type.Array(closed({ probability: number, value: number })),
  grid: nullable(
    closed({ x: numbers, pdf: numbers, cdf: numbers }, 'Null when the density is a single point.'),
  ),
});
