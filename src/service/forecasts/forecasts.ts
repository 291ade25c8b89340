import { Type, type Static } from 'typebox';
import { Problem } from '../../engine/problem.js';
import { closed } from '../fields.js';
import { defineOperation, type Row, type Table } from '../operation.js';
import { answer, type ForecastReply, type Route } from './answers.js';
import { settingsOf } from './plan.js';
import {
  DEFAULTS,
  densityInput,
  densityResult,
  envelope,
  riskInput,
  riskResult,
  varianceInput,
  varianceResult,
  type Envelope,
} from './schemas.js';

export type RiskInput = Static<typeof riskInput>;
type RiskResult = Static<typeof riskResult>;

/** A loss of x in log units costs |position|·(1 − e^−x) long, and |position|·(e^x − 1) short. */
function amountOf(loss: number, position: number): number {
  const amount = position < 0 ? -position * Math.expm1(loss) : -position * Math.expm1(-loss);
  if (Number.isFinite(amount)) return amount;
  throw new Problem(
    'unprocessable',
    'forecast_not_finite',
    'The loss of this short position is too large to state. Choose a shorter horizon.',
  );
}

export const RISK: Route<RiskInput, RiskResult> = {
  question: (input) => ({
    route: 'var',
    ...settingsOf(input),
    confidences: [...new Set(input.confidence ?? DEFAULTS.confidence)],
    side: (input.position ?? 0) < 0 ? 'short' : 'long',
    drift: input.drift ?? 'fitted',
  }),
  finish: (results, { position }) =>
    position === undefined
      ? results
      : results.map((result) => ({
          ...result,
          varAmount: amountOf(result.var, position),
          esAmount: amountOf(result.es, position),
        })),
};

export const VARIANCE: Route<Static<typeof varianceInput>, Static<typeof varianceResult>> = {
  question: (input) => ({ route: 'forecast', ...settingsOf(input) }),
};

const DENSITY: Route<Static<typeof densityInput>, Static<typeof densityResult>> = {
  question: (input) => ({
    route: 'density',
    ...settingsOf(input),
    target: input.target ?? 'return',
    quantiles: [...new Set(input.quantiles ?? DEFAULTS.quantiles)],
    points: input.points ?? DEFAULTS.points,
    drift: input.drift ?? 'fitted',
  }),
};

/** Each row says what it is of, and carries the warnings, so that a doubt is not lost with the envelope. */
export function forecastTable(reply: Envelope, columns: readonly string[], rows: readonly Row[]): Table {
  const warnings = reply.warnings.map(({ code }) => code).join(' ');
  return {
    columns: ['symbol', 'model', 'asOf', 'forDate', ...columns, 'stale', 'warnings'],
    rows: rows.map((row) => ({ ...reply, ...row, warnings })),
  };
}

export function riskTable(reply: ForecastReply<RiskResult>): Table {
  return forecastTable(reply, Object.keys(riskResult.properties), reply.results);
}

export const getVar = defineOperation({
  summary: 'Value at risk and expected shortfall',
  access: 'read',
  input: riskInput,
  output: closed({ ...envelope, results: Type.Array(riskResult) }),
  run: (service, input, call) => answer(service, input, RISK, call),
  table: riskTable,
});

export const getForecast = defineOperation({
  summary: 'Expected variance and volatility, with their components',
  access: 'read',
  input: varianceInput,
  output: closed({ ...envelope, results: Type.Array(varianceResult) }),
  run: (service, input, call) => answer(service, input, VARIANCE, call),
  table: (reply) =>
    forecastTable(
      reply,
      Object.keys(varianceResult.properties).flatMap((name) =>
        name === 'components' ? ['continuous', 'jump', 'overnight'] : name,
      ),
      reply.results.map((result) => ({ ...result, ...result.components })),
    ),
});

export const getDensity = defineOperation({
  summary: 'The density of the return or of realized variance',
  access: 'read',
  input: densityInput,
  output: closed({ ...envelope, results: Type.Array(densityResult) }),
  run: (service, input, call) => answer(service, input, DENSITY, call),
  table: (reply) =>
    forecastTable(
      reply,
      ['horizon', 'probability', 'value'],
      reply.results.flatMap(({ horizon, quantiles }) =>
        quantiles.map((quantile) => ({ horizon, ...quantile })),
      ),
    ),
});
