import { Type } from 'typebox';
import { choice, closed, dataVersion, nullable, optional, symbol, wait, warnings } from '../fields.js';
import { confidences, DEFAULTS, riskFields } from '../forecasts/schemas.js';
import {
  bookFields,
  exposure,
  limitUses,
  name,
  portfolioWarnings,
  standingFields,
  tailFields,
} from '../portfolios/schemas.js';

const [number, text] = [Type.Number(), Type.String()];

const momentFields = optional({
  confidence: confidences,
  at: Type.String({
    description: 'A past moment to replay, as a time with its zone or an epoch number; now by default.',
  }),
  wait: wait(DEFAULTS.wait),
});

export const liveInput = closed({ symbol, position: riskFields.position, ...momentFields });
export const portfolioLiveInput = closed({ name, missing: standingFields.missing, ...momentFields });

const state = choice(['open', 'closed'], 'A pause between two sessions of a day counts as open.');
const lastPriceAt = nullable(
  Type.String({ description: "The time of the day's last price; null before its first." }),
);

const momentEnvelope = {
  model: text,
  asOf: Type.String({ description: 'The day of the last close.' }),
  date: Type.String({
    description: 'The trading day that at falls in or, when the market is closed, the next one.',
  }),
  at: text,
  lastPriceAt,
  state,
  stale: Type.Boolean({ description: 'A trading day between asOf and date is missing.' }),
  engineVersion: text,
};

const breached = Type.Boolean({ description: 'The loss so far exceeds the VaR of atOpen.' });

const spell = {
  ...closed({
    variance: Type.Number({ description: 'The expected realized variance.' }),
    var: Type.Number({ description: 'A decimal log return, positive for a loss.' }),
    es: number,
    ...optional({ varAmount: Type.Number({ description: "In the position's currency." }), esAmount: number }),
  }),
  title: 'LiveRisk',
};

export const liveReply = closed({
  symbol,
  ...momentEnvelope,
  dataVersion,
  position: Type.Optional(Type.Number({ description: 'Its value at the last close.' })),
  profitSoFar: Type.Optional(Type.Number({ description: 'Of the position.' })),
  returnSoFar: Type.Number({ description: 'The log return from the last close to the last price.' }),
  varianceSoFar: Type.Number({ description: 'The realized variance of that time, the night included.' }),
  expectedVarianceSoFar: Type.Number({ description: 'What the last close expected of that time.' }),
  warnings,
  results: Type.Array({
    ...closed({ confidence: number, breached, atOpen: spell, restOfDay: spell, nextDay: spell }),
    title: 'LiveResult',
  }),
});

const bookSpell = {
  ...closed({
    ...tailFields,
    var: Type.Number({ description: 'varAmount over the gross exposure.' }),
    es: number,
    positions: Type.Array(
      { ...closed({ symbol, componentVar: number, componentEs: number }), title: 'LiveComponent' },
      { description: "Each row's part of the amounts, in the order of the reply's positions." },
    ),
  }),
  title: 'PortfolioLiveRisk',
};

export const livePosition = {
  ...closed({
    symbol,
    group: Type.Optional(text),
    exposure,
    returnSoFar: Type.Number({ description: 'The log return of its price in the base currency.' }),
    profitSoFar: number,
    lastPriceAt,
    state,
  }),
  title: 'LivePosition',
};

export const portfolioLiveReply = closed({
  ...bookFields,
  netExposure: number,
  ...momentEnvelope,
  profitSoFar: Type.Number({ description: 'In the base currency, since the last close.' }),
  limits: limitUses,
  warnings: portfolioWarnings,
  positions: Type.Array(livePosition, { description: 'In the order given, and then the foreign cash.' }),
  results: Type.Array({
    ...closed({ confidence: number, breached, atOpen: bookSpell, restOfDay: bookSpell, nextDay: bookSpell }),
    title: 'PortfolioLiveResult',
  }),
});

export const SPELLS = ['atOpen', 'restOfDay', 'nextDay'] as const;
