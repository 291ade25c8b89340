import { isDeepStrictEqual } from 'node:util';
import type { EpochDay } from '../../engine/market/dates.js';
import type { MinuteTable } from '../../engine/market/minute-table.js';
import type { SeriesOptions } from '../../engine/market/series-options.js';
import { dayAt, type DayTable } from '../../engine/realized/day.js';
import type { SeriesRules } from '../../engine/realized/history.js';
import { tradingDaysIn } from '../../engine/realized/measure-day.js';
import { MEASURES_VERSION } from '../../engine/realized/measure-table.js';
import type { Acknowledgement, SuspectUpload } from '../../engine/realized/quality/review.js';
import { decodeDays } from '../codec/days.js';
import { decodeIntradayReturns, encodeIntradayReturns, intradayChunkOf } from '../codec/intraday-returns.js';
import { priceChunkOf } from '../codec/prices.js';
import type { ChunkWrite, Snapshot, Store } from '../store.js';
import { backfill, lackingMeasures } from './backfill.js';
import type { Span } from './changes/footprint.js';
import {
  applyEdits,
  daysBetween,
  dayWrites,
  effectiveEdits,
  replaceDays,
  type DayEdits,
} from './day-edits.js';
import { withSentTimes } from './sent-times.js';
import { combineDays, firstPricedDate, rulesOf, type StoredSeries } from './history.js';
import { countHoldings } from './holdings.js';
import { PriceCache } from './price-cache.js';
import { withoutPrices } from './price-removal.js';
import { EARLIEST_DATE, withChange, type SeriesRecord } from './record.js';
import { remeasure, type Measured } from './remeasure.js';

function gapDates(rows: DayTable): Float64Array {
  return rows.fillsGap.includes(1)
    ? rows.date.filter((_, row) => rows.fillsGap[row] === 1)
    : new Float64Array();
}

/** A series' days as they are stored: those measured from its prices, and its daily rows. */
export interface HeldDays {
  measured: DayTable;
  rows: DayTable;
}

/** One change to a series, worked out in memory. Nothing is stored until `revise` commits it. */
export class SeriesDraft {
  readonly record: SeriesRecord;
  readonly prices: PriceCache;
  /** The series before the change, but after any upgrade. */
  original: HeldDays & { record: SeriesRecord };
  /** Ascending. A draft edits its rows once at most. */
  changedRowDates: ArrayLike<EpochDay> = [];
  private measured: DayTable;
  private rows: DayTable;
  private readonly writes: ChunkWrite[] = [];
  private upgradeWrites: ChunkWrite[] = [];
  /** The record as it was before the change, but after any upgrade. */
  private upgraded: string;
  private combined?: { inputs: object[]; days: DayTable };
  private originalCombined?: DayTable;
  private readonly now = Date.now();
  private changedFrom: EpochDay = Infinity;

  constructor(
    private readonly store: Store,
    private readonly before: Snapshot,
    readonly isNew: boolean,
  ) {
    this.record = structuredClone(before.record);
    this.upgraded = JSON.stringify(before.record);
    this.measured = decodeDays(before.chunks.days);
    this.rows = decodeDays(before.chunks.dailyRows);
    this.prices = new PriceCache(store, before.record.symbol);
    this.original = { ...this.held, record: before.record };
  }

  get held(): HeldDays {
    return { measured: this.measured, rows: this.rows };
  }

  get originalDays(): DayTable {
    const { measured, rows, record } = this.original;
    return (this.originalCombined ??= combineDays(measured, rows, rulesOf(record.options)));
  }

  get rules(): SeriesRules {
    return rulesOf(this.record.options);
  }

  get days(): DayTable {
    const inputs = [this.measured, this.rows, this.record.options];
    if (!this.combined?.inputs.every((input, at) => input === inputs[at]))
      this.combined = { inputs, days: combineDays(this.measured, this.rows, this.rules) };
    return this.combined.days;
  }

  /** The series as it stands in this draft. */
  get series(): StoredSeries {
    return { ...this.rules, record: this.record, days: this.days, rows: this.rows };
  }

  get firstPricedDate(): EpochDay {
    return firstPricedDate(this.measured);
  }

  /** Ready-made rows that prices have taken the place of. */
  get shadowedRows(): number {
    const [rows, days] = [this.rows, this.measured].map((table) =>
      daysBetween(table, this.firstPricedDate, Infinity),
    );
    return rows.length && rows.length - days.coverage.filter(Number.isNaN).length;
  }

