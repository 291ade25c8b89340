// Turns a draft into an entry of the change log, with the data that takes it back.
import { isDeepStrictEqual } from 'node:util';
import { DAY_MS, MINUTE_MS, type EpochDay } from '../../../engine/market/dates.js';
import { firstRowFrom } from '../../../engine/market/minute-table.js';
import { concatDays } from '../../../engine/realized/day.js';
import type { SuspectUpload } from '../../../engine/realized/quality/review.js';
import { encodePrices, priceChunkStart } from '../../codec/prices.js';
import type { LogWrite } from '../../log.js';
import { daysBetween, rowFrom } from '../day-edits.js';
import type { SeriesDraft } from '../draft.js';
import { chunksBetween } from '../price-cache.js';
import type { SeriesRecord } from '../record.js';
import { changeWrite, type ChangeKind, type DayTally, type LoggedChange } from './change-log.js';
import { differenceOf, minutesIn, tallyDays, type Difference } from './difference.js';
import { adjoin, dateOf, runsOf, spansOf, timesOf, type Span } from './footprint.js';
import { findDisagreement } from './other-instrument.js';
import { undoWrites, type ReadingMemory, type UndoData } from './undo-data.js';

export interface Cause {
  kind: ChangeKind;
  undoes?: number;
}

export interface NotedChange extends DayTally {
  /** Absent when nothing changed. A feed's batch has the entry that it extends. */
  entry?: LoggedChange;
  /** What to commit with the draft. */
  writes: LogWrite[];
  suspect?: SuspectUpload;
}

/** A batch for a day that has closed is taken for a feed's, replayed or late, if it is no longer than this. */
const LONGEST_FEED_BATCH_MS = 60 * MINUTE_MS;
const LONGEST_FEED_ENTRY_MS = 2 * DAY_MS;
const MOST_SUSPECTS = 10;

export function memoryOf({ barMinutes, lastFiles }: SeriesRecord): ReadingMemory {
  return JSON.parse(JSON.stringify({ barMinutes, lastFiles })) as ReadingMemory;
}

function reachOf(spans: readonly Span[]): Span | undefined {
  return spans.length > 0 ? [spans[0][0], spans[spans.length - 1][1]] : undefined;
}

/** Whether a held price got another value, which is a correction and no feed. */
function overwrites({ prices }: SeriesDraft, spans: Difference['prices']): boolean {
  return [...spans].some(([chunk, span]) => {
    const [held, now] = [minutesIn(prices.original(chunk), span), prices.minutes(chunk)];
    return held.lastTime.some((time, row) => {
      const at = firstRowFrom(now, time);
      return (
        (now.lastTime[at] === time && now.lastPrice[at] !== held.lastPrice[row]) ||
        (now.firstTime[at] === held.firstTime[row] && now.firstPrice[at] !== held.firstPrice[row])
      );
    });
  });
}

/** A feed's batch touches one day. That day is still open, or the batch is short and only adds prices. */
function asFeed(
  draft: SeriesDraft,
  { prices }: Difference,
  dates: readonly EpochDay[],
  now: number,
): LoggedChange['feed'] {
  if (dates.length !== 1) return undefined;
  const day = timesOf([dates[0], dates[0]], draft.rules.calendar);
  const [since, until] = reachOf([...prices.values()]) ?? day;
  const live = now <= day[1];
  return live || (until - since <= LONGEST_FEED_BATCH_MS && !overwrites(draft, prices))
    ? { live, since }
    : undefined;
}

/** The spans to empty. Those of consecutive days are joined where no price was held, as in a first load. */
function joinSpans({ original, rules }: SeriesDraft, spans: Iterable<Span>): Span[] {
  const { earliestTime = Infinity, latestTime = -Infinity } = original.record.holdings;
  const joined: Span[] = [];
  for (const [from, to] of spans) {
    const last = joined.at(-1);
    const joins =
      last &&
      (from <= earliestTime || last[1] >= latestTime) &&
      adjoin(dateOf(last[1], rules.calendar), dateOf(from, rules.calendar), rules.calendar);
    if (joins) last[1] = to;
    else joined.push([from, to]);
  }
  return joined;
}

