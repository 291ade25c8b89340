import { Type } from 'typebox';
import { CAUSES } from '../../engine/explain/causes.js';
import { trafficLight } from '../backtests/report-schema.js';
import { choice, closed, date, dateRange, nullable, optional, symbol, wait, warnings } from '../fields.js';
import { DEFAULTS, riskResult } from '../forecasts/schemas.js';
import { nextCursor, paging } from '../paging.js';
import { bookFields, portfolioRiskResult } from '../portfolios/schemas.js';

const [number, text] = [Type.Number(), Type.String()];

export const journalFilters = {
  ...dateRange,
  revisions: Type.Optional(
    choice(['latest', 'all'], 'Each day has its latest revision, unless this is all.'),
  ),
  ...paging,
  wait: Type.Optional({ ...wait(DEFAULTS.wait), description: 'Seconds to wait for an entry that is due.' }),
};

const entryFields = {
  forDate: Type.String({ description: 'The day that was forecast, by which from and to select.' }),
  asOf: date,
  issuedAt: text,
  late: Type.Boolean({ description: 'It was issued after forDate began.' }),
  secondsLate: Type.Number({ description: 'By how much, or 0.' }),
  revision: Type.Integer({ description: 'Counts from 1 for each forDate.' }),
  model: text,
  engineVersion: text,
  dataVersion: Type.Integer({
    description: "That of the series, or the sum of those of a portfolio's series.",
  }),
  return: nullable(
    Type.Number({
      description:
        "The log return of forDate, or a portfolio's profit over its gross exposure. Null until the day is final.",
    }),
  ),
  exception: nullable(Type.Boolean({ description: 'The loss exceeded the VaR at 99%.' })),
  restated: Type.Boolean({ description: 'The outcome has changed since it was first recorded.' }),
  warnings: { ...warnings, description: 'Those that the forecast had.' },
};

export const seriesEntry = closed({
  ...entryFields,
  results: Type.Array(riskResult, { description: 'Of a long position, at 99% and 97.5%.' }),
  shortResults: Type.Array(riskResult, { description: 'The same of a short position.' }),
  shortException: nullable(Type.Boolean({ description: 'The rise exceeded the short VaR at 99%.' })),
  fitId: text,
});

export const portfolioEntry = closed({
  ...entryFields,
  version: Type.Integer({ description: 'That of the positions.' }),
  baseCurrency: bookFields.baseCurrency,
  grossExposure: bookFields.grossExposure,
  netExposure: number,
  results: Type.Array(portfolioRiskResult, { description: 'At 99% and 97.5%.' }),
  omittedPositions: Type.Integer({
    description: 'How many rows with the least parts in the VaR are not listed.',
  }),
  profit: nullable(
    Type.Number({ description: 'What these positions made on forDate, in the base currency.' }),
  ),
});

export const journalFields = {
  days: Type.Integer({ description: "How many of the journal's last 250 days up to `to` have an outcome." }),
  exceptions: Type.Integer({
    description: 'On how many of those the loss exceeded the latest revision of the 99% VaR.',
  }),
  zone: nullable(trafficLight.properties.zone),
  ...optional({ trafficLight }),
  warnings,
  nextCursor,
};

export const explainFilters = {
  since: Type.Optional(
    Type.String({
      description: 'The asOf of the earlier VaR, as YYYY-MM-DD; by default the day before the latest.',
    }),
  ),
  wait: Type.Optional(wait(DEFAULTS.wait)),
};

const change = Type.Number();
export const explanationFields = {
  model: Type.String(),
  confidence: Type.Number(),
  since: date,
  asOf: date,
  stale: Type.Boolean(),
  engineVersion: Type.String(),
  from: Type.Number({
    description: "The one-day VaR as of since: a series' log return, or a portfolio's amount.",
  }),
  fromRevision: Type.Optional(
    Type.Integer({
      description: 'The revision in the journal that from is. Without one, from was computed now.',
    }),
  ),
  to: Type.Number({ description: 'The latest one-day VaR.' }),
  change,
  causes: Type.Array(
    closed({
      cause: choice(CAUSES, 'What changed.'),
      change,
      detail: Type.String(),
      positions: Type.Optional(
        Type.Array(closed({ symbol, change }), {
          description: "The symbols whose parts in a portfolio's VaR it changed the most.",
        }),
      ),
    }),
    { description: 'The largest first. They add up to the change.' },
  ),
};