  /** Stores the measures that the series lacks. Readers derive the same values, so no result is outdated by it. */
  async upgrade(): Promise<void> {
    const lacking = lackingMeasures(this.record);
    if (lacking.length === 0) return;
    this.measured = await backfill(this.measured, this.rows, lacking, this.prices, this.rules);
    // Earlier releases did not note when a row was sent. One whose day has not closed even now was sent too early.
    this.rows = withSentTimes(this.rows, this.rows, this.rules.calendar, this.now);
    const early = this.rows.date.filter((_, row) => this.rows.sentTime[row] > 0);
    this.upgradeWrites = [
      ...dayWrites('days', this.measured, this.measured.date),
      ...dayWrites('dailyRows', this.rows, early),
    ];
    this.record.measuresVersion = MEASURES_VERSION;
    this.upgraded = JSON.stringify(this.record);
    this.original = { ...this.original, ...this.held };
  }

  async addPrices(batch: MinuteTable): Promise<void> {
    const { holdings } = this.record;
    holdings.earliestTime = Math.min(holdings.earliestTime ?? Infinity, batch.firstTime[0]);
    holdings.latestTime = Math.max(holdings.latestTime ?? -Infinity, batch.lastTime[batch.length - 1]);
    const { calendar } = this.rules;
    await this.measure((await this.prices.merge(batch)).flatMap((piece) => tradingDaysIn(piece, calendar)));
  }

  /** Removes the prices from `from` to `to`, inclusive, and counts them. */
  async deletePrices(from: number, to: number): Promise<number> {
    let deleted = 0;
    await this.editPrices(
      (stored) => stored.filter((chunk) => chunk >= priceChunkOf(from) && chunk <= priceChunkOf(to)),
      (held) => {
        const { kept, removed } = withoutPrices(held, from, to);
        deleted += removed;
        return kept;
      },
    );
    return deleted;
  }

  /** Gives other minutes to the chunks that `select` names. It is told which chunks are stored. */
  async editPrices(
    select: (stored: number[]) => number[],
    edit: (held: MinuteTable, chunk: number) => MinuteTable,
  ): Promise<void> {
    const stored = await this.prices.loadAll();
    const touched: EpochDay[] = [];
    for (const chunk of new Set(select(stored))) {
      const held = this.prices.minutes(chunk);
      const edited = edit(held, chunk);
      if (this.prices.replace(chunk, edited))
        for (const minutes of [held, edited]) touched.push(...tradingDaysIn(minutes, this.rules.calendar));
    }
    const chunks = [...stored, ...this.prices.editedChunks()].sort((a, b) => a - b);
    const holdsPrices = (chunk: number): boolean => this.prices.minutes(chunk).length > 0;
    const [first, last] = [chunks.find(holdsPrices), chunks.findLast(holdsPrices)];
    this.record.holdings.earliestTime =
      first === undefined ? undefined : this.prices.minutes(first).firstTime[0];
    this.record.holdings.latestTime =
      last === undefined ? undefined : this.prices.minutes(last).lastTime.at(-1);
    await this.measure(touched);
  }

  async setOptions(options: SeriesOptions): Promise<void> {
    if (isDeepStrictEqual(options, this.record.options)) return;
    this.record.options = options;
    this.changedFrom = EARLIEST_DATE;
    const { calendar } = this.rules;
    const priced = (await this.prices.loadAll()).flatMap((chunk) =>
      tradingDaysIn(this.prices.minutes(chunk), calendar),
    );
    await this.measure([...this.measured.date, ...priced, ...gapDates(this.rows)]);
  }

  /** No day changes, but the results that carry the warnings of those dates are outdated. */
  setAcknowledged(acknowledged: Acknowledgement[]): void {
    if (isDeepStrictEqual(acknowledged, this.record.acknowledged ?? [])) return;
    if (acknowledged.length > 0) this.record.acknowledged = acknowledged;
    else delete this.record.acknowledged;
    this.changedFrom = EARLIEST_DATE;
  }

  setSuspects(suspects: SuspectUpload[]): void {
    if (suspects.length > 0) this.record.suspects = suspects.toSorted((a, b) => a.change - b.change);
    else delete this.record.suspects;
  }

