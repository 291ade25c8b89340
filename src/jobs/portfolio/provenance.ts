// What a portfolio's backtest was made from. It lists every member, so it is kept apart from the backtest's summary.
import { Problem } from '../../engine/problem.js';
import type { DayTable } from '../../engine/realized/day.js';
import type { Store } from '../../store/store.js';
import { digestOfDays } from '../provenance.js';
import { MemberLoader, type JointReference } from './members.js';

export interface JointProvenance extends JointReference {
  /** A digest of each member's days. */
  days: string[];
}

export function jointProvenanceOf(
  { members, through, ends }: JointReference,
  days: readonly DayTable[],
): JointProvenance {
  return { members, through, ends, days: days.map((own) => digestOfDays(own, -Infinity, through)) };
}

/** Reads the members one by one, with a `pause` before each. One that has been deleted has changed. */
export async function haveMembersChanged(
  store: Store,
  made: JointProvenance,
  pause: () => unknown,
): Promise<boolean> {
  const loader = new MemberLoader(store, made);
  try {
    for (const [at, member] of made.members.entries()) {
      await pause();
      const { history } = await loader.load(member);
      if (digestOfDays(history.days, -Infinity, made.through) !== made.days[at]) return true;
    }
    return false;
  } catch (error) {
    if (error instanceof Problem && error.kind === 'not-found') return true;
    throw error;
  }
}
