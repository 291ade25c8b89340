import pMap from 'p-map';
import { formatDate, type EpochDay } from '../../engine/market/dates.js';
import type { SeriesOptions } from '../../engine/market/series-options.js';
import type { DailyReadOptions, DailyRows, SeriesContext } from '../../ingest/contract.js';
import { readDailyBook, readDailyRows } from '../../ingest/read-daily-rows.js';
import {
  deletionReceipt,
  outcomeOf,
  type DeletionReceipt,
  type UploadOutcome,
} from '../../store/series/changes/receipt.js';
import { rulesOf } from '../../store/series/history.js';
import type { SeriesRecord } from '../../store/series/record.js';
import { revise } from '../../store/series/revise.js';
import { checkUnpriced, reviewRows, type RowCounts } from '../../store/series/row-review.js';
import { checkSymbol } from '../../store/series/symbol.js';
import type { Store } from '../../store/store.js';
import { sourceOf, type Upload } from '../upload.js';
import { seriesForUpload, type Patch } from './configure.js';
import type { TaskContext } from './index.js';

export interface DailyUpload {
  upload: Upload;
  read: DailyReadOptions;
  /** Creates a series that is missing. */
  creation?: Patch<SeriesOptions>;
  dryRun: boolean;
}

export interface DailyRowsReceipt extends Omit<DailyRows, 'days' | 'memory'>, RowCounts, UploadOutcome {
  symbol: string;
  dataVersion: number;
  from: string;
  to: string;
}

/** Series of one file that are written at a time, so that the store can commit them together. */
const CONCURRENT_WRITES = 32;

function contextOf({ symbol, options, lastFiles }: SeriesRecord): SeriesContext {
  return { symbol, calendar: rulesOf(options).calendar, lastFile: lastFiles?.daily };
}

async function storeRows(
  store: Store,
  symbol: string,
  { days, memory, ...read }: DailyRows,
  { creation, dryRun }: DailyUpload,
): Promise<DailyRowsReceipt> {
  const last = days.date[days.length - 1];
  const [from, to] = [formatDate(days.date[0]), formatDate(last)];
  const { draft, dataVersion, noted } = await revise(store, {
    symbol,
    cause: { kind: 'daily-rows' },
    dryRun,
    create: () => seriesForUpload(symbol, undefined, creation),
    change: (series) => {
      checkUnpriced(series, days);
      if (memory) series.record.lastFiles = { ...series.record.lastFiles, daily: memory };
      return series.putRows(days);
    },
  });
  const { counts, warnings } = reviewRows(draft, days, Date.now(), noted);
  return {
    ...read,
    ...counts,
    ...outcomeOf(noted),
    symbol,
    dataVersion,
    from,
    to,
    warnings: [...read.warnings, ...warnings],
  };
}

export async function putDailyRows(
  { store }: TaskContext,
  request: DailyUpload & { symbol: string },
): Promise<DailyRowsReceipt> {
  const { symbol, upload, read, creation } = request;
  const series = contextOf(seriesForUpload(symbol, await store.record(symbol), creation));
  return storeRows(store, symbol, await readDailyRows(sourceOf(upload), read, series), request);
}

/** The whole file is read, and tried on each series that could refuse it, before any series is written. */
export async function addDailyBook(
  { store }: TaskContext,
  request: DailyUpload,
): Promise<DailyRowsReceipt[]> {
  const priced = new Set<string>();
  const book = await readDailyBook(sourceOf(request.upload), request.read, async (symbol) => {
    checkSymbol(symbol);
    // In a book, `calendar` is for the series that are missing; the others keep their own.
    const record = (await store.record(symbol)) ?? seriesForUpload(symbol, undefined, request.creation);
    if (record.holdings.latestTime !== undefined) priced.add(symbol);
    return contextOf(record);
  });
  for (const rows of book)
    if (priced.has(rows.symbol)) await storeRows(store, rows.symbol, rows, { ...request, dryRun: true });
  return pMap(book, (rows) => storeRows(store, rows.symbol, rows, request), {
    concurrency: CONCURRENT_WRITES,
  });
}

export async function deleteDailyRows(
  { store }: TaskContext,
  { symbol, from, to }: { symbol: string; from: EpochDay; to: EpochDay },
): Promise<DeletionReceipt> {
  const { result, dataVersion, noted } = await revise(store, {
    symbol,
    cause: { kind: 'delete-daily-rows' },
    change: (series) => series.deleteRows(from, to),
  });
  return deletionReceipt(result, dataVersion, noted);
}
