import { Type } from 'typebox';
import { BACKTEST_DEFAULTS, SCHEMES } from '../../engine/evaluation/contract.js';
import { choice, closed, symbol } from '../fields.js';
import { confidences, horizons, simulationFields } from '../forecasts/schemas.js';
import { modelOptions } from '../models.js';

const MOST_MODELS = 40;
const MOST_HORIZONS = 60;
const MOST_DAYS = 20_000;

const model = Type.String({ description: 'One of the ids that GET /v1/models lists.' });
const name = Type.String({
  minLength: 1,
  maxLength: 100,
  description: 'What the report and the records call it.',
});

export const contestant = closed({ name, model, options: modelOptions });

const fields = {
  from: Type.String({
    description: 'The first origin, as YYYY-MM-DD; by default up to 1,000 days before the last.',
  }),
  to: Type.String({ description: 'The last origin, as YYYY-MM-DD; by default the last with an outcome.' }),
  scheme: choice(SCHEMES, 'Which days each fit sees; rolling by default.'),
  window: Type.Integer({
    minimum: 1,
    maximum: MOST_DAYS,
    description:
      'The most days in a fit: 1,260 by default. An expanding fit starts with this many, or with all.',
  }),
  refitEvery: Type.Integer({
    minimum: 1,
    maximum: MOST_DAYS,
    default: BACKTEST_DEFAULTS.refitEvery,
    description: 'Origins from one fit to the next. In between, the state moves on daily.',
  }),
  horizons: Type.Unsafe<number[]>({ ...horizons, maxItems: MOST_HORIZONS }),
  confidences: Type.Unsafe<number[]>({ ...confidences, default: BACKTEST_DEFAULTS.confidences }),
  cumulative: Type.Boolean({ default: true, description: 'false tests day h alone, not days 1 to h.' }),
  side: choice(['long', 'short'], 'A short position loses in the upper tail.'),
  drift: choice(['fitted', 'zero'], 'zero leaves the fitted mean return out.'),
  varianceDensities: Type.Boolean({
    default: true,
    description: 'false skips the densities of realized variance and its parts, which saves time.',
  }),
};

const details = Type.Optional(
  Type.Boolean({
    description:
      'true adds parameters over the refits, tests of every pair of models, four more rankings, and the densities of the parts of variance beyond one day.',
  }),
);

const models = Type.Array(
  Type.Union([model, closed({ model, options: Type.Optional(modelOptions), name: Type.Optional(name) })]),
  {
    minItems: 1,
    maxItems: MOST_MODELS,
    description: 'Ids, or objects such as {"model": "garch", "options": {"errors": "normal"}}.',
  },
);

export const backtestInput = closed({
  symbol,
  ...Type.Partial(Type.Object({ models, ...fields })).properties,
  details,
  ...simulationFields,
});

export const settings = closed(
  { models: Type.Array(contestant), ...fields, seed: Type.Integer(), paths: Type.Integer(), details },
  'The request, with every default settled.',
);
