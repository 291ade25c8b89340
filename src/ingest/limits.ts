import { Problem } from '../engine/problem.js';

export const MEBIBYTE = 2 ** 20;

/** One upload, after gzip or zip is undone. */
export const MAX_UNPACKED_BYTES = 512 * MEBIBYTE;
/** Prices pack about 4 to 30 times. Past this ratio an archive is refused without being unpacked to the end. */
export const MAX_PACKING_RATIO = 500;
/** A line of delimited text, or one string or number of JSON. */
export const MAX_LINE_BYTES = MEBIBYTE;
export const MAX_COLUMNS = 10_000;
export const MAX_JSON_DEPTH = 32;
/** Symbols in one file. */
export const MAX_SYMBOLS = 5_000;
/** Minutes that hold a price, in one batch: 38 years of a market that never shuts. */
export const MAX_MINUTES = 20_000_000;
/** Ready-made daily rows in one upload. */
export const MAX_DAILY_ROWS = 200_000;

/** A time outside these years is taken for a misread, such as epoch seconds where milliseconds are due. */
export const EARLIEST_YEAR = 1975;
export const LATEST_YEAR = 2099;
export const EARLIEST_TIME = Date.UTC(EARLIEST_YEAR, 0, 1);
export const LATEST_TIME = Date.UTC(LATEST_YEAR + 1, 0, 1) - 1;
/** Daily rows reach further back than intraday prices do. */
export const EARLIEST_DAILY_YEAR = 1800;

export function tooLarge(code: string, detail: string): Problem {
  return new Problem('too-large', code, detail);
}
