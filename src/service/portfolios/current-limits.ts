import { type LimitUse, useOf, withLosses } from '../../engine/portfolio/limits.js';
import { Problem } from '../../engine/problem.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import { subjectOf } from '../../store/subject.js';
import { MOST_WAIT_SECONDS } from '../fields.js';
import { getPortfolioLive } from '../live/portfolio.js';
import { type Call, Pending } from '../operation.js';
import type { Service } from '../service.js';
import { measureLimits } from './limits.js';

/** How a portfolio's limits stand now. Where the data gives no figure, they are unmeasured rather than unbreached. */
export async function currentLimits(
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
