import type { Limit } from '../../engine/portfolio/limits.js';
import type { Portfolio } from '../../engine/portfolio/portfolio.js';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import type { Store } from '../store.js';
import { newSubjectId, subjectRevision } from '../subject.js';

export interface PortfolioContent extends Portfolio {
  limits?: Limit[];
}

/** A stored portfolio. It has no `symbol`, which is how the store tells it from a series. */
export interface PortfolioRecord extends PortfolioContent {
  /** Names one life of the portfolio: one made again under the same name has another id. */
  id: string;
  name: string;
  /** Every commit raises it. */
  version: number;
  updatedAt: string;
}

/** Any text is a name, as long as a path can hold it. */
export function checkPortfolioName(name: string): void {
  if (/^(?!\.\.?$)[^\p{Cc}\p{Cs}]{1,100}$/u.test(name) && name === name.trim()) return;
  const detail = `${quote(name)} cannot name a portfolio. Use 1 to 100 characters, with no control character, no space at either end, and more than one or two dots.`;
  throw new Problem('invalid', 'invalid_name', detail);
}

export function unknownPortfolio(name: string): Problem {
  const detail = `There is no portfolio ${quote(name)}. Store its positions under that name first.`;
  return new Problem('not-found', 'portfolio_not_found', detail);
}

export async function loadPortfolio(store: Store, name: string): Promise<PortfolioRecord> {
  const record = await store.record(name, 'portfolio');
  if (!record) throw unknownPortfolio(name);
  return record;
}

/** Replaces what a portfolio holds, or creates it. Of two writers at once, each gets a version of its own. */
export async function savePortfolio(
  store: Store,
  name: string,
  change: (before?: PortfolioRecord) => PortfolioContent,
): Promise<PortfolioRecord> {
  for (;;) {
    const before = await store.record(name, 'portfolio');
    const [id, version] = [before?.id ?? newSubjectId(), (before?.version ?? 0) + 1];
    const record = { ...change(before), id, name, version, updatedAt: new Date().toISOString() };
    if (await store.commit(before && subjectRevision(before), record, [])) return record;
  }
}
