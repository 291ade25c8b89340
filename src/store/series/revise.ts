import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { emptyChunks, type Store } from '../store.js';
import { commitChange } from './changes/commit.js';
import { noteChange, type Cause, type NotedChange } from './changes/note-change.js';
import { Claim } from './claim.js';
import { SeriesDraft } from './draft.js';
import { revisionOf, unknownSeries, type SeriesRecord } from './record.js';

const MOST_ATTEMPTS = 100;

export interface Revision<Result> {
  symbol: string;
  /** Gives the record of a series that does not exist yet. Without it, a missing series is an error. */
  create?: () => SeriesRecord;
  /** May run more than once, each time on the series as it then stands. */
  change: (draft: SeriesDraft) => Promise<Result> | Result;
  /** What the change log calls it; by default, a change of options. */
  cause?: Cause;
  dryRun?: boolean;
}

export interface Revised<Result> {
  draft: SeriesDraft;
  result: Result;
  dataVersion: number;
  noted: NotedChange;
}

/** Applies a change whole or not at all. When another writer gets there first, it is worked out again under a claim. */
export function revise<Result>(store: Store, revision: Revision<Result>): Promise<Revised<Result>> {
  const claim = new Claim(store, revision.symbol);
  return reviseUntilStored(store, revision, claim).finally(() => claim.release());
}

async function reviseUntilStored<Result>(
  store: Store,
  { symbol, create, change, cause = { kind: 'options' }, dryRun }: Revision<Result>,
  claim: Claim,
): Promise<Revised<Result>> {
  for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
    const started = performance.now();
    const snapshot = await store.read(symbol, { days: 'all', dailyRows: 'all' });
    const record = snapshot?.record ?? create?.();
    if (!record) throw unknownSeries(symbol);
    const draft = new SeriesDraft(store, snapshot ?? { record, chunks: emptyChunks() }, !snapshot);
    await draft.upgrade();
    const result = await change(draft);
    const noted = await noteChange(draft, cause, Date.now());
    const writes = draft.finish(noted.entry !== undefined);
    // A dry run's findings must not advise undoing a change that was never made.
    if (dryRun && noted.suspect?.against === 'split') draft.setSuspects(record.suspects ?? []);
    if (dryRun)
      return { draft, result, dataVersion: record.dataVersion, noted: { ...noted, entry: undefined } };

    const ms = performance.now() - started;
    if (writes) await claim.awaitOthers();
    // Finding nothing to change counts only if the prices it was judged by were read from this revision.
    const current = writes ? undefined : await store.record(symbol);
    const done = writes
      ? await commitChange(store, snapshot && revisionOf(record), draft.record, writes, noted)
      : current !== undefined && revisionOf(current) === revisionOf(record);
    if (done) return { draft, result, dataVersion: draft.record.dataVersion, noted };
    await claim.take(ms);
  }
  throw new Problem(
    'busy',
    'series_busy',
    `Other writers kept changing ${quote(symbol)}. Nothing of this request was stored: send it again.`,
  );
}

/** Stores a series in today's form, with the measures and day counts that it lacks. Its data version stays. */
export async function upgradeSeries(store: Store, symbol: string): Promise<void> {
  try {
    await revise(store, { symbol, change: () => undefined });
  } catch (error) {
    // A full store must still open. Readers derive the measures, and the series' next change stores them.
    if (!(error instanceof Problem && (error.kind === 'storage-full' || error.kind === 'not-found')))
      throw error;
  }
}
