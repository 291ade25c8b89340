// What a portfolio's live risk takes from the last close. It is put together once a day, and when positions change.
import pMap from 'p-map';
import { LiveScenarios } from '../../engine/live/book-scenarios.js';
import { type Holding, valueHoldings } from '../../engine/portfolio/holdings.js';
import { membersOf } from '../../engine/portfolio/portfolio.js';
import type { WeightedScenarios } from '../../engine/portfolio/scenarios.js';
import { NO_SUBJECT } from '../../jobs/answers.js';
import { digest } from '../../jobs/digest.js';
import type { BasesJobRequest } from '../../jobs/live/basis.js';
import type { ResultReference } from '../../jobs/reference.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import { obtainAnswer } from '../forecasts/obtain.js';
import { DEFAULTS } from '../forecasts/schemas.js';
import { type Call, countDown, Pending } from '../operation.js';
import { bookWarnings } from '../portfolios/evaluate.js';
import { measureLimits, type MeasuredLimits } from '../portfolios/limits.js';
import { type Obtained, obtainScenarios, type ScenarioInput } from '../portfolios/scenarios.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';
import { basisWanted, type DayPlan, findDay, type MemberDay, obtainDay } from './member-day.js';

export interface Morning extends Obtained, Pick<MeasuredLimits, 'limits'> {
  /** By member. */
  days: MemberDay[];
  holdings: Holding[];
  scenarios: LiveScenarios;
}

/** Up to this many bases are read while the caller waits. More are made by a job, which the caller can follow. */
const MOST_READ = 25;
const BASIS_MS = 50;
const STORE_READS_AT_ONCE = 50;

async function obtainDays(
  service: Service,
  plans: readonly DayPlan[],
  result: ResultReference,
  call: Call & { waitSeconds: number },
): Promise<MemberDay[] | Pending> {
  const pause = pacer(call.caller);
  const findAll = (): Promise<(MemberDay | undefined)[]> =>
    pMap(plans, async (plan) => (await pause(), findDay(service, plan)), {
      concurrency: STORE_READS_AT_ONCE,
    });
  let found = await findAll();
  if (found.filter((day) => !day).length > MOST_READ) {
    const wanted = plans.map(basisWanted);
    const key = digest(...wanted.map(({ address }) => address.key));
    const request: BasesJobRequest = { key, wanted, result };
    const [id, cost] = [`forecast-${digest(key, JSON.stringify(result))}`, BASIS_MS * plans.length];
    const job = { id, kind: 'forecast', task: 'liveBases', subject: result.subject, request, cost } as const;
    const made = await obtainAnswer(service, () => Promise.resolve({ owner: NO_SUBJECT, key, job }), call);
    if (made instanceof Pending) return made;
    found = await findAll();
  }
  return pMap(plans, (plan, at) => found[at] ?? obtainDay(service, plan, call), { concurrency: 2 });
}

/** `plans` are by member, and `input` names the last close. */
export async function obtainMorning(
  service: Service,
  portfolio: PortfolioRecord,
  plans: readonly DayPlan[],
  input: ScenarioInput,
  result: ResultReference,
  call: Call,
): Promise<Morning | Pending> {
  const waitLeft = countDown(input.wait ?? DEFAULTS.wait);
  const obtained = await obtainScenarios(service, membersOf(portfolio), input, result, call);
  if (obtained instanceof Pending) return obtained;
  const limited = await measureLimits(service, portfolio, { ...input, wait: waitLeft() }, result, call);
  if (limited instanceof Pending) return limited;
  const days = await obtainDays(service, plans, result, { ...call, waitSeconds: waitLeft() });
  if (days instanceof Pending) return days;
  const { set, envelope } = obtained;
  const warnings = [
    ...bookWarnings(obtained, portfolio).filter(({ code }) => code !== 'as_of_moved'),
    ...limited.warnings,
  ];
  return {
    ...obtained,
    envelope: { ...envelope, warnings },
    limits: limited.limits,
    days,
    holdings: valueHoldings(portfolio, set.symbols, set.closes),
    scenarios: new LiveScenarios(set.scenarios[0] as WeightedScenarios),
  };
}
