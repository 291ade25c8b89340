import type { Calendar } from '../engine/market/calendar.js';
import type { MinuteTable } from '../engine/market/minute-table.js';
import type { Weekday } from '../engine/market/series-options.js';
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

/** What a series remembers of a file. */
export interface FileMemory {
  /** Equal for two exports of one program. */
  layout: string;
  /** The options that it was read with, and the zone or the meaning of its times where the file itself showed them. */
  hints: Partial<Record<RememberedHint, string>>;
}

export type RememberedHint =
  'timezone' | 'barLabel' | 'dateOrder' | 'decimal' | 'timeColumn' | 'priceColumn' | 'units' | 'returns';

/** What is known of the series that a batch goes to. */
export interface SeriesContext {
  calendar: Calendar;
  /** Its own name, which picks its rows from a file of many symbols. */
  symbol?: string;
  /** The length of its earlier bars. */
  barMinutes?: number;
  /** The read options saved on it; those of the request override them. */
  saved?: ReadOptions;
  /** How its last file of the same kind was read. */
  lastFile?: FileMemory;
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
  /** How far ahead of UTC the first time was written, such as -04:00, unless that is 0. */
  utcOffset?: string;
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
  /** Undefined where nothing about the file needs remembering. */
  memory?: FileMemory;
  warnings: Warning[];
}

export type ReturnKind = 'simple' | 'log';

export interface DailyReadOptions extends ReadOptions {
  /** Of returns, variances and quarticities. Left out, they are decimal, and refused if plainly not. */
  units?: 'decimal' | 'percent';
  /** What the columns of returns hold. It also makes returns of a `priceColumn` and of a wide table's values. */
  returns?: ReturnKind;
  /** For rows without dates: they are given the trading days from this one (`YYYY-MM-DD`) on. */
  firstDate?: string;
}

/** How a file of daily rows was understood. */
export interface DailyDetected extends Omit<Detected, 'kind' | 'barMinutes'> {
  /** The column that each field was read from. */
  fields: Record<string, string>;
  returns?: ReturnKind;
  units?: 'decimal' | 'percent';
  /** The days of the week on which the price moves as a rule. */
  weekdays: Weekday[];
}

/** One series' ready-made daily rows, in date order and decimal log units, with NaN for what was not given. */
export interface DailyRows {
  /** As the file spells it, where it has a symbol. */
  symbol?: string;
  /** Its columns may be shared, and must not be changed. */
  days: DayTable;
  accepted: number;
  skipped: number;
  /** The fields understood. */
  columns: ('date' | MeasureField)[];
  ignoredColumns: string[];
  detected: DailyDetected;
  memory?: FileMemory;
  warnings: Warning[];
}
