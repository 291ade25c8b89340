import { isDeepStrictEqual } from 'node:util';
import { checkSeriesOptions } from '../../../engine/market/check-options.js';
import { formatTime } from '../../../engine/market/dates.js';
import { mergeMinutes } from '../../../engine/market/minute-table.js';
import type { SeriesOptions } from '../../../engine/market/series-options.js';
import { Problem } from '../../../engine/problem.js';
import { advise } from '../../../engine/remedy.js';
import { quote } from '../../../engine/wording.js';
import { priceChunkOf } from '../../codec/prices.js';
import type { Store } from '../../store.js';
import type { SeriesDraft } from '../draft.js';
import { chunksBetween } from '../price-cache.js';
import { withoutPrices } from '../price-removal.js';
import type { SeriesRecord } from '../record.js';
import { KEPT_DAYS, readChanges, undoneChanges, type LoggedChange } from './change-log.js';
import { settingsOf } from './difference.js';
import { shareDays } from './footprint.js';
import { memoryOf } from './note-change.js';
import { formerMinutes, readUndoData, type UndoData } from './undo-data.js';

/** What a later change has in common with an earlier one, in words. */
function clash(change: LoggedChange, later: LoggedChange): string | undefined {
  const option = change.options.find((name) => later.options.includes(name));
  if (option) return `the same option, ${option}`;
  // A live feed that merely went on after a wrong batch must not stand in the way of taking that batch back.
  if (later.feed?.live && later.reach && change.reach && later.feed.since > change.reach[1]) return undefined;
  return shareDays(change.runs, later.runs) ? 'the same days' : undefined;
}

/** The latest change that stands in the way of an undo. A later change and its undo cancel out. */
export function findObstacle(
  change: LoggedChange,
  changes: readonly LoggedChange[],
  undone: ReadonlyMap<number, number>,
): LoggedChange | undefined {
  return changes.findLast(
    (later) =>
      later.id > change.id &&
      !undone.has(later.id) &&
      !(later.undoes !== undefined && later.undoes > change.id) &&
      clash(change, later) !== undefined,
  );
}

export function unknownChange(symbol: string, id: string): Problem {
  const detail = `${quote(symbol)} has no change ${quote(id)}. Changes are kept for ${KEPT_DAYS} days: list them to see their ids.`;
  return new Problem('not-found', 'change_not_found', detail);
}

async function requireUndoData(store: Store, record: SeriesRecord, id: number): Promise<UndoData> {
  const changes = await readChanges(store, record, Date.now());
  const [change, undone] = [changes.find((each) => each.id === id), undoneChanges(changes)];
  if (!change) throw unknownChange(record.symbol, String(id));
  const undo = undone.get(id);
  if (undo !== undefined) {
    const message = advise`Change ${id} has been undone already, by change ${undo}. If that was a mistake, ${{ action: 'undo', change: String(undo) }}.`;
    throw new Problem('conflict', 'already_undone', message);
  }
  const later = findObstacle(change, changes, undone);
  if (later) {
    const message = advise`Change ${later.id}, of ${formatTime(later.at)}, came after change ${id} and touched ${clash(change, later) ?? ''}. Nothing was undone. If that one should go too, first ${{ action: 'undo', change: String(later.id) }}. Otherwise correct the series directly.`;
    throw new Problem('conflict', 'later_change', message);
  }
  const data = await readUndoData(store, record, id);
  if (data) return data;
  const detail = `What change ${id} overwrote was given up for want of room. Send the right data again.`;
  throw new Problem('conflict', 'undo_unavailable', detail);
}

async function restoreSettings(draft: SeriesDraft, former: UndoData['options']): Promise<void> {
  const entries = Object.entries({ ...settingsOf(draft.record), ...former }).filter(
    ([, value]) => value !== null,
  );
  const { readOptions, acknowledged, ...options } = Object.fromEntries(
    entries.sort(([a], [b]) => (a < b ? -1 : 1)),
  ) as unknown as SeriesOptions & Pick<SeriesRecord, 'readOptions' | 'acknowledged'>;
  checkSeriesOptions(options);
  await draft.setOptions(options);
  draft.setAcknowledged(acknowledged ?? []);
  draft.record.readOptions = readOptions;
}

function restorePrices(draft: SeriesDraft, data: UndoData): Promise<void> {
  return draft.editPrices(
    () => data.priceSpans.flatMap((span) => chunksBetween(...span)),
    (held, chunk) => {
      let kept = held;
      for (const [from, to] of data.priceSpans)
        if (priceChunkOf(from) <= chunk && chunk <= priceChunkOf(to))
          kept = withoutPrices(kept, from, to).kept;
      const former = formerMinutes(data, chunk);
      return former ? mergeMinutes(kept, former) : kept;
    },
  );
}

/** Puts back what a change overwrote, or throws the Problem that says why it cannot. The days are measured afresh. */
export async function undoChange(store: Store, draft: SeriesDraft, id: number): Promise<void> {
  const { record } = draft;
  const data = await requireUndoData(store, record, id);
  if (Object.keys(data.options).length > 0) await restoreSettings(draft, data.options);
  if (data.priceSpans.length > 0) await restorePrices(draft, data);
  if (data.rowSpans.length > 0) await draft.restoreRows(data.rowSpans, data.rows);
  if (data.memory && isDeepStrictEqual(memoryOf(record), data.memory.after))
    ({ barMinutes: record.barMinutes, lastFiles: record.lastFiles } = data.memory.before);
  const { lifted, raised } = data.suspects;
  draft.setSuspects([...(record.suspects ?? []).filter(({ change }) => !raised.includes(change)), ...lifted]);
}
