import { formatDate, type EpochDay } from '../../engine/market/dates.js';
import type { SeriesOptions } from '../../engine/market/series-options.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { readDailyRows } from '../../ingest/read-daily-rows.js';
import { revise } from '../../store/series/revise.js';
import { reviewRows } from '../../store/series/row-review.js';
import { sourceOf, type Upload } from '../upload.js';
import { seriesForUpload, type Patch } from './configure.js';
import type { TaskContext } from './index.js';

export interface DailyRowsUpload {
  symbol: string;
  upload: Upload;
  read: Parameters<typeof readDailyRows>[1];
  creation?: Patch<SeriesOptions>;
  dryRun: boolean;
}

export interface DailyRowsReceipt {
  symbol: string;
  accepted: number;
  skipped: number;
  dataVersion: number;
  from: string;
  to: string;
  columns: string[];
  ignoredColumns: string[];
  warnings: Warning[];
}

export async function putDailyRows(
  { store }: TaskContext,
  { symbol, upload, read, creation, dryRun }: DailyRowsUpload,
): Promise<DailyRowsReceipt> {
  seriesForUpload(symbol, await store.record(symbol), creation);
  const { days, accepted, skipped, columns, ignoredColumns, warnings } = await readDailyRows(
    sourceOf(upload),
    read,
    symbol,
  );
  const last = days.date[days.length - 1];
  const [from, to] = [formatDate(days.date[0]), formatDate(last)];
  const { draft, dataVersion } = await revise(store, {
    symbol,
    dryRun,
    create: () => seriesForUpload(symbol, undefined, creation),
    change: (series) => {
      if (last >= series.firstPricedDate) {
        throw new Problem(
          'conflict',
          'days_have_prices',
          `From ${formatDate(series.firstPricedDate)} on, the days of ${quote(symbol)} come from its intraday prices, and these rows run to ${to}. ` +
            'Send only earlier rows, or put them in a series of their own.',
        );
      }
      series.putRows(days);
    },
  });
  const review = reviewRows(draft, days, Date.now());
  return {
    symbol,
    accepted,
    skipped,
    dataVersion,
    from,
    to,
    columns,
    ignoredColumns,
    warnings: [...warnings, ...review.warnings],
  };
}

export async function deleteDailyRows(
  { store }: TaskContext,
  { symbol, from, to }: { symbol: string; from: EpochDay; to: EpochDay },
): Promise<{ deleted: number; dataVersion: number }> {
  const { result, dataVersion } = await revise(store, {
    symbol,
    change: (series) => series.deleteRows(from, to),
  });
  return { deleted: result, dataVersion };
}