/** A feed's entry takes back its whole day, so that the batches which extend it need store nothing. */
async function wholeDay(draft: SeriesDraft, date: EpochDay): Promise<Difference['prices']> {
  const [from, to] = timesOf([date, date], draft.rules.calendar);
  const chunks = chunksBetween(from, to);
  await draft.prices.load(chunks);
  return new Map(
    chunks.map((chunk) => [
      chunk,
      [Math.max(from, priceChunkStart(chunk)), Math.min(to, priceChunkStart(chunk + 1) - 1)],
    ]),
  );
}

function undoDataOf(draft: SeriesDraft, difference: Difference): UndoData {
  const { original, rules } = draft;
  const prices = new Map<number, Uint8Array>();
  for (const [chunk, span] of difference.prices) {
    const held = minutesIn(draft.prices.original(chunk), span);
    if (held.length > 0) prices.set(chunk, encodePrices(chunk, held));
  }
  const rowSpans = spansOf(
    difference.rowDates,
    (earlier, later) =>
      later - earlier === 1 ||
      (adjoin(earlier, later, rules.calendar) &&
        rowFrom(original.rows, earlier + 1) === rowFrom(original.rows, later)),
  );
  const [before, after] = [memoryOf(original.record), memoryOf(draft.record)];
  return {
    priceSpans: joinSpans(draft, difference.prices.values()),
    prices,
    rowSpans,
    rows: concatDays(rowSpans.map((span) => daysBetween(original.rows, ...span))),
    options: difference.options,
    ...(!isDeepStrictEqual(before, after) && { memory: { before, after } }),
    suspects: {
      lifted: suspectsOnlyIn(original.record, draft.record),
      raised: suspectsOnlyIn(draft.record, original.record).map(({ change }) => change),
    },
  };
}

/** Notes a new suspicion in the record, and lifts the earlier ones whose first day has been written again. */
function renewSuspects(draft: SeriesDraft, dates: readonly EpochDay[], found?: SuspectUpload): void {
  const kept = (draft.record.suspects ?? []).filter(({ from }) => !dates.includes(from));
  draft.setSuspects([...kept, ...(found ? [found] : [])].slice(-MOST_SUSPECTS));
}

function suspectsOnlyIn({ suspects = [] }: SeriesRecord, other: SeriesRecord): SuspectUpload[] {
  return suspects.filter(({ change }) => !other.suspects?.some((each) => each.change === change));
}

/** Call it once the draft's edits are made, and before it is finished. */
export async function noteChange(
  draft: SeriesDraft,
  { kind, undoes }: Cause,
  now: number,
): Promise<NotedChange> {
  const { record, rules } = draft;
  const difference = differenceOf(draft);
  const dates = [...difference.priceDates, ...Array.from(difference.rowDates)];
  const options = draft.isNew ? [] : Object.keys(difference.options);
  if (dates.length + options.length === 0 && kind !== 'undo')
    return { addedDays: 0, replacedDays: 0, deletedDays: 0, writes: [] };

  const [id, tally] = [record.dataVersion + 1, tallyDays(draft, difference, now)];
  const isUpload = kind === 'prices' || kind === 'daily-rows';
  const disagreement = isUpload ? findDisagreement(draft, difference) : undefined;
  const suspect = disagreement && { change: id, ...disagreement };
  const feed = isUpload && !suspect ? asFeed(draft, difference, dates, now) : undefined;
  const open = record.feedChange;
  if (
    feed &&
    open?.feed &&
    open.kind === kind &&
    open.runs[0].dates[0] === dates[0] &&
    now < open.at + LONGEST_FEED_ENTRY_MS
  ) {
    const reachesBack = open.feed.live && feed.since < open.feed.since;
    if (reachesBack) open.feed.since = feed.since;
    return { ...tally, entry: open, writes: reachesBack ? [changeWrite(open)] : [] };
  }

  if (feed && kind === 'prices') difference.prices = await wholeDay(draft, dates[0]);
  if (!feed && kind !== 'undo') renewSuspects(draft, dates, suspect);
  const undo = undoDataOf(draft, difference);
  const writes = undoWrites(id, undo);
  const entry: LoggedChange = {
    id,
    at: now,
    kind,
    ...tally,
    runs: runsOf(dates, rules.calendar),
    options,
    reach: reachOf(undo.priceSpans),
    feed,
    undoes,
    bytes: writes.reduce((total, { text }) => total + text.length, 0),
  };
  if (feed) record.feedChange = entry;
  else delete record.feedChange;
  return { ...tally, entry, suspect, writes: [changeWrite(entry), ...writes] };
}
