import { resolveTimeZone, type TimeZone } from '../../engine/market/time-zone.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { advise, optionName, setOption } from '../../engine/remedy.js';
import { BadRows, emptyRowsWarning } from '../bad-rows.js';
import { PriceCollector } from '../collect/price-collector.js';
import type { Detected, FileMemory, PriceBatch, ReadOptions, SeriesContext } from '../contract.js';
import { changedHintWarnings, layoutOf, memoryOf } from '../memory.js';
import { withSavedOptions } from '../options.js';
import type { Table } from '../tables/table.js';
import type { Layout } from './layout.js';
import { LocalClock } from './local-clock.js';

/** The table that a series' rows come from. */
export interface Origin {
  table: Table;
  layout: Layout;
  kind: Detected['kind'];
  /** Asked at the end, when the spellings are known. */
  describe: () => { detected: Detected; warnings: Warning[] };
}

/** One series' share of an upload: it takes checked rows, and settles their zone. */
export class SeriesFeed {
  readonly badRows: BadRows;
  readonly options: ReadOptions;
  readonly warnings: Warning[] = [];
  /** The latest bid and ask, for files that write only the side that moved. */
  readonly sides = [NaN, NaN];
  /** Rows with a time and no price. */
  emptyRows = 0;
  lastPrice = NaN;
  private readonly collector: PriceCollector;
  private readonly clock: LocalClock;
  private readonly givenZone: TimeZone | undefined;
  private readonly layoutKey: string;
  /** The zone of the series' last file, if this one is laid out like it. */
  private readonly lastZone: string | undefined;
  /** What neither the request nor the file says. */
  private readonly assumed: FileMemory['hints'] = {};
  private readIn?: TimeZone;
  private zoneWarning?: Warning;

  constructor(
    private readonly series: SeriesContext,
    requested: ReadOptions,
    private readonly origin: Origin,
    private readonly symbol: string | undefined,
  ) {
    const { layout, table, kind } = origin;
    const options = (this.options = withSavedOptions(requested, series));
    // What the file says of its own bars outranks what was saved for other files.
    const stated = requested.barLabel ?? layout.barLabel ?? options.barLabel;
    this.layoutKey = layoutOf(table, layout.columns, layout.times.time);
    const alike = series.lastFile?.layout === this.layoutKey ? series.lastFile.hints : {};
    const label = stated ?? (alike.barLabel === 'end' ? 'end' : 'start');
    if (kind === 'bars' && stated === undefined) this.assumed.barLabel = label;
    this.lastZone = alike.timezone;
    const minutes = requested.barMinutes ?? layout.barMinutes ?? options.barMinutes;
    this.badRows = new BadRows(options.onError, table.unit);
    this.collector = new PriceCollector(
      series,
      kind === 'bars' ? { label, minutes, lastSeconds: layout.lastSeconds } : undefined,
    );
    this.clock = new LocalClock(this.collector, this.badRows, kind === 'bars');
    this.givenZone = options.timezone === undefined ? undefined : resolveTimeZone(options.timezone);
  }

  /** Bars and trades of one symbol cannot be told apart once stored. */
  checkKind({ kind }: Origin): void {
    if (kind === this.origin.kind) return;
    const detail = `The file holds both ${this.origin.kind} and ${kind} for one series. Send one kind at a time.`;
    throw new Problem('invalid', 'mixed_tables', detail);
  }

  addInstant(time: number, open: number, close: number): void {
    this.lastPrice = close;
    this.collector.add(time, open, close);
  }

  addLocal(wall: number, zone: TimeZone, open: number, close: number, row: number): void {
    this.lastPrice = close;
    this.clock.add(wall, zone, open, close, row);
  }

  /** The zone of times that have none: the user's, else the file's, else that of a last file like it, else the calendar's. */
  zoneFor(named: TimeZone | undefined, wall: number): TimeZone {
    const zone = this.givenZone ?? named ?? resolveTimeZone(this.lastZone ?? this.series.calendar.timezone);
    if (this.readIn !== undefined) return zone;
    this.readIn = zone;
    if (named === undefined && this.givenZone === undefined) {
      this.assumed.timezone = zone.name;
      const source =
        this.lastZone === undefined
          ? "the calendar's"
          : "that of the series' last file, which had the same layout";
      const message = advise`The times have no zone and were read in ${source}, ${zone.name}. If the file keeps another clock, ${setOption('timezone')}.`;
      this.zoneWarning = { code: 'timezone_assumed', ...message };
    } else if (named !== undefined && named.offsetAt(wall) !== zone.offsetAt(wall)) {
      const message = advise`The file names the zone ${named.name}, but its times were read in ${zone.name}, as ${optionName('timezone')} says.`;
      this.zoneWarning = { code: 'timezone_overridden', ...message };
    }
    return zone;
  }

  get hasRows(): boolean {
    return !Number.isNaN(this.lastPrice);
  }

  finish(): PriceBatch {
    const clockWarnings = this.clock.finish();
    const { detected, warnings } = this.origin.describe();
    if (this.readIn) detected.timezone = this.readIn.name;
    const batch = this.collector.finish(detected, this.badRows, this.readIn);
    if (this.symbol !== undefined) batch.symbol = this.symbol;
    batch.skipped += this.emptyRows;
    batch.warnings.push(...warnings, ...this.warnings, ...clockWarnings, ...emptyRowsWarning(this.emptyRows));
    if (this.zoneWarning) batch.warnings.unshift(this.zoneWarning);
    this.remember(batch);
    return batch;
  }

  /** Notes the hints for the next file, and warns where this one was read without those of the last. */
  private remember(batch: PriceBatch): void {
    const { assumed, options, series, layoutKey } = this;
    const { detected, warnings } = batch;
    if (assumed.barLabel === 'end') {
      const message = advise`Each bar's time was read as its end, as in the series' last file, which had the same layout. If it is the start, ${setOption('barLabel', 'start')}.`;
      warnings.push({ code: 'bar_label_assumed', ...message });
    }
    if (warnings.some(({ code }) => code === 'decimal_assumed')) assumed.decimal = detected.decimal;
    if (warnings.some(({ code }) => code === 'date_order_assumed')) assumed.dateOrder = detected.dateOrder;
    // The name of a column means something only in a file that has the same columns.
    for (const name of series.lastFile?.layout === layoutKey ? (['timeColumn', 'priceColumn'] as const) : [])
      if (options[name] === undefined) assumed[name] = detected[name];
    warnings.push(...changedHintWarnings(series.lastFile, assumed));
    batch.memory = memoryOf(layoutKey, {
      ...options,
      timezone: assumed.timezone === undefined ? this.readIn?.name : this.lastZone,
      barLabel: options.barLabel ?? (assumed.barLabel === 'end' ? 'end' : undefined),
      timeColumn: options.timeColumn && detected.timeColumn,
      priceColumn: options.priceColumn && detected.priceColumn,
    });
  }
}
