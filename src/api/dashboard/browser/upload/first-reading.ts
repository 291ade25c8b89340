// Finds out, by dry runs on the start of a file, what kind it is, whose prices it holds, and which market's hours fit.
import { ApiError } from '../client/http.js';
import { asksFor } from '../wording.js';
import { calendarOfSymbol, guessSymbol } from './guesses.js';
import { submit, type Reading, type Receipt, type Upload } from './reading.js';

const SAMPLE_BYTES = 2 ** 20;
const NEWLINE = 10;
/** Early enough for any undated rows to end in the past. */
const TRIAL_FIRST_DATE = '1971-01-04';
/** American files often hold the hours before and after the session, which are up to 60% of the day. */
const MOST_OUTSIDE_NEW_YORK = 0.62;
/** The shortest sessions first, each with the share of rows that may lie outside it. */
const OTHER_CALENDARS = { XSHG: 0.05, XTKS: 0.05, XHKG: 0.05, XNSE: 0.05, XETR: 0.05, FX: 0.02, '24x7': 1 };

/** The first whole lines of a large text file, gzipped or not. Any other file is its own sample. */
async function sampleOf(file: File): Promise<Blob> {
  if (file.size < SAMPLE_BYTES || !/\.(csv|tsv|txt|ndjson|jsonl)(\.gz)?$/i.test(file.name)) return file;
  const packed = /\.gz$/i.test(file.name);
  const reader = (
    packed ? file.stream().pipeThrough(new DecompressionStream('gzip')) : file.stream()
  ).getReader();
  const pieces: BlobPart[] = [];
  try {
    for (let size = 0; size < SAMPLE_BYTES;) {
      const { value } = await reader.read();
      if (!value) break;
      pieces.push(value);
      size += value.length;
    }
    await reader.cancel();
  } catch {
    return file;
  }
  const bytes = new Uint8Array(await new Blob(pieces).slice(0, SAMPLE_BYTES).arrayBuffer());
  // A zero byte means UTF-16, which cannot be cut at any byte.
  return bytes.includes(0) ? file : new Blob([bytes.subarray(0, bytes.lastIndexOf(NEWLINE) + 1)]);
}

/** A refusal here is no failure: the dry run of the whole file meets it again, and shows it. */
async function attempt(upload: Upload, reading: Reading): Promise<Receipt | ApiError> {
  return submit(upload, reading, true).catch((error: unknown) => {
    if (error instanceof ApiError) return error;
    throw error;
  });
}

function shareOutside(result: Receipt | ApiError): number | undefined {
  if (result instanceof ApiError || result.kind === 'daily') return undefined;
  const total = (field: 'outsideSession' | 'accepted'): number =>
    result.series.reduce((sum, each) => sum + each[field], 0);
  return total('outsideSession') / total('accepted');
}

async function fittingCalendar(upload: Upload, reading: Reading, first: Receipt | ApiError): Promise<string> {
  if ((shareOutside(first) ?? 0) <= MOST_OUTSIDE_NEW_YORK) return reading.calendar;
  for (const [calendar, most] of Object.entries(OTHER_CALENDARS))
    if ((shareOutside(await attempt(upload, { ...reading, calendar })) ?? Infinity) <= most) return calendar;
  return reading.calendar;
}

/** Whether nothing but its units or its first date keeps a file from being daily rows. */
async function readsAsDays(upload: Upload, reading: Reading): Promise<boolean> {
  const result = await attempt(upload, reading);
  if (!(result instanceof ApiError) || asksFor(result, 'units')) return true;
  const isUndated = result.code === 'no_date_column' && !reading.hints.firstDate;
  return isUndated && readsAsDays(upload, { ...reading, hints: { firstDate: TRIAL_FIRST_DATE } });
}

async function holdsOneSymbol(upload: Upload, reading: Reading): Promise<boolean> {
  const result = await attempt(upload, { ...reading, kind: 'book' });
  return !(result instanceof ApiError) && result.series.length === 1;
}

/** `named` is the series that the reader wants the file added to. */
export async function firstReading(whole: Upload & { file: File }, named?: string): Promise<Reading> {
  const upload = { ...whole, file: await sampleOf(whole.file) };
  const symbol = named ?? guessSymbol(whole.file.name);
  let reading: Reading = { kind: 'prices', symbol, calendar: calendarOfSymbol(symbol) ?? 'XNYS', hints: {} };
  let result = await attempt(upload, reading);

  const codes =
    result instanceof ApiError ? [result.code] : result.series[0].warnings.map(({ code }) => code);
  if (['daily_bars', 'no_price_column', 'no_time_column'].some((code) => codes.includes(code))) {
    const daily: Reading = { ...reading, kind: 'daily' };
    if (codes.includes('daily_bars') || (await readsAsDays(upload, daily))) return daily;
  }
  const namesSymbols =
    codes.some((code) => code.startsWith('other_symbol')) ||
    (!(result instanceof ApiError) && result.kind !== 'daily' && !!result.series[0].detected.symbolColumn);
  if (codes.includes('many_symbols') || (namesSymbols && !named)) {
    result = await attempt(upload, { ...reading, kind: 'book' });
    const symbols = result instanceof ApiError ? [] : result.series.map((each) => each.symbol);
    // A sample may hold only the first of a file's symbols, and then the whole file must tell.
    const isSingle =
      symbols.length === 1 && (upload.file === whole.file || (await holdsOneSymbol(whole, reading)));
    reading = { ...reading, kind: isSingle ? 'prices' : 'book', symbol: symbols[0] ?? symbol };
  }
  const calendar = calendarOfSymbol(reading.symbol) ?? (await fittingCalendar(upload, reading, result));
  return { ...reading, calendar };
}
