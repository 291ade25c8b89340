import pMap from 'p-map';
import { Problem } from '../engine/problem.js';
import { upgradeSeries } from './series/revise.js';
import { FORMAT_VERSION, pagesOf, type Store } from './store.js';
import { SUBJECT_KINDS, type SubjectRecord } from './subject.js';

/**
 * Brings one subject from the format before `to` up to `to`. A step may be killed at any point, may run in two
 * processes at once, and may meet a subject that it has finished already, so it must be safe to repeat.
 */
export interface Migration {
  to: number;
  migrate: (store: Store, record: SubjectRecord) => Promise<void>;
}

/** Format 1 cached its forecasts here as ordinary documents. */
export const UNBUDGETED_CACHE = 'results';

/** A step may hold all of a series' prices in memory. */
const SUBJECTS_AT_ONCE = 8;

/**
 * Format 2 adds portfolios, logs, a budget for caches and the day's range, and counts daily rows by the calendar and
 * the clock. No budget counts the forecasts that were cached before, so they go.
 */
async function toFormat2(store: Store, owner: SubjectRecord): Promise<void> {
  const ids = await store.listDocuments(owner, UNBUDGETED_CACHE);
  await Promise.all(ids.map((id) => store.removeDocument({ owner, collection: UNBUDGETED_CACHE, id })));
  if (!('symbol' in owner)) return;
  await upgradeSeries(store, owner.symbol).catch((error: unknown) => {
    // A full store must still open, so that something can be deleted. The series' next write then stores its measures.
    if (!(error instanceof Problem && ['storage-full', 'not-found'].includes(error.kind))) throw error;
  });
}

/** In order. The last one leads to `FORMAT_VERSION`. */
export const MIGRATIONS: readonly Migration[] = [{ to: 2, migrate: toFormat2 }];

/** What a store says of its own format. */
export interface FormatMark {
  version: number;
  /** Present from the start of an upgrade to its end: the format that some subjects may still have. */
  upgradingFrom?: number;
}

export interface FormatKeeper {
  /** In one step, raises an older version to ours and notes the old one, unless one is noted. Gives the mark. */
  begin: () => Promise<FormatMark>;
  /** Removes the note, unless a newer release has raised the version meanwhile. */
  finish: () => Promise<void>;
}

export interface UpgradeOptions {
  /** Is told when an upgrade starts, since a large store takes a while. */
  onUpgrade?: (message: string) => void;
}

/** Passes every version that this release can read or upgrade. */
export function checkFormatVersion(found: number, where: string): void {
  if (Number.isInteger(found) && found >= 1 && found <= FORMAT_VERSION) return;
  const cause =
    found > FORMAT_VERSION
      ? `has format version ${found}, and this release reads up to version ${FORMAT_VERSION}. It was written by a newer volcast: upgrade this one`
      : 'has a format version that no release of volcast writes. Check that it is the right one';
  throw new Problem('unavailable', 'store_format', `${where} ${cause}. Nothing was changed.`);
}

/** Runs each step after `from` on every subject. */
export async function migrateSubjects(store: Store, from: number): Promise<void> {
  for (const { migrate } of MIGRATIONS.filter(({ to }) => to > from)) {
    for (const kind of SUBJECT_KINDS) {
      for await (const page of pagesOf(store, kind))
        await pMap(page, (record) => migrate(store, record), { concurrency: SUBJECTS_AT_ONCE });
    }
  }
}

/**
 * The version is raised first, so that no older release opens a store that is half migrated. No lock is taken:
 * whoever finds the note of an unfinished upgrade runs the steps, and serves only after that.
 */
export async function upgrade(
  store: Store,
  keeper: FormatKeeper,
  where: string,
  { onUpgrade }: UpgradeOptions,
): Promise<void> {
  const { version, upgradingFrom } = await keeper.begin();
  checkFormatVersion(version, where);
  if (upgradingFrom === undefined) return;
  onUpgrade?.(
    `${where} is being upgraded from format ${upgradingFrom} to ${version}, and is served after that.`,
  );
  await migrateSubjects(store, upgradingFrom);
  await keeper.finish();
}
