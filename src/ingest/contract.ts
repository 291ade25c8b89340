import type { Calendar } from '../engine/market/calendar.js';
import type { MinuteTable } from '../engine/market/minute-table.js';
import type { Warning } from '../engine/problem.js';
import type { DayTable, MeasureField } from '../engine/realized/day.js';

/** An upload's bytes, packed or not. Each call starts again from the first byte. */
export type ByteSource = () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** What a user can say about a file that the file does not say itself. */
export interface ReadOptions {
  timezone?: string;
  barLabel?: 'start' | 'end';
  barMinutes?: number;
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  timeColumn?: string;
  priceColumn?: string;
  symbolColumn?: string;
  /** Picks one symbol's rows from a file of many. */
  symbol?: string;
  decimal?: 'point' | 'comma';
  encoding?: string;
  onError?: 'reject' | 'skip';
}

/** What is known of the series that a batch goes to. */
export interface SeriesContext {
  calendar: Calendar;
  /** Its own name, which picks its rows from a file of many symbols. */
  symbol?: string;
  /** The length of its earlier bars. */
  barMinutes?: number;
  /** The read options saved on it; those of the request override them. */
  saved?: ReadOptions;
}

/** How a file was understood. */
export interface Detected {
  kind: 'trades' | 'quotes' | 'bars';
  format: string;
  encoding?: string;
  delimiter?: string;
  decimal?: string;
  timeColumn?: string;
  priceColumn?: string;
  symbolColumn?: string;
  timeFormat?: string;
  dateOrder?: string;
  timezone?: string;
  barLabel?: 'start' | 'end';
  barMinutes?: number;
}

/** A row's own time label in UTC, and its close, trade price or mid quote. */
export interface LabelledPrice {
  time: string;
  price: number;
}

/** One series' share of an upload. */
export interface PriceBatch {
  /** As the file spells it, where it has a symbol. */
  symbol?: string;
  minutes: MinuteTable;
  accepted: number;
  skipped: number;
  outsideSession: number;
  earliest: LabelledPrice;
  latest: LabelledPrice;
  /** The usual distance between rows in whole minutes, where the batch is long enough to show one. */
  spacingMinutes?: number;
  detected: Detected;
  warnings: Warning[];
}

export interface DailyReadOptions extends Pick<
  ReadOptions,
  'dateOrder' | 'decimal' | 'encoding' | 'onError' | 'symbol'
> {
  /** Of returns, variances and quarticities. Left out, they are decimal, and refused if plainly not. */
  units?: 'decimal' | 'percent';
  /** For rows without dates: they are given this one (`YYYY-MM-DD`) and the weekdays that follow. */
  firstDate?: string;
}

/** Ready-made daily rows, in date order and decimal units, with NaN for what was not given. */
export interface DailyRows {
  days: DayTable;
  accepted: number;
  skipped: number;
  /** The fields understood. */
  columns: ('date' | MeasureField)[];
  ignoredColumns: string[];
  warnings: Warning[];
}
