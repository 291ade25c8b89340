import { DAY_MS } from '../../engine/market/dates.js';
import type { SeriesOptions } from '../../engine/market/series-options.js';
import type { Warning } from '../../engine/problem.js';
import { assessQuality } from '../../engine/realized/quality/assess.js';
import { advise, configureSeries } from '../../engine/remedy.js';
import { count } from '../../engine/wording.js';
import type { PriceBatch, ReadOptions, SeriesContext } from '../../ingest/contract.js';
import { ColumnCollector } from '../../ingest/read-columns.js';
import { readPriceBook, readPrices } from '../../ingest/read-prices.js';
import type { NotedChange } from '../../store/series/changes/note-change.js';
import {
  deletionReceipt,
  outcomeOf,
  uploadWarnings,
  type DeletionReceipt,
  type UploadOutcome,
} from '../../store/series/changes/receipt.js';
import { clockWarnings } from '../../store/series/clock-warnings.js';
import type { SeriesDraft } from '../../store/series/draft.js';
import { closedDays, rulesOf } from '../../store/series/history.js';
import type { SeriesRecord } from '../../store/series/record.js';
import { revise } from '../../store/series/revise.js';
import { checkSymbol } from '../../store/series/symbol.js';
import type { Store } from '../../store/store.js';
import { sourceOf, type Upload } from '../upload.js';
import { seriesForUpload, type Patch } from './configure.js';
import type { TaskContext } from './index.js';

export interface PriceUpload {
  upload: Upload;
  read: ReadOptions;
  /** Creates a series that is missing. */
  creation?: Patch<SeriesOptions>;
  dryRun: boolean;
}

export type BatchReceipt = Omit<PriceBatch, 'minutes' | 'spacingMinutes' | 'symbol' | 'memory'> &
  UploadOutcome & {
    symbol: string;
    dataVersion: number;
  };

function contextOf(record: SeriesRecord): SeriesContext {
  return {
    calendar: rulesOf(record.options).calendar,
    barMinutes: record.barMinutes,
    saved: record.readOptions,
    lastFile: record.lastFiles?.prices,
  };
}

async function readPairs(upload: Upload, read: ReadOptions, series: SeriesContext): Promise<PriceBatch> {
  const collector = new ColumnCollector(read, series);
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of sourceOf(upload)()) {
    const bytes = Buffer.concat([rest, chunk]);
    const rows = Math.floor(bytes.length / 16);
    const [times, prices] = [new Float64Array(rows), new Float64Array(rows)];
    for (let row = 0; row < rows; row++) {
      times[row] = bytes.readDoubleLE(16 * row);
      prices[row] = bytes.readDoubleLE(16 * row + 8);
    }
    collector.add(times, prices);
    rest = bytes.subarray(16 * rows);
  }
  return collector.finish();
}

function batchWarnings(
  series: SeriesDraft,
  { minutes, spacingMinutes = 0 }: PriceBatch,
  now: number,
  noted: NotedChange,
): Warning[] {
  const { samplingMinutes } = series.record.options;
  const [first, last] = [minutes.firstTime[0], minutes.lastTime[minutes.length - 1]];
  const warnings: Warning[] = [];
  if (spacingMinutes > samplingMinutes) {
    warnings.push({
      code: 'coarse_batch',
      ...advise`These prices are ${spacingMinutes} minutes apart, but the series samples every ${samplingMinutes}, so their days may be thin. To use them, ${configureSeries('samplingMinutes', spacingMinutes)}.`,
    });
  }
  warnings.push(...clockWarnings(series.series, now));
  if (series.shadowedRows > 0) {
    warnings.push({
      code: 'daily_rows_replaced',
      detail: `${count(series.shadowedRows, 'ready-made daily row')} on or after the first full day of prices are kept but not used.`,
    });
  }
  // The day after the batch is included: a split shows in the night that follows the batch's last close.
  const findings = assessQuality(closedDays(series, now), { ...series.rules, record: series.record }).filter(
    ({ date }) => {
      const midnight = Date.parse(date);
      return midnight > first - DAY_MS && midnight < last + DAY_MS;
    },
  );
  return [...warnings, ...uploadWarnings(findings, noted)];
}

async function storeBatch(
  store: Store,
  symbol: string,
  batch: PriceBatch,
  { creation, dryRun }: PriceUpload,
): Promise<BatchReceipt> {
  const { minutes, spacingMinutes = 0, memory, ...read } = batch;
  const { draft, dataVersion, noted } = await revise(store, {
    symbol,
    cause: { kind: 'prices' },
    dryRun,
    create: () => {
      const record = seriesForUpload(symbol, undefined, creation);
      record.options.samplingMinutes =
        creation?.samplingMinutes ?? Math.max(record.options.samplingMinutes, spacingMinutes);
      return record;
    },
    change: (series) => {
      series.record.barMinutes = batch.detected.barMinutes ?? series.record.barMinutes;
      if (memory) series.record.lastFiles = { ...series.record.lastFiles, prices: memory };
      return series.addPrices(minutes);
    },
  });
  return {
    ...read,
    symbol,
    dataVersion,
    ...outcomeOf(noted),
    warnings: [...batch.warnings, ...batchWarnings(draft, batch, Date.now(), noted)],
  };
}

export async function addPrices(
  { store }: TaskContext,
  request: PriceUpload & { symbol: string },
): Promise<BatchReceipt> {
  const { symbol, upload, read, creation } = request;
  const series = { ...contextOf(seriesForUpload(symbol, await store.record(symbol), creation)), symbol };
  const batch = await (upload.layout === 'pairs'
    ? readPairs(upload, read, series)
    : readPrices(sourceOf(upload), read, series));
  return storeBatch(store, symbol, batch, request);
}

/** The whole file is read before any series is written, so a bad row anywhere stores nothing. */
export async function addPriceBook({ store }: TaskContext, request: PriceUpload): Promise<BatchReceipt[]> {
  const batches = await readPriceBook(sourceOf(request.upload), request.read, async (symbol) => {
    checkSymbol(symbol);
    // In a book, `calendar` is for the series that are missing; the others keep their own.
    return contextOf((await store.record(symbol)) ?? seriesForUpload(symbol, undefined, request.creation));
  });
  const receipts: BatchReceipt[] = [];
  for (const batch of batches) receipts.push(await storeBatch(store, batch.symbol ?? '', batch, request));
  return receipts;
}

export async function deletePrices(
  { store }: TaskContext,
  { symbol, from, to }: { symbol: string; from: number; to: number },
): Promise<DeletionReceipt> {
  const { result, dataVersion, noted } = await revise(store, {
    symbol,
    cause: { kind: 'delete-prices' },
    change: (series) => series.deletePrices(from, to),
  });
  return deletionReceipt(result, dataVersion, noted);
}
