import { Type, type Static } from 'typebox';
import { withLosses } from '../../engine/portfolio/limits.js';
import { membersOf, type Portfolio } from '../../engine/portfolio/portfolio.js';
import { Problem } from '../../engine/problem.js';
import { advise, optionName } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { digest } from '../../jobs/digest.js';
import { labelRows, settlePortfolio } from '../../jobs/portfolio/settle.js';
import { lastDayProfits } from '../../jobs/portfolio/valuation.js';
import { queryOf, type ResultReference } from '../../jobs/reference.js';
import type { TaskResult } from '../../jobs/tasks/index.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import { subjectRevision } from '../../store/subject.js';
import { closed, optional } from '../fields.js';
import { checkReplyRows } from '../forecasts/cost.js';
import { DEFAULTS, densityFields, densityResult } from '../forecasts/schemas.js';
import { countDown, defineOperation, Pending, type Row, type Table } from '../operation.js';
import { bookWarnings, evaluate, thinTailWarnings } from './evaluate.js';
import { measureLimits, settleLimits } from './limits.js';
import { requirePortfolio } from './portfolios.js';
import { obtainScenarios, type ScenarioInput } from './scenarios.js';
import {
  bookEnvelope,
  holdingFields,
  limits,
  limitUses,
  name,
  portfolioRiskResult,
  positionRisk,
  riskFields,
  scenarioFields,
} from './schemas.js';

/** What one row of a reply weighs in the cache of answers. */
const ROW_CHARACTERS = 200;

export function resultOf(
  { name }: PortfolioRecord,
  resource: string,
  { name: _name, wait: _wait, ...fields }: ScenarioInput & { name: string },
): ResultReference {
  return { subject: { kind: 'portfolio', name }, resource, query: queryOf(fields) };
}

export function bookOf({ name, version, baseCurrency, rates }: Portfolio & Partial<PortfolioRecord>): Pick<
  Portfolio,
  'baseCurrency' | 'rates'
> & {
  portfolio?: string;
  version?: number;
} {
  return { ...(name !== undefined && { portfolio: name, version }), baseCurrency, rates };
}

const riskInput = closed({ name, ...riskFields });
const riskReply = closed({ ...bookEnvelope, results: Type.Array(portfolioRiskResult), limits: limitUses });
type RiskInput = Omit<Static<typeof riskInput>, 'name'>;

function confidencesOf(
  { confidence = DEFAULTS.confidence, horizon = DEFAULTS.horizon }: RiskInput,
  { positions, cash }: Portfolio,
): { confidences: number[]; rows: number } {
  const confidences = [...new Set(confidence)];
  const rows = confidences.length * new Set(horizon).size * (1 + positions.length + cash.length);
  checkReplyRows(rows);
  return { confidences, rows };
}

/** A row for each position, beside the VaR and ES of the whole. */
function riskTable(reply: Static<typeof riskReply>): Table {
  const { portfolio, version, model, asOf, forDate, baseCurrency, stale } = reply;
  const shared = {
    portfolio,
    version,
    model,
    asOf,
    forDate,
    baseCurrency,
    stale,
    warnings: [...new Set(reply.warnings.map(({ code }) => code))].join(' '),
  };
  const rows = reply.results.flatMap(({ horizon, confidence, varAmount, esAmount, positions }): Row[] =>
    positions.map((position) => ({ ...shared, horizon, confidence, varAmount, esAmount, ...position })),
  );
  const columns = [
    'portfolio',
    'version',
    'model',
    'asOf',
    'forDate',
    'baseCurrency',
    'horizon',
    'confidence',
    'varAmount',
    'esAmount',
  ];
  return { columns: [...columns, ...Object.keys(positionRisk.properties), 'stale', 'warnings'], rows };
}

export const getPortfolioVar = defineOperation({
  summary: "A portfolio's VaR and ES, with each position's and group's part in them",
  access: 'read',
  input: riskInput,
  output: riskReply,
  run: async (service, input, call) => {
    const portfolio = await requirePortfolio(service, input.name);
    const { confidences, rows } = confidencesOf(input, portfolio);
    const [result, waitLeft] = [resultOf(portfolio, 'var', input), countDown(input.wait ?? DEFAULTS.wait)];
    const obtained = await obtainScenarios(service, membersOf(portfolio), input, result, call);
    if (obtained instanceof Pending) return obtained;
    const limited = await measureLimits(service, portfolio, { ...input, wait: waitLeft() }, result, call);
    if (limited instanceof Pending) return limited;
    const [{ set, horizons, size, envelope }, { drift }] = [obtained, input];
    const key = digest(JSON.stringify([obtained.key, subjectRevision(portfolio), confidences, drift]));
    const valued =
      (service.answers.get(key)?.answer as TaskResult<'portfolioRisk'> | undefined) ??
      (await evaluate(
        service,
        'portfolioRisk',
        { set, horizons, portfolio, confidences, drift },
        size * confidences.length,
        call,
      ));
    service.answers.set(
      key,
      { answer: valued, size: rows * ROW_CHARACTERS },
      { size: rows * ROW_CHARACTERS },
    );
    return {
      ...bookOf(portfolio),
      ...envelope,
      ...limited,
      ...valued,
      warnings: [
        ...bookWarnings(obtained, portfolio),
        ...thinTailWarnings(obtained, confidences),
        ...(valued.warnings ?? []),
        ...limited.warnings,
      ],
    };
  },
  table: riskTable,
});

