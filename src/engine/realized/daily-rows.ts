import { adjustmentFactor, isHole, logReturn } from './continuity.js';
import { jumpStatistic, jumpVariation } from './daily-jump-test.js';
import { dayAt, tabulateDays, type Day, type DayTable } from './day.js';
import { hasNight, type SeriesRules } from './history.js';

type Field = keyof Day;

function fill(day: Day, field: Field, value: number): void {
  if (Number.isNaN(day[field])) day[field] = value;
}

/** Fills in the one unknown of total = first + second, where the parts are variances. */
function fillVariances(day: Day, total: Field, first: Field, second: Field): void {
  fill(day, total, day[first] + day[second]);
  fill(day, first, Math.max(0, day[total] - day[second]));
  fill(day, second, Math.max(0, day[total] - day[first]));
}

/** `previousClose` is NaN on the first day and after a hole. */
function completeReturns(day: Day, previousClose: number, series: SeriesRules): void {
  const closeToClose = logReturn(previousClose, day.close);
  fill(day, 'intradayReturn', logReturn(day.open, day.close));
  if (series.options.returns === 'open-to-close') {
    fill(day, 'overnightReturn', logReturn(previousClose, day.open));
    fill(day, 'overnightReturn', closeToClose - day.intradayReturn);
    fill(day, 'return', day.intradayReturn);
    fill(day, 'intradayReturn', day.return);
    return;
  }
  fill(day, 'return', day.intradayReturn + day.overnightReturn);
  fill(day, 'return', closeToClose);
  if (hasNight(series)) {
    fill(day, 'overnightReturn', day.return - day.intradayReturn);
    fill(day, 'overnightReturn', logReturn(previousClose, day.open));
  } else if (Number.isNaN(day.overnightReturn) && !Number.isNaN(day.return)) {
    day.overnightReturn = 0;
    day.intradayReturn = day.return;
  }
  fill(day, 'intradayReturn', day.return - day.overnightReturn);
  fill(day, 'return', day.intradayReturn + day.overnightReturn);
  fill(day, 'return', day.intradayReturn);
}

/**
 * Splits rv by the daily jump test where the row allows it. Without `tq`, the ratio tq/bv² takes its lower bound
 * of 1. Without `intervals`, a row is taken to come from the series' grid.
 */
function completeJump(day: Day, { options, calendar }: SeriesRules): void {
  fillVariances(day, 'rv', 'rsPositive', 'rsNegative');
  fillVariances(day, 'rv', 'continuous', 'jump');
  const { rv, bv } = day;
  if (Number.isNaN(rv + bv)) return;
  const intervals = day.intervals || Math.ceil(calendar.fullDayMinutes / options.samplingMinutes);
  fill(day, 'jumpStatistic', jumpStatistic({ intervals, rv, bv, tq: day.tq || 0 }));
  fill(day, 'jump', jumpVariation(day, options.jumpConfidence));
  fill(day, 'continuous', rv - day.jump);
}

/**
 * Ready-made daily rows with all that follows from what they give (docs/data.md). Given returns and measures are
 * never changed; `open` and `close` take the series' adjustments. A row depends on no later one.
 */
export function completeDailyRows(given: DayTable, series: SeriesRules): DayTable {
  const { options, calendar } = series;
  const days: Day[] = [];
  for (let row = 0; row < given.length; row++) {
    const day = dayAt(given, row);
    const previous = days.at(-1);
    const factor = adjustmentFactor(day.date, options);
    day.open *= factor;
    day.close *= factor;
    day.coverage = NaN;
    day.closeTime = calendar.sessions(day.date).at(-1)?.close ?? calendar.usualClose(day.date);
    completeReturns(
      day,
      previous && !isHole(previous.date, day.date, calendar) ? previous.close : NaN,
      series,
    );
    completeJump(day, series);
    days.push(day);
  }
  return tabulateDays(days);
}
