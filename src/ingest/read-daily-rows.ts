import { parseDate } from '../engine/market/dates.js';
import { blankDay, MEASURE_FIELDS, tabulateDays } from '../engine/realized/day.js';
import { quote } from '../engine/wording.js';
import { BadRows } from './bad-rows.js';
import type { ByteSource, DailyReadOptions, DailyRows } from './contract.js';
import { plainRows } from './read-prices.js';

/** Reads ready-made daily rows. */
export async function readDailyRows(source: ByteSource, options: DailyReadOptions): Promise<DailyRows> {
  const rows = await plainRows(source);
  const badRows = new BadRows(options.onError, 'Row');
  const fields = MEASURE_FIELDS.filter((field) => rows.some((row) => field in row));
  const days = rows.flatMap((row, index) => {
    const date = parseDate(String(row.date));
    if (date === undefined) {
      badRows.report(index + 1, { code: 'bad_date', detail: `${quote(row.date)} is not a date.` });
      return [];
    }
    const day = blankDay(date);
    for (const field of fields) day[field] = parseFloat(String(row[field]));
    return [day];
  });
  if (days.length === 0) throw badRows.nothingRead();
  return {
    days: tabulateDays(days.sort((a, b) => a.date - b.date)),
    accepted: days.length,
    skipped: badRows.skipped,
    columns: ['date', ...fields],
    ignoredColumns: [],
    warnings: badRows.warnings(),
  };
}