export const whatIf = defineOperation({
  summary: 'The risk of some positions, or of a stored portfolio after some trades. Nothing is stored',
  access: 'read',
  input: closed({
    portfolio: Type.Optional(
      Type.String({
        description: 'A stored portfolio. The positions and cash are then trades on top of it.',
      }),
    ),
    ...optional({ ...holdingFields, limits }),
    ...riskFields,
  }),
  output: riskReply,
  run: async (
    service,
    { portfolio: stored, baseCurrency, positions, cash, rates, limits: given, ...input },
    call,
  ) => {
    const base = stored === undefined ? undefined : await requirePortfolio(service, stored);
    if (base && (baseCurrency ?? base.baseCurrency) !== base.baseCurrency) {
      const message = advise`${quote(base.name)} is in ${base.baseCurrency}, and trades cannot change that. Leave ${optionName('baseCurrency')} out.`;
      throw new Problem('invalid', 'invalid_value', message);
    }
    const terms = {
      baseCurrency: base?.baseCurrency ?? baseCurrency ?? 'USD',
      rates: { ...base?.rates, ...rates },
    };
    const portfolio = await settlePortfolio(service.store, terms, labelRows(positions, cash), { base });
    const { confidences } = confidencesOf(input, portfolio);
    const limits = given ? settleLimits(given, portfolio, base?.limits) : base?.limits;
    const [members, result, waitLeft] = [
      membersOf(portfolio),
      { resource: 'what-if' },
      countDown(input.wait ?? DEFAULTS.wait),
    ];
    const obtained = await obtainScenarios(service, members, input, result, call);
    if (obtained instanceof Pending) return obtained;
    const { set, horizons, size, envelope } = obtained;

    // A trade in a new series can move the day, and the risk before it must be as of the same one.
    const ownMembers = base && membersOf(base);
    const again = { ...input, asOf: envelope.asOf, wait: waitLeft() };
    const earlier =
      ownMembers && JSON.stringify(ownMembers) !== JSON.stringify(members)
        ? await obtainScenarios(service, ownMembers, again, result, call)
        : obtained;
    if (earlier instanceof Pending) return earlier;
    const limited = await measureLimits(
      service,
      { ...portfolio, limits },
      { ...input, wait: waitLeft() },
      result,
      call,
    );
    if (limited instanceof Pending) return limited;
    // A trade that is still to be made has no part in the day's loss.
    if (base) limited.limits &&= withLosses(limited.limits, lastDayProfits(earlier.set, base));
    const valuation = {
      set,
      horizons,
      portfolio,
      confidences,
      drift: input.drift,
      before: base && { set: earlier.set, portfolio: base },
    };
    const valued = await evaluate(service, 'portfolioRisk', valuation, size * confidences.length, call);
    return {
      ...bookOf({ ...base, ...portfolio }),
      ...envelope,
      ...limited,
      ...valued,
      warnings: [
        ...bookWarnings(obtained, portfolio),
        ...thinTailWarnings(obtained, confidences),
        ...(valued.warnings ?? []),
        ...limited.warnings,
      ],
    };
  },
  table: riskTable,
});

export const getPortfolioDensity = defineOperation({
  summary: "The density of a portfolio's profit, in its base currency",
  access: 'read',
  input: closed({ name, ...densityFields, ...scenarioFields }),
  output: closed({ ...bookEnvelope, results: Type.Array(densityResult) }),
  run: async (service, input, call) => {
    const portfolio = await requirePortfolio(service, input.name);
    const [quantiles, points] = [
      [...new Set(input.quantiles ?? DEFAULTS.quantiles)],
      input.points ?? DEFAULTS.points,
    ];
    checkReplyRows((input.horizon?.length ?? 1) * (quantiles.length + points));
    const obtained = await obtainScenarios(
      service,
      membersOf(portfolio),
      input,
      resultOf(portfolio, 'density', input),
      call,
    );
    if (obtained instanceof Pending) return obtained;
    const { set, horizons, size, envelope } = obtained;
    // Each quantile and point is one more pass over the book's own scenarios.
    const work = size + (size / set.symbols.length) * (quantiles.length + points);
    const valued = await evaluate(
      service,
      'portfolioDensity',
      { set, horizons, portfolio, quantiles, points, drift: input.drift },
      work,
      call,
    );
    return { ...bookOf(portfolio), ...envelope, ...valued, warnings: bookWarnings(obtained, portfolio) };
  },
  table: (reply) => ({
    columns: [
      'portfolio',
      'model',
      'asOf',
      'forDate',
      'baseCurrency',
      'horizon',
      'probability',
      'value',
      'stale',
      'warnings',
    ],
    rows: reply.results.flatMap(({ horizon, quantiles }) =>
      quantiles.map((quantile) => ({
        ...reply,
        horizon,
        ...quantile,
        warnings: reply.warnings.map(({ code }) => code).join(' '),
      })),
    ),
  }),
});
