import { Problem } from '../engine/problem.js';
import { advise, optionName, type Message } from '../engine/remedy.js';
import { count } from '../engine/wording.js';

export const MEBIBYTE = 2 ** 20;

/** One upload, after gzip or zip is undone. */
export const MAX_UNPACKED_BYTES = 512 * MEBIBYTE;
/** Prices pack about 4 to 30 times. Past this ratio an archive is refused without being unpacked to the end. */
export const MAX_PACKING_RATIO = 500;
/** A line of delimited text, or one string or number of JSON. */
export const MAX_LINE_BYTES = MEBIBYTE;
export const MAX_COLUMNS = 10_000;
export const MAX_JSON_DEPTH = 32;
/** A zip archive, workbook or Parquet file, which is read from its end and so held whole. */
export const MAX_HELD_BYTES = 128 * MEBIBYTE;
/** Values that cannot be streamed: JSON columns, a workbook's cells. */
export const MAX_HELD_VALUES = 12_000_000;
/** One row group of Parquet: 61 columns of the 1,048,576 rows that pandas puts in one. */
export const MAX_PARQUET_GROUP_VALUES = 64_000_000;
/** Rows of a Parquet file, whose size says little of their number. */
export const MAX_PARQUET_ROWS = 50_000_000;
/** Symbols in one file. */
export const MAX_SYMBOLS = 5_000;
/** Minutes that hold a price, in one batch: 38 years of a market that never shuts. */
export const MAX_MINUTES = 20_000_000;
/** Ready-made daily rows in one upload: of one series, and of all. */
export const MAX_DAILY_ROWS = 200_000;
export const MAX_DAILY_BOOK_ROWS = 10_000_000;

/** A time outside these years is taken for a misread, such as epoch seconds where milliseconds are due. */
export const EARLIEST_YEAR = 1975;
export const LATEST_YEAR = 2099;
export const EARLIEST_TIME = Date.UTC(EARLIEST_YEAR, 0, 1);
export const LATEST_TIME = Date.UTC(LATEST_YEAR + 1, 0, 1) - 1;
/** Daily rows reach further back than intraday prices do. */
export const EARLIEST_DAILY_YEAR = 1800;

export function tooLarge(code: string, message: string | Message): Problem {
  return new Problem('too-large', code, message);
}

export function tooManySymbols(): Problem {
  const message = advise`The file has more than ${count(MAX_SYMBOLS, 'symbol')}. Send it in parts, or check ${optionName('symbolColumn')}.`;
  return tooLarge('too_many_symbols', message);
}

export function tooManyColumns(): Problem {
  const detail = `A row has more than ${count(MAX_COLUMNS, 'column')}. Send only the times and the prices.`;
  return tooLarge('too_many_columns', detail);
}

export function tooManyValues(holder: string, most = MAX_HELD_VALUES): Problem {
  const detail = `${holder} more than ${count(most, 'value')}, which cannot be streamed. Send it in parts, or as CSV.`;
  return tooLarge('too_many_values', detail);
}
