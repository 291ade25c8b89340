import { isDeepStrictEqual } from 'node:util';
import type { EpochDay } from '../../engine/market/dates.js';
import type { MinuteTable } from '../../engine/market/minute-table.js';
import type { SeriesOptions } from '../../engine/market/series-options.js';
import { type DayTable } from '../../engine/realized/day.js';
import type { SeriesRules } from '../../engine/realized/history.js';
import { tradingDaysIn } from '../../engine/realized/measure-day.js';
import { MEASURES_VERSION } from '../../engine/realized/measure-table.js';
import { decodeDays } from '../codec/days.js';
import { decodeIntradayReturns, encodeIntradayReturns, intradayChunkOf } from '../codec/intraday-returns.js';
import { priceChunkOf } from '../codec/prices.js';
import type { ChunkWrite, Snapshot, Store } from '../store.js';
import { backfill, lackingMeasures } from './backfill.js';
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

/** One change to a series, worked out in memory. Nothing is stored until `revise` commits it. */
export class SeriesDraft {
  readonly record: SeriesRecord;
  private measured: DayTable;
  private rows: DayTable;
  private readonly prices: PriceCache;
  private readonly writes: ChunkWrite[] = [];
  private upgradeWrites: ChunkWrite[] = [];
  /** The record as it was before the change, but after any upgrade. */
  private upgraded: string;
  private combined?: { inputs: object[]; days: DayTable };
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
    return daysBetween(this.rows, this.firstPricedDate, Infinity).length;
  }

  /** Stores the measures that the series lacks. Readers derive the same values, so no result is outdated by it. */
  async upgrade(): Promise<void> {
    const lacking = lackingMeasures(this.record);
    if (lacking.length === 0) return;
    this.measured = await backfill(this.measured, lacking, this.prices, this.rules);
    // Earlier releases did not note when a row was sent. One whose day has not closed even now was sent too early.
    this.rows = withSentTimes(this.rows, this.rows, this.rules.calendar, this.now);
    const early = this.rows.date.filter((_, row) => this.rows.sentTime[row] > 0);
    this.upgradeWrites = [
      ...dayWrites('days', this.measured, this.measured.date),
      ...dayWrites('dailyRows', this.rows, early),
    ];
    this.record.measuresVersion = MEASURES_VERSION;
    this.upgraded = JSON.stringify(this.record);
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
    const chunks = await this.prices.loadAll();
    const touched: EpochDay[] = [];
    let deleted = 0;
    for (const chunk of chunks.filter((each) => each >= priceChunkOf(from) && each <= priceChunkOf(to))) {
      const held = this.prices.minutes(chunk);
      const { kept, removed } = withoutPrices(held, from, to);
      if (this.prices.replace(chunk, kept)) touched.push(...tradingDaysIn(held, this.rules.calendar));
      deleted += removed;
    }
    const holdsPrices = (chunk: number): boolean => this.prices.minutes(chunk).length > 0;
    const [first, last] = [chunks.find(holdsPrices), chunks.findLast(holdsPrices)];
    this.record.holdings.earliestTime =
      first === undefined ? undefined : this.prices.minutes(first).firstTime[0];
    this.record.holdings.latestTime =
      last === undefined ? undefined : this.prices.minutes(last).lastTime.at(-1);
    await this.measure(touched);
    return deleted;
  }

  async setOptions(options: SeriesOptions): Promise<void> {
    if (isDeepStrictEqual(options, this.record.options)) return;
    this.record.options = options;
    this.changedFrom = EARLIEST_DATE;
    const { calendar } = this.rules;
    const priced = (await this.prices.loadAll()).flatMap((chunk) =>
      tradingDaysIn(this.prices.minutes(chunk), calendar),
    );
    await this.measure([...this.measured.date, ...priced]);
  }

  /** Each row replaces the stored one of its date. They come in date order. */
  putRows(rows: DayTable): void {
    const stamped = withSentTimes(rows, this.rows, this.rules.calendar, this.now);
    const { edited, changed } = replaceDays(this.rows, stamped);
    this.rows = this.write('dailyRows', edited, changed);
  }

  deleteRows(from: EpochDay, to: EpochDay): number {
    const dates = daysBetween(this.rows, from, to).date;
    this.rows = this.edit('dailyRows', this.rows, new Map(Array.from(dates, (date) => [date, undefined])));
    return dates.length;
  }

  /** Completes the record, and gives what must be written; undefined when nothing has changed. */
  finish(): ChunkWrite[] | undefined {
    const writes = [...this.prices.writes(), ...this.writes];
    const changed = this.isNew || writes.length > 0 || JSON.stringify(this.record) !== this.upgraded;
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

  private edit(family: 'days' | 'dailyRows', days: DayTable, proposed: DayEdits): DayTable {
    const edits = effectiveEdits(days, proposed);
    return edits.size === 0 ? days : this.write(family, applyEdits(days, edits), [...edits.keys()]);
  }

  private write(family: 'days' | 'dailyRows', edited: DayTable, dates: ArrayLike<EpochDay>): DayTable {
    this.writes.push(...dayWrites(family, edited, dates));
    for (let at = 0; at < dates.length; at++) this.changedFrom = Math.min(this.changedFrom, dates[at]);
    return edited;
  }

  private async measure(touched: readonly EpochDay[]): Promise<void> {
    if (touched.length === 0) return;
    const results = await remeasure(this.prices, this.measured, new Set(touched), this.rules);
    this.measured = this.edit(
      'days',
      this.measured,
      new Map([...results].map(([date, result]) => [date, result?.day])),
    );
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
