import { dayTable, type DayTable } from '../../engine/realized/day.js';
import type { SeriesRules } from '../../engine/realized/history.js';
import { MEASURE_FIELDS, MEASURES, type MeasureField } from '../../engine/realized/measure-table.js';
import type { PriceCache } from './price-cache.js';
import type { SeriesRecord } from './record.js';
import { remeasure } from './remeasure.js';

/** The measures that were added to the table after a series' days were stored. */
export function lackingMeasures({ measuresVersion = 1 }: SeriesRecord): MeasureField[] {
  return MEASURE_FIELDS.filter((field) => MEASURES[field].since > measuresVersion);
}

/** A copy of the days with `fields` measured from their prices. Every other value stays as it was stored. */
export async function backfill(
  days: DayTable,
  rows: DayTable,
  fields: readonly MeasureField[],
  prices: PriceCache,
  rules: SeriesRules,
): Promise<DayTable> {
  const measured = await remeasure(prices, days, new Set(days.date), rules, rows);
  const filled = dayTable(days.length, (field) => days[field]);
  for (const field of fields) filled[field] = days.date.map((date) => measured.get(date)?.day[field] ?? NaN);
  return filled;
}
