import { Type, type Static } from 'typebox';
import { Problem } from '../../engine/problem.js';
import { closed } from '../fields.js';
import { defineOperation, type Row, type Table } from '../operation.js';
import { answer, type Route } from './answers.js';
import { settingsOf } from './plan.js';
import {
  DEFAULTS,
  densityInput,
  densityResult,
  envelope,
  riskInput,
  riskReply,
  riskResult,
  varianceInput,
  varianceResult,
  type Envelope,
} from './schemas.js';

export type RiskInput = Static<typeof riskInput>;
type RiskResult = Static<typeof riskResult>;

/** A loss of x in log units costs |position|·(1 − e^−x) long, and |position|·(e^x − 1) short. */
export function amountOf(loss: number, position: number): number {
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
    // One day ahead it costs nothing, so the default VaR serves every position.
    inMoney: input.position !== undefined || (input.horizon ?? []).every((horizon) => horizon === 1),
  }),
  echo: ({ position }) => (position === undefined ? {} : { position }),
  finish: (results, { position }) =>
    results.map(({ esShare = NaN, ...result }: RiskResult & { esShare?: number }) =>
      position === undefined
        ? result
        : { ...result, varAmount: amountOf(result.var, position), esAmount: Math.abs(position) * esShare },
    ),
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
export function* forecastRows(reply: Envelope, rows: Iterable<Row>): Generator<Row> {
  const warnings = reply.warnings.map(({ code }) => code).join(' ');
  for (const row of rows) yield { ...reply, ...row, warnings };
}

function forecastColumns(own: readonly string[]): string[] {
  return ['symbol', 'model', 'asOf', 'forDate', ...own, 'stale', 'warnings'];
}

export function forecastTable(reply: Envelope, columns: readonly string[], rows: readonly Row[]): Table {
  return { columns: forecastColumns(columns), rows: forecastRows(reply, rows) };
}

export const RISK_COLUMNS = forecastColumns(Object.keys(riskResult.properties));
/** These come after all the others, so that a program that reads the columns by their place still finds them. */
export const RISK_SOURCE_COLUMNS = ['position', 'dataVersion'];

export const getVar = defineOperation({
  summary: 'Value at risk and expected shortfall',
  access: 'read',
  polled: true,
  input: riskInput,
  output: closed(riskReply),
  run: (service, input, call) => answer(service, input, RISK, call),
  table: (reply) => ({
    columns: [...RISK_COLUMNS, ...RISK_SOURCE_COLUMNS],
    rows: forecastRows(reply, reply.results),
  }),
});

export const getForecast = defineOperation({
  summary: 'Expected variance and volatility, with their components',
  access: 'read',
  polled: true,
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
  polled: true,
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
