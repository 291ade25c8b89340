// Sends a file to the route for its kind, as a trial or for good.
import { send } from '../client/http.js';
import { seriesPath, withQuery } from '../client/paths.js';
import type { Reply } from '../client/replies.js';

export type Kind = 'prices' | 'book' | 'daily' | 'daily-book';

export const isBook = (kind: Kind): boolean => kind === 'book' || kind === 'daily-book';

/** How a file is to be read. */
export interface Reading {
  kind: Kind;
  symbol: string;
  /** For a series that does not exist yet. */
  calendar: string;
  /** A zone and its hours, which take the calendar's place. */
  marketHours?: string;
  /** The API's read options, by name. */
  hints: Record<string, string>;
}

export type Receipt =
  | { kind: 'prices' | 'book'; series: Reply<'addPrices'>[] }
  | { kind: 'daily'; series: Reply<'putRealized'>[] };

export interface Upload {
  file: Blob;
  /** The series that the service holds. */
  existing: ReadonlySet<string>;
  signal?: AbortSignal;
}

export async function submit(
  { file, existing, signal }: Upload,
  { kind, symbol, calendar, marketHours, hints }: Reading,
  dryRun: boolean,
): Promise<Receipt> {
  const query = {
    ...hints,
    dryRun,
    ...((isBook(kind) || !existing.has(symbol)) && (marketHours ? { marketHours } : { calendar })),
  };
  if (kind === 'book')
    return {
      kind,
      ...(await send<Reply<'addPriceBook'>>('POST', withQuery('/v1/prices', query), file, signal)),
    };
  if (kind === 'daily-book')
    return {
      kind: 'daily',
      ...(await send<Reply<'addDailyBook'>>('POST', withQuery('/v1/daily', query), file, signal)),
    };
  return kind === 'daily'
    ? { kind, series: [await send('PUT', seriesPath(symbol, '/realized', query), file, signal)] }
    : { kind, series: [await send('POST', seriesPath(symbol, '/prices', query), file, signal)] };
}