  /** Each row replaces the stored one of its date. They come in date order. Those among the priced days fill gaps. */
  putRows(rows: DayTable): Promise<void> {
    const stamped = withSentTimes(rows, this.rows, this.rules.calendar, this.now);
    const priced = this.firstPricedDate;
    const fillsGap = rows.date.map((date) => (date >= priced ? 1 : NaN));
    const { edited, changed } = replaceDays(this.rows, { ...stamped, fillsGap });
    return this.setRows(edited, changed);
  }

  async deleteRows(from: EpochDay, to: EpochDay): Promise<number> {
    await this.restoreRows([[from, to]]);
    return this.changedRowDates.length;
  }

  /** Takes out the rows of some spans of dates, and puts `former` in as they are. */
  restoreRows(spans: readonly Span[], former?: DayTable): Promise<void> {
    const proposed: DayEdits = new Map();
    for (const span of spans)
      for (const date of daysBetween(this.rows, ...span).date) proposed.set(date, undefined);
    former?.date.forEach((date, row) => proposed.set(date, dayAt(former, row)));
    const edits = effectiveEdits(this.rows, proposed);
    return this.setRows(
      applyEdits(this.rows, edits),
      [...edits.keys()].sort((a, b) => a - b),
    );
  }

  /** Completes the record, and gives what must be written; undefined when nothing has changed. */
  finish(logged = false): ChunkWrite[] | undefined {
    const writes = [...this.prices.writes(), ...this.writes];
    const changed =
      logged || this.isNew || writes.length > 0 || JSON.stringify(this.record) !== this.upgraded;
    if (!changed && this.record.measuresVersion === this.before.record.measuresVersion) return undefined;
    // An upgrade alone keeps the version. A writer that it overtakes has made the same upgrade in its own draft.
    if (changed) this.record.dataVersion++;
    const { dataVersion } = this.record;
    this.record.holdings = countHoldings(this.days, this.record.holdings, this.rules.calendar, this.now);
    if (this.changedFrom < Infinity) {
      this.record.changes = withChange(this.record.changes, { date: this.changedFrom, dataVersion });
    }
    const rewritten = new Set(writes.map(({ family, chunk }) => family + chunk));
    return [...this.upgradeWrites.filter(({ family, chunk }) => !rewritten.has(family + chunk)), ...writes];
  }

  private async setRows(edited: DayTable, changed: ArrayLike<EpochDay>): Promise<void> {
    const gaps = new Set([...gapDates(this.rows), ...gapDates(edited)]);
    this.rows = this.write('dailyRows', edited, changed);
    this.changedRowDates = changed;
    if (gaps.size > 0) await this.measure(Array.from(changed).filter((date) => gaps.has(date)));
  }

  private write(family: 'days' | 'dailyRows', edited: DayTable, dates: ArrayLike<EpochDay>): DayTable {
    this.writes.push(...dayWrites(family, edited, dates));
    for (let at = 0; at < dates.length; at++) this.changedFrom = Math.min(this.changedFrom, dates[at]);
    return edited;
  }

  private async measure(touched: readonly EpochDay[]): Promise<void> {
    if (touched.length === 0) return;
    const results = await remeasure(this.prices, this.measured, new Set(touched), this.rules, this.rows);
    const edits = effectiveEdits(
      this.measured,
      new Map([...results].map(([date, result]) => [date, result?.day])),
    );
    if (edits.size > 0)
      this.measured = this.write('days', applyEdits(this.measured, edits), [...edits.keys()]);
    await this.keepIntradayReturns(results);
  }

  private async keepIntradayReturns(results: ReadonlyMap<EpochDay, Measured>): Promise<void> {
    const numbers = [...new Set([...results.keys()].map(intradayChunkOf))];
    const stored = (await this.store.read(this.record.symbol, { intradayReturns: numbers }))?.chunks
      .intradayReturns;
    const chunks = new Map(
      numbers.map((chunk) => {
        const bytes = stored?.get(chunk);
        return [chunk, decodeIntradayReturns(bytes ? [bytes] : [])];
      }),
    );
    for (const [date, result] of results) {
      const days = chunks.get(intradayChunkOf(date));
      if (result) days?.set(date, result.intradayReturns);
      else days?.delete(date);
    }
    for (const [chunk, days] of chunks) {
      this.writes.push({
        family: 'intradayReturns',
        chunk,
        bytes: days.size > 0 ? encodeIntradayReturns(days) : null,
      });
    }
  }
}
