// A daily row in place of a day that the intraday feed missed or left thin.
import { adjustmentFactor, type PreviousDay } from './continuity.js';
import { completeDailyRows } from './daily-rows.js';
import { blankDay, dayAt, tabulateDays, type Day } from './day.js';
import type { SeriesRules } from './history.js';
import { PRICE_FIELDS } from './measure-table.js';

/**
 * The day that the row stands for, joined to the day before; undefined if it is no day. The next day starts from its
 * close, so that its move counts once. A row with a return alone gets the close that follows from it.
 */
export function dayFromGapRow(
  row: Day,
  previous: PreviousDay | undefined,
  { calendar, options }: SeriesRules,
): Day | undefined {
  const [adjusted, factor] = [{ ...row }, adjustmentFactor(row.date, options)];
  for (const field of PRICE_FIELDS) adjusted[field] *= factor;
  const days = completeDailyRows(
    tabulateDays([...(previous ? [{ ...blankDay(previous.date), close: previous.close }] : []), adjusted]),
    { calendar, options: { ...options, adjustments: [] } },
  );
  if (days.date.at(-1) !== row.date) return undefined;
  const day = dayAt(days, days.length - 1);
  const spansNight = calendar.roundTheClock || options.returns === 'close-to-close';
  if (previous && Number.isNaN(day.close))
    day.close = previous.close * Math.exp(spansNight ? day.return : day.overnightReturn + day.intradayReturn);
  return day;
}
