import { adjustmentFactor, isHoleInRows, logReturn } from './continuity.js';
import { jumpStatistic, jumpVariation } from './daily-jump-test.js';
import { isUnknown, type DayTable } from './day.js';
import { hasNight, type SeriesRules } from './history.js';
import { PRICE_FIELDS } from './measure-table.js';
import { completeRangeVariance } from './range.js';
import { closeTimeOf } from './row-stage.js';
import { tradingDayRows } from './shut-days.js';

/** The columns that are changed here. Most daily rows have few values, so the other thirty are not copied. */
const COMPLETED = [
  'coverage',
  'closeTime',
  ...PRICE_FIELDS,
  'return',
  'intradayReturn',
  'overnightReturn',
  'rangeVariance',
] as const;
const VARIANCES = ['rv', 'rsPositive', 'rsNegative', 'continuous', 'jump', 'jumpStatistic'] as const;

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

function orElse(value: number, otherwise: number): number {
  return Number.isNaN(value) ? otherwise : value;
}

function completeReturns(days: DayTable, series: SeriesRules): void {
  const { date, open, close, intradayReturn, overnightReturn, return: returns } = days;
  const [withNight, sessionOnly] = [hasNight(series), series.options.returns === 'open-to-close'];
  for (let row = 0; row < days.length; row++) {
    const joined = row > 0 && !isHoleInRows(date[row - 1], date[row], series.calendar);
    const closeToClose = joined ? logReturn(close[row - 1], close[row]) : NaN;
    const hasOpen = !Number.isNaN(open[row]);
    let session = intradayReturn[row];
    let night = overnightReturn[row];
    let total = returns[row];
    if (series.calendar.roundTheClock) {
      total = orElse(orElse(total, session + (night || 0)), closeToClose);
      night = orElse(night, Number.isNaN(total) ? NaN : 0);
    }
    if (series.calendar.roundTheClock || withNight) session = orElse(session, total - night);
    if (sessionOnly) session = orElse(session, total);
    if (hasOpen) session = orElse(session, logReturn(open[row], close[row]));
    if (withNight) night = orElse(night, total - session);
    if (hasOpen && joined) night = orElse(night, logReturn(close[row - 1], open[row]));
    night = orElse(night, closeToClose - session);
    session = orElse(session, closeToClose - night);
    if (!sessionOnly) total = orElse(orElse(total, session + night), closeToClose);
    intradayReturn[row] = session;
    overnightReturn[row] = night;
    returns[row] = orElse(total, session);
  }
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
  const hasVariances = ![...new Set([given.rv, given.continuous, given.rsPositive])].every(isUnknown);
  const days = tradingDayRows(given, series, hasVariances ? [...COMPLETED, ...VARIANCES] : COMPLETED);
  days.coverage.fill(NaN);
  for (let row = 0; row < days.length; row++) {
    const date = days.date[row];
    const factor = adjustmentFactor(date, options);
    if (factor !== 1) for (const field of PRICE_FIELDS) days[field][row] *= factor;
    days.closeTime[row] = closeTimeOf(date, calendar);
  }
  completeReturns(days, series);
  if (hasVariances) completeJumps(days, series);
  completeRangeVariance(days, calendar);
  return days;
}
