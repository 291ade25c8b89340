// Finds out, by dry runs on the start of a file, what kind it is, whose prices it holds, and which market's hours fit.
import { ApiError } from '../client/http.js';
import { asksFor } from '../wording.js';
import { calendarOfSymbol, guessSymbol } from './guesses.js';
import { exchangesOnClock } from './markets.js';
import { submit, type Reading, type Receipt, type Upload } from './reading.js';

const SAMPLE_BYTES = 2 ** 20;
const NEWLINE = 10;
/** Early enough for any undated rows to end in the past. */
const TRIAL_FIRST_DATE = '1971-01-04';
/** American files often hold the hours before and after the session, which are up to 60% of the day. */
const MOST_OUTSIDE_NEW_YORK = 0.62;
const MOST_OUTSIDE_EXCHANGE = 0.05;
/** For times that do not name their zone. The shortest sessions come first. */
const LIKELY_EXCHANGES = ['XSHG', 'XTKS', 'XHKG', 'XNSE', 'XETR'];
/** The shares of rows outside the currency market's week that still fit it, and that show trading at weekends. */
const [MOST_OUTSIDE_FX, WEEKEND_SHARE] = [0.02, 0.1];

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
  const outsideNewYork = shareOutside(first);
  if (outsideNewYork === undefined || outsideNewYork <= MOST_OUTSIDE_EXCHANGE) return reading.calendar;
  const outside = async (calendar: string): Promise<number> =>
    shareOutside(await attempt(upload, { ...reading, calendar })) ?? NaN;
  const onClock = exchangesOnClock(await upload.file.slice(0, SAMPLE_BYTES).text());
  const [outsideFx, mayBeNewYork] = [await outside('FX'), onClock?.includes('XNYS') ?? true];
  if (mayBeNewYork && outsideNewYork <= MOST_OUTSIDE_NEW_YORK && !(outsideFx > WEEKEND_SHARE))
    return reading.calendar;
  for (const calendar of onClock ?? LIKELY_EXCHANGES)
    if ((await outside(calendar)) <= MOST_OUTSIDE_EXCHANGE) return calendar;
  return outsideFx <= MOST_OUTSIDE_FX ? 'FX' : '24x7';
}

/** Daily rows take the calendar that their offsets suggest, unless the service finds that their dates fit another. */
async function withDailyCalendar(upload: Upload, reading: Reading): Promise<Reading> {
  const calendar =
    calendarOfSymbol(reading.symbol) ??
    exchangesOnClock(await upload.file.slice(0, SAMPLE_BYTES).text())?.at(0) ??
    reading.calendar;
  const result = await attempt(upload, { ...reading, calendar });
  const doubt =
    result instanceof ApiError
      ? undefined
      : result.series[0].warnings.find(({ code }) => code === 'wrong_calendar');
  const remedy = doubt?.remedies?.find(({ action }) => action === 'configure');
  return { ...reading, calendar: (remedy && 'value' in remedy ? remedy.value : undefined) ?? calendar };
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

/** The whole file is tried, as a sample may hold only the first of its symbols. */
async function asBookIfMany(whole: Upload, daily: Reading): Promise<Reading> {
  const result = await attempt(whole, daily);
  const isMany =
    result instanceof ApiError
      ? (result.code === 'many_symbols' && asksFor(result, 'fileSymbol')) || asksFor(result, 'returns')
      : result.series[0].warnings.some(({ code }) => code === 'other_symbols_ignored');
  return isMany ? { ...daily, kind: 'daily-book' } : daily;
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
    if (codes.includes('daily_bars') || (await readsAsDays(upload, daily)))
      return withDailyCalendar(upload, named ? daily : await asBookIfMany(whole, daily));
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
