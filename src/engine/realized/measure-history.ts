import { allocateMinutes, minuteOf, sliceMinutes, type MinuteTable } from '../market/minute-table.js';
import { Problem } from '../problem.js';
import { quote } from '../wording.js';
import { isThin, tabulateDays } from './day.js';
import type { History, SeriesRules } from './history.js';
import { withCrashesAcrossHoles } from './holes.js';
import { measureDay, tradingDaysIn, type MeasuredDay } from './measure-day.js';

/** Prices in time order, with their instants in epoch milliseconds. */
export interface TimedPrices {
  times: ArrayLike<number>;
  prices: ArrayLike<number>;
}

function checkPrices({ times, prices }: TimedPrices): void {
  const refuse = (detail: string): Problem => new Problem('invalid', 'invalid_prices', detail);
  if (times.length !== prices.length) {
    throw refuse(
      `times has ${times.length} values and prices has ${prices.length}. Give a time for each price.`,
    );
  }
  for (let index = 0; index < times.length; index++) {
    if (!Number.isInteger(times[index]) || (index > 0 && times[index] < times[index - 1])) {
      throw refuse(`times[${index}] is ${quote(times[index])}. Give whole epoch milliseconds, oldest first.`);
    }
    if (!(prices[index] > 0 && prices[index] < Infinity)) {
      throw refuse(`prices[${index}] is ${quote(prices[index])}. A log return needs prices above zero.`);
    }
  }
}

export function tabulateMinutes({ times, prices }: TimedPrices): MinuteTable {
  checkPrices({ times, prices });
  const table = allocateMinutes(times.length);
  let row = -1;
  for (let index = 0; index < times.length; index++) {
    if (row < 0 || minuteOf(times[index]) !== minuteOf(table.lastTime[row])) {
      table.firstTime[++row] = times[index];
      table.firstPrice[row] = prices[index];
    }
    table.lastTime[row] = times[index];
    table.lastPrice[row] = prices[index];
  }
  return sliceMinutes(table, 0, row + 1);
}

/** Every day that has an in-session price, thin ones included. */
export function measureDays(minutes: MinuteTable, series: SeriesRules): MeasuredDay[] {
  const days: MeasuredDay[] = [];
  let previous: MeasuredDay | undefined;
  for (const date of tradingDaysIn(minutes, series.calendar)) {
    const measured = measureDay(minutes, date, series, previous?.day);
    if (measured === undefined) continue;
    days.push(measured);
    if (!isThin(measured.day.coverage)) previous = measured;
  }
  return days;
}

/** What models see of measured days: all but the thin ones. */
export function historyOf(
  measured: readonly MeasuredDay[],
  { options, calendar }: SeriesRules,
): Required<Omit<History, 'whole'>> {
  const full = measured.filter(({ day }) => !isThin(day.coverage));
  const days = tabulateDays(full.map(({ day }) => day));
  return {
    options,
    calendar,
    days: withCrashesAcrossHoles(days, { options, calendar }),
    intradayReturns: full.map(({ intradayReturns }) => intradayReturns),
  };
}

/** From prices to a history without a store. There is no clock here, so the last day counts as closed. */
export function measureHistory(prices: TimedPrices, series: SeriesRules): Required<Omit<History, 'whole'>> {
  return historyOf(measureDays(tabulateMinutes(prices), series), series);
}
