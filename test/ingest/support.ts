import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { Problem } from '../../src/engine/problem.js';
import type { PriceBatch, ReadOptions, SeriesContext } from '../../src/ingest/contract.js';
import { readPriceBook, readPrices } from '../../src/ingest/read-prices.js';

export const ALWAYS_OPEN = { calendar: createCalendar({ calendar: '24x7' }) };
export const NEW_YORK = { calendar: createCalendar({ calendar: 'XNYS' }) };

/** Text and bytes are sent as they are, and anything else as JSON. */
export function bytesOf(body: unknown): Buffer {
  if (Buffer.isBuffer(body)) return body;
  return Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
}

export function sourceOf(body: unknown, chunkBytes = Infinity) {
  const bytes = bytesOf(body);
  return function* () {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  };
}

export const read = (body: unknown, options: ReadOptions = {}, series: SeriesContext = ALWAYS_OPEN) =>
  readPrices(sourceOf(body), options, series);

export const readBook = (body: unknown, options: ReadOptions = {}) =>
  readPriceBook(sourceOf(body), options, async () => ALWAYS_OPEN);

export async function refusal(reading: Promise<unknown>): Promise<Problem> {
  const outcome = await reading.catch((error) => error);
  if (outcome instanceof Problem) return outcome;
  throw outcome?.stack
    ? outcome
    : new Error(`It was read: ${JSON.stringify({ ...outcome, minutes: undefined })}`);
}

export const codesOf = ({ warnings }: Pick<PriceBatch, 'warnings'>) => warnings.map(({ code }) => code);

/** Each minute as [first time, first price, last time, last price]. */
export const minutesOf = ({ minutes }: PriceBatch) =>
  Array.from(minutes.lastTime, (time, row) => [
    minutes.firstTime[row],
    minutes.firstPrice[row],
    time,
    minutes.lastPrice[row],
  ]);
