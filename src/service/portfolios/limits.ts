// Checks a portfolio's limits when they are set, and measures them for its VaR, a what-if and its live risk.
import { groupsOf, type Limit, type LimitUse, useOf } from '../../engine/portfolio/limits.js';
import { membersOf, type Portfolio } from '../../engine/portfolio/portfolio.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { advise } from '../../engine/remedy.js';
import { count, listNames, nearestName, quote } from '../../engine/wording.js';
import { digest } from '../../jobs/digest.js';
import type { ResultReference } from '../../jobs/reference.js';
import { DEFAULTS } from '../forecasts/schemas.js';
import { type Call, countDown, Pending } from '../operation.js';
import type { Service } from '../service.js';
import { evaluate, thinTailWarnings } from './evaluate.js';
import { obtainScenarios, type ScenarioInput } from './scenarios.js';

export const MOST_LIMITS = 100;
/** Each horizon needs scenarios of its own. */
const MOST_HORIZONS = 4;

export type LimitedPortfolio = Portfolio & { limits?: Limit[] };

export interface MeasuredLimits {
  /** Absent when the portfolio has none. */
  limits?: LimitUse[];
  warnings: Warning[];
}

function horizonsOf(limits: readonly Limit[]): number[] {
  return [...new Set(limits.map(({ horizon = 1 }) => horizon))].sort((a, b) => a - b);
}

function limitFault({ measure, group, confidence, horizon }: Limit, groups: string[]): string | undefined {
  if (measure === 'loss' && (confidence !== undefined || (horizon ?? 1) !== 1))
    return "a loss is the day's own, and takes no confidence or horizon. Leave them out.";
  if (group === undefined || groups.includes(group)) return undefined;
  const nearest = nearestName(group, groups);
  const known = groups.length > 0 ? `The groups are ${listNames(groups)}.` : 'No row has a group.';
  return `no position is in the group ${quote(group)}. ${nearest === undefined ? known : `Did you mean ${quote(nearest)}?`}`;
}

/**
 * Fills in the defaults, so that a stored limit says all that it means. A group must have a row, unless one of the
 * `earlier` limits named it already: a desk may be flat for a day, but a misspelt group would never be breached.
 */
export function settleLimits(
  limits: readonly Limit[],
  portfolio: Portfolio,
  earlier: readonly Limit[] = [],
): Limit[] {
  if (limits.length > MOST_LIMITS || horizonsOf(limits).length > MOST_HORIZONS) {
    const detail = `A portfolio may have ${count(MOST_LIMITS, 'limit')}, at up to ${MOST_HORIZONS} different horizons. Leave some out, or divide the book.`;
    throw new Problem('invalid', 'too_many_limits', detail);
  }
  const groups = [...new Set([...groupsOf(portfolio), ...earlier.flatMap(({ group }) => group ?? [])])];
  const faults = limits.flatMap((limit, at) => {
    const fault = limitFault(limit, groups);
    return fault ? `Limit ${at + 1}: ${fault}` : [];
  });
  if (faults.length > 0) throw new Problem('invalid', 'invalid_limits', faults.join(' '));
  return limits.map(({ measure, amount, group, confidence = DEFAULTS.confidence[0], horizon = 1 }) => ({
    measure,
    amount,
    ...(group !== undefined && { group }),
    ...(measure !== 'loss' && { confidence, horizon }),
  }));
}

export function emptyGroupWarnings(portfolio: LimitedPortfolio): Warning[] {
  const named = new Set(portfolio.limits?.flatMap(({ group }) => group ?? []));
  if (named.size > 0) for (const group of groupsOf(portfolio)) named.delete(group);
  if (named.size === 0) return [];
  const detail = `No position is in ${listNames([...named])}, so a limit on ${named.size > 1 ? 'those groups' : 'that group'} covers nothing. If a group was renamed, rename its limits too.`;
  return [{ code: 'limit_group_empty', detail }];
}

/** The figure of each of the limits, which share one horizon. */
async function measureAt(
  service: Service,
  portfolio: Portfolio,
  limits: Limit[],
  input: ScenarioInput & { drift?: 'fitted' | 'zero' },
  result: ResultReference,
  call: Call,
): Promise<{ values: (number | null)[]; warnings: Warning[] } | Pending> {
  try {
    const obtained = await obtainScenarios(service, membersOf(portfolio), input, result, call);
    if (obtained instanceof Pending) return obtained;
    const [{ set, horizons, size }, { drift }] = [obtained, input];
    const { baseCurrency, positions, cash, rates } = portfolio;
    const key = digest(JSON.stringify([obtained.key, baseCurrency, positions, cash, rates, limits, drift]));
    // The groups share the rows between them, so all of them together take about one more pass.
    const work = size * Math.min(limits.length, 2);
    const values =
      (service.answers.get(key)?.answer as number[] | undefined) ??
      (await evaluate(service, 'portfolioLimits', { set, horizons, portfolio, limits, drift }, work, call));
    service.answers.set(key, { answer: values, size: 20 * values.length }, { size: 20 * values.length });
    const confidences = limits.map(({ confidence = 0 }) => confidence);
    return { values, warnings: thinTailWarnings(obtained, confidences) };
  } catch (error) {
    if (!(error instanceof Problem) || !['invalid', 'unprocessable'].includes(error.kind)) throw error;
    const message = advise`The limits at a horizon of ${count(horizonsOf(limits)[0], 'day')} could not be measured. ${error}`;
    return { values: limits.map(() => null), warnings: [{ code: 'limit_not_measured', ...message }] };
  }
}

/**
 * Each limit is measured at its own confidence and horizon, with the model and the day of `input`. A limit on the loss
 * gets that of the day `asOf`. While a later day is open, `withLosses` puts the loss so far in its place.
 */
export async function measureLimits(
  service: Service,
  portfolio: LimitedPortfolio,
  input: ScenarioInput & { drift?: 'fitted' | 'zero' },
  result: ResultReference,
  call: Call,
): Promise<MeasuredLimits | Pending> {
  const { limits = [] } = portfolio;
  if (limits.length === 0) return { warnings: [] };
  const waitLeft = countDown(input.wait ?? DEFAULTS.wait);
  const [values, warnings] = [new Map<Limit, number | null>(), emptyGroupWarnings(portfolio)];
  for (const horizon of horizonsOf(limits)) {
    const own = limits.filter((limit) => (limit.horizon ?? 1) === horizon);
    const asked = { ...input, horizon: [horizon], wait: waitLeft() };
    const measured = await measureAt(service, portfolio, own, asked, result, call);
    if (measured instanceof Pending) return measured;
    own.forEach((limit, at) => values.set(limit, measured.values[at]));
    warnings.push(...measured.warnings);
  }
  return { limits: limits.map((limit) => useOf(limit, values.get(limit) ?? null)), warnings };
}
