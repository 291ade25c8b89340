import { absentDays } from '../market/absent-days.js';
import type { Calendar } from '../market/calendar.js';
import { formatDate, type EpochDay } from '../market/dates.js';
import type { SeriesOptions } from '../market/series-options.js';

/** The last earlier day that is not thin, with its adjusted close. */
export interface PreviousDay {
  date: EpochDay;
  close: number;
}

/** Whether two final days lie so far apart that data is missing, and no return joins them. */
export function isHole(earlier: EpochDay, later: EpochDay, calendar: Calendar): boolean {
  return later - earlier > (calendar.roundTheClock ? 4 : 14);
}

/** Daily rows are also joined across three absent trading days: a central bank fixes no rate over Easter. */
export function isHoleInRows(earlier: EpochDay, later: EpochDay, calendar: Calendar): boolean {
  return isHole(earlier, later, calendar) && absentDays([earlier, later], calendar).length > 3;
}

/** What a day's prices are multiplied by: the product of the factors of all later adjustments. */
export function adjustmentFactor(date: EpochDay, { adjustments = [] }: SeriesOptions): number {
  if (adjustments.length === 0) return 1;
  const text = formatDate(date);
  let product = 1;
  for (const adjustment of adjustments) if (text < adjustment.date) product *= adjustment.factor;
  return product;
}

/** The log of the ratio keeps the digits of a small move, but the ratio of absurd prices can overflow. */
export function logReturn(from: number, to: number): number {
  const ratio = to / from;
  return ratio > 0 && ratio < Infinity ? Math.log(ratio) : Math.log(to) - Math.log(from);
}
