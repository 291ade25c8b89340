import type { Calendar } from '../market/calendar.js';
import type { EpochDay } from '../market/dates.js';
import { firstRowFrom, type MinuteTable } from '../market/minute-table.js';
import { adjustmentFactor, isHole, logReturn, type PreviousDay } from './continuity.js';
import { jumpStatistic, jumpVariation } from './daily-jump-test.js';
import { blankDay, type Day } from './day.js';
import { findSessionRows, gridReturns, jumpGridMinutes, sampleGrid } from './grid.js';
import type { SeriesRules } from './history.js';
import { measureVariation } from './measures.js';
import { noteFrozenPrices, noteSpike } from './quality/evidence.js';
import { measureRange } from './range.js';

export interface MeasuredDay {
  day: Day;
  /** The day's returns on the grid of the intraday jump test. */
  intradayReturns: Float64Array;
}

/** The days that have an in-session price in the table, in order. */
export function tradingDaysIn(minutes: MinuteTable, calendar: Calendar): EpochDay[] {
  const days: EpochDay[] = [];
  for (let row = 0; row < minutes.length;) {
    // Sessions open and close on whole minutes, so a minute's first price is in none that its last is not in.
    const day = calendar.tradingDayAt(minutes.lastTime[row++]);
    if (day === undefined) continue;
    days.push(day);
    const sessions = calendar.sessions(day);
    row = firstRowFrom(minutes, sessions[sessions.length - 1].close + 1);
  }
  return days;
}

/**
 * One day's measures by the rules of docs/data.md; undefined when it has no in-session price.
 * `minutes` holds at least that day's prices.
 */
export function measureDay(
  minutes: MinuteTable,
  date: EpochDay,
  { calendar, options }: SeriesRules,
  previous: PreviousDay | undefined,
): MeasuredDay | undefined {
  const sessions = findSessionRows(minutes, date, calendar);
  const priced = sessions.filter(({ start, end }) => start < end);
  if (priced.length === 0) return undefined;
  const [firstRow, lastRow] = [priced[0].start, priced[priced.length - 1].end - 1];
  const wholeMinute = minutes.firstTime[firstRow] >= priced[0].open;
  const factor = adjustmentFactor(date, options);
  const firstPrice = (wholeMinute ? minutes.firstPrice : minutes.lastPrice)[firstRow] * factor;
  const previousClose = previous && !isHole(previous.date, date, calendar) ? previous.close : undefined;

  const day = blankDay(date);
  day.closeTime = sessions[sessions.length - 1].close;
  day.open = (calendar.roundTheClock ? previousClose : undefined) ?? firstPrice;
  day.close = minutes.lastPrice[lastRow] * factor;
  measureRange(day, minutes, priced, factor);
  day.return = day.intradayReturn = logReturn(day.open, day.close);
  if (previousClose !== undefined) {
    day.overnightReturn = logReturn(previousClose, day.open);
    day.openingGap = logReturn(previousClose, firstPrice);
    if (options.returns === 'close-to-close') day.return += day.overnightReturn;
  }

  const grid = sampleGrid(minutes, sessions, options.samplingMinutes);
  const returns = gridReturns(grid, day.open, factor);
  day.coverage = grid.covered / returns.length;
  measureVariation(day, returns, options.bipower);
  day.jumpStatistic = jumpStatistic(day);
  day.jump = jumpVariation(day, options.jumpConfidence);
  day.continuous = day.rv - day.jump;

  day.firstPriceTime = (wholeMinute ? minutes.firstTime : minutes.lastTime)[firstRow];
  day.lastPriceTime = minutes.lastTime[lastRow];
  noteFrozenPrices(day, returns, sessions, options.samplingMinutes);
  noteSpike(day, minutes, priced, grid, calendar.roundTheClock);

  const jumpStep = jumpGridMinutes(options);
  const intradayReturns =
    jumpStep === options.samplingMinutes
      ? returns
      : gridReturns(sampleGrid(minutes, sessions, jumpStep), day.open, factor);
  return { day, intradayReturns };
}
