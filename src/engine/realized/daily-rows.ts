import { adjustmentFactor, isHoleInRows, logReturn } from './continuity.js';
import { jumpStatistic, jumpVariation } from './daily-jump-test.js';
import { type DayTable } from './day.js';
import { hasNight, type SeriesRules } from './history.js';
import { PRICE_FIELDS } from './measure-table.js';
import { completeRangeVariance } from './range.js';
import { closeTimeOf } from './row-stage.js';
import { tradingDayRows } from './shut-days.js';

/** Gives a column's unknown values. NaN spreads through arithmetic, so what cannot be derived stays unknown. */
function fill(column: Float64Array, derive: (row: number) => number): void {
  for (let row = 0; row < column.length; row++) if (Number.isNaN(column[row])) column[row] = derive(row);
}

/** Fills in the one unknown of total = first + second, where the parts are variances. */
function fillVariances(total: Float64Array, first: Float64Array, second: Float64Array): void {
  fill(total, (row) => first[row] + second[row]);
  fill(first, (row) => Math.max(0, total[row] - second[row]));
  fill(second, (row) => Math.max(0, total[row] - first[row]));
}

function completeReturns(days: DayTable, series: SeriesRules): void {
  const { date, open, close, intradayReturn: session, overnightReturn: night, return: total } = days;
  const sincePreviousClose = (row: number, price: number): number =>
    row > 0 && !isHoleInRows(date[row - 1], date[row], series.calendar)
      ? logReturn(close[row - 1], price)
      : NaN;
  const sessionOnly = series.options.returns === 'open-to-close';

  if (series.calendar.roundTheClock) {
    fill(total, (row) => session[row] + (night[row] || 0));
    fill(total, (row) => sincePreviousClose(row, close[row]));
    fill(night, (row) => (Number.isNaN(total[row]) ? NaN : 0));
    fill(session, (row) => total[row] - night[row]);
  }
  if (sessionOnly) fill(session, (row) => total[row]);
  if (hasNight(series)) fill(session, (row) => total[row] - night[row]);
  fill(session, (row) => logReturn(open[row], close[row]));
  if (hasNight(series)) fill(night, (row) => total[row] - session[row]);
  fill(night, (row) => sincePreviousClose(row, open[row]));
  fill(night, (row) => sincePreviousClose(row, close[row]) - session[row]);
  fill(session, (row) => sincePreviousClose(row, close[row]) - night[row]);
  if (!sessionOnly) {
    fill(total, (row) => session[row] + night[row]);
    fill(total, (row) => sincePreviousClose(row, close[row]));
  }
  fill(total, (row) => session[row]);
}

/**
 * Splits rv by the daily jump test where the row allows it. Without `tq`, the ratio tq/bv² takes its lower bound
 * of 1. Without `intervals`, a row is taken to come from the series' grid.
 */
function completeJumps(days: DayTable, { options, calendar }: SeriesRules): void {
  const { rv, bv, tq, intervals, jump, continuous } = days;
  const gridSteps = Math.ceil(calendar.fullDayMinutes / options.samplingMinutes);
  const testable = (row: number): boolean => !Number.isNaN(rv[row] + bv[row]);
  fill(rv, (row) => continuous[row] + jump[row]);
  fillVariances(rv, days.rsPositive, days.rsNegative);
  fillVariances(rv, continuous, jump);
  fill(days.jumpStatistic, (row) =>
    testable(row)
      ? jumpStatistic({ intervals: intervals[row] || gridSteps, rv: rv[row], bv: bv[row], tq: tq[row] || 0 })
      : NaN,
  );
  fill(jump, (row) =>
    testable(row)
      ? jumpVariation(
          { rv: rv[row], bv: bv[row], jumpStatistic: days.jumpStatistic[row] },
          options.jumpConfidence,
        )
      : NaN,
  );
  fill(continuous, (row) => rv[row] - jump[row]);
}

/**
 * The days that ready-made daily rows stand for, with all that follows from what they give (docs/data.md). Prices take
 * the series' adjustments. Returns and measures stay as given, but for moves carried from shut days. A day depends on no
 * later row.
 */
export function completeDailyRows(given: DayTable, series: SeriesRules): DayTable {
  const { options, calendar } = series;
  const days = tradingDayRows(given, series);
  days.coverage.fill(NaN);
  days.date.forEach((date, row) => {
    const factor = adjustmentFactor(date, options);
    if (factor !== 1) for (const field of PRICE_FIELDS) days[field][row] *= factor;
    days.closeTime[row] = closeTimeOf(date, calendar);
  });
  completeReturns(days, series);
  completeJumps(days, series);
  completeRangeVariance(days, calendar);
  return days;
}
