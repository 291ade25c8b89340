import { Type } from 'typebox';
import { LIMIT_MEASURES } from '../../engine/portfolio/limits.js';
import { PORTFOLIO_MODELS } from '../../engine/portfolio/models/registry.js';
import { choice, closed, date, nullable, optional, symbol, wait, warnings, titled } from '../fields.js';
import { confidences, DEFAULTS, drift, horizons, simulationFields } from '../forecasts/schemas.js';
import { fitFields } from '../models.js';

const [number, text] = [Type.Number(), Type.String()];

export const name = Type.String({ description: 'The name of the portfolio, such as book.' });
export const version = Type.Integer({ description: 'Rises with each change to the portfolio.' });
const currency = Type.String({ description: 'A code such as EUR.' });
const group = Type.String({ description: 'Rows of one group are also reported together.' });

const position = titled(
  'Position',
  closed({
    symbol,
    ...optional({
      value: Type.Number({ description: 'In its own currency; negative is short. Give this or a quantity.' }),
      quantity: Type.Number({ description: 'Units, which are valued at the close; negative is short.' }),
      multiplier: Type.Number({
        description: 'What one unit is worth for each point of the price; 1 by default.',
      }),
      currency: Type.String({ description: 'That of the price, such as EUR; the base currency by default.' }),
      margined: Type.Boolean({
        description: 'True for a future or a CFD, of which only the profit is in the foreign currency.',
      }),
      group,
      proxy: closed(
        { symbol, beta: number },
        "Fills the days before the series' first with beta times the returns of another.",
      ),
    }),
  }),
);
const cash = titled('Cash', closed({ currency, amount: number, group: Type.Optional(group) }));
const rate = titled(
  'Rate',
  closed({
    symbol: Type.String({ description: 'The series that prices one unit of the currency in the base.' }),
    inverse: Type.Optional(Type.Boolean({ description: 'True if it is quoted the other way round.' })),
  }),
);

export const holdingFields = {
  baseCurrency: Type.String({
    default: 'USD',
    description: 'The currency of all amounts of risk, such as USD.',
  }),
  positions: Type.Array(position),
  cash: Type.Array(cash),
  rates: Type.Record(text, rate, {
    maxProperties: 200,
    description:
      'By currency. Without an entry, a series named after the pair is used, such as EURUSD or USDJPY.',
  }),
};

const limitFields = {
  measure: choice(LIMIT_MEASURES, "What is limited: the VaR, the ES, or the day's loss."),
  amount: Type.Number({
    minimum: 1e-9,
    maximum: 1e18,
    description: 'The most that is allowed, in the base currency.',
  }),
  ...optional({
    group: Type.String({ description: 'Limits the rows of this group, taken alone, and not the whole.' }),
    confidence: { ...confidences.items, description: 'Of a VaR or an ES; 0.99 by default.' },
    horizon: { ...horizons.items, description: 'Of a VaR or an ES, in days; 1 by default.' },
  }),
};

export const limits = Type.Array(titled('Limit', closed(limitFields)), {
  description: 'Limits on the risk. When they are left out, the portfolio keeps those that it has.',
});

export const limitUses = Type.Optional(
  Type.Array(
    titled(
      'LimitUse',
      closed({
        ...limitFields,
        value: nullable(
          Type.Number({ description: 'The VaR, the ES or the loss; null if it could not be measured.' }),
        ),
        used: nullable(
          Type.Number({ description: 'The value as a share of the amount, and 0 for a profit.' }),
        ),
        breached: nullable(Type.Boolean({ description: 'The value exceeds the amount.' })),
      }),
    ),
    { description: "The portfolio's limits in their order, if it has any." },
  ),
);

export const portfolioWarnings = Type.Array(
  titled(
    'PortfolioWarning',
    closed({
      ...warnings.items.properties,
      symbol: Type.Optional(Type.String({ description: 'The member that it concerns.' })),
    }),
  ),
);

/** Which day the members are taken as of. */
export const standingFields = {
  asOf: Type.Optional(
    Type.String({
      description:
        'The day whose closes value the positions, as YYYY-MM-DD; by default the last that every member has reached.',
    }),
  ),
  missing: Type.Optional(
    choice(
      ['wait', 'carry'],
      'carry goes on to the latest day with the last prices and forecasts of the members that lag.',
    ),
  ),
  wait: Type.Optional(wait(DEFAULTS.wait)),
};

export const modelFields = {
  model: Type.Optional(
    Type.String({
      default: 'auto',
      description: `One of ${PORTFOLIO_MODELS.map(({ id }) => id).join(', ')}.`,
    }),
  ),
  options: fitFields.options,
  window: fitFields.window,
  ...standingFields,
};

export const scenarioFields = {
  horizon: Type.Optional(horizons),
  ...modelFields,
  ...simulationFields,
  drift,
};
export const riskFields = { confidence: Type.Optional(confidences), ...scenarioFields };

export const standingEnvelope = {
  asOf: date,
  stale: Type.Boolean({ description: 'A trading day of some member has closed since its last final day.' }),
  engineVersion: text,
  warnings: portfolioWarnings,
};

export const modelEnvelope = {
  model: text,
  forDate: Type.String({ description: 'The next portfolio day after asOf.' }),
  seed: Type.Integer(),
  ...standingEnvelope,
};

export const bookFields = {
  ...optional({ portfolio: name, version }),
  baseCurrency: currency,
  rates: holdingFields.rates,
  grossExposure: Type.Number({ description: 'The sum of the absolute exposures, foreign cash included.' }),
};

export const bookEnvelope = { ...bookFields, netExposure: number, ...modelEnvelope };

export const exposure = Type.Number({ description: 'The value in the base currency.' });
const shareFields = {
  exposure,
  standaloneVar: Type.Number({ description: 'Its VaR alone.' }),
  componentVar: Type.Number({
    description: "Its part of the portfolio's VaR. The parts add up to the whole.",
  }),
  componentEs: Type.Number({ description: 'The same of the ES.' }),
};
export const positionRisk = closed({
  symbol,
  group: Type.Optional(group),
  ...shareFields,
  incrementalVar: Type.Number({ description: 'The VaR less the VaR without this row.' }),
});

export const tailFields = {
  varAmount: Type.Number({ description: 'In the base currency, positive for a loss.' }),
  esAmount: Type.Number({ description: 'The mean loss beyond the VaR.' }),
};

export const portfolioRiskResult = titled(
  'PortfolioRisk',
  closed({
    horizon: Type.Integer(),
    confidence: number,
    ...tailFields,
    var: Type.Number({ description: 'varAmount over the gross exposure.' }),
    es: number,
    before: Type.Optional(
      closed(tailFields, 'Of a what-if on a stored portfolio: its risk without the trades.'),
    ),
    undiversifiedVarAmount: Type.Number({ description: 'The sum of the standalone VaRs.' }),
    positions: Type.Array(positionRisk, { description: 'In the order given, and then the foreign cash.' }),
    groups: Type.Array(closed({ group, ...shareFields })),
  }),
);
