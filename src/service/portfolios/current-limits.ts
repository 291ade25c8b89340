import { groupsOf, type LimitUse, useOf, withLosses } from '../../engine/portfolio/limits.js';
import { Problem } from '../../engine/problem.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import { subjectOf } from '../../store/subject.js';
import { MOST_WAIT_SECONDS } from '../fields.js';
import { getPortfolioLive } from '../live/portfolio.js';
import { type Call, Pending } from '../operation.js';
import type { Service } from '../service.js';
import { measureLimits } from './limits.js';

export interface WatchedLimit extends LimitUse {
  /** Its group has no position. */
  empty: boolean;
}

/** Where the data gives no figure, they are unmeasured rather than unbreached. */
async function measureNow(
  service: Service,
  record: PortfolioRecord,
  call: Call,
): Promise<LimitUse[] | Pending> {
  const { limits = [] } = record;
  try {
    const result = { subject: subjectOf(record), resource: 'var' };
    const measured = await measureLimits(service, record, { wait: MOST_WAIT_SECONDS }, result, call);
    if (measured instanceof Pending) return measured;
    const { limits: atClose = [] } = measured;
    if (!limits.some(({ measure }) => measure === 'loss')) return atClose;
    // A day's loss stands from its close until the next day's first price.
    const live = await getPortfolioLive.run(service, { name: record.name, wait: MOST_WAIT_SECONDS }, call);
    if (live instanceof Pending) return live;
    const hasMoved =
      live.version === record.version && live.positions.some(({ returnSoFar }) => returnSoFar !== 0);
    const rows = live.positions.map(({ group, profitSoFar }) => ({ group, profit: profitSoFar }));
    return hasMoved ? withLosses(atClose, rows) : atClose;
  } catch (error) {
    if (!(error instanceof Problem) || ['busy', 'unavailable'].includes(error.kind)) throw error;
    return limits.map((limit) => useOf(limit, null));
  }
}

/** How a portfolio's limits stand now, for the metrics. */
export async function currentLimits(
  service: Service,
  record: PortfolioRecord,
  call: Call,
): Promise<WatchedLimit[] | Pending> {
  const uses = await measureNow(service, record, call);
  if (uses instanceof Pending) return uses;
  const groups = groupsOf(record);
  return uses.map((use) => ({ ...use, empty: use.group !== undefined && !groups.has(use.group) }));
}
