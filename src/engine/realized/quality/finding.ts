import { formatDate, type EpochDay } from '../../market/dates.js';
import { messageOf, type Message } from '../../remedy.js';

/** What each kind of finding is called in a summary, gravest first. */
export const FINDING_NAMES = {
  wrong_calendar: 'doubt about the calendar',
  other_instrument: 'upload that disagreed with the series',
  likely_split: 'likely split',
  likely_roll: 'likely roll or payout',
  doubtful_adjustment: 'doubtful adjustment',
  price_spike: 'price spike',
  extreme_day: 'extreme day',
  frozen_prices: 'run of frozen prices',
  data_hole: 'hole in the data',
  missing_days: 'first of some missing days',
  unfinished_day: 'row sent before its close',
  missing_prices: 'day with hours missing',
  idle_prices: 'day of mostly unchanged prices',
  thin_day: 'thin day',
  calendar_expired: 'day beyond the known holidays',
  unused_price_spike: 'price spike between grid points',
} as const;

export type FindingCode = keyof typeof FINDING_NAMES;

/** A doubt about a day's data. Nothing is repaired: `detail` names the cause and the remedy. */
export interface Finding extends Message {
  code: string;
  /** YYYY-MM-DD */
  date: string;
  /** It was looked into, and so is no warning any more. */
  acknowledged?: true;
  note?: string;
}

export function finding(
  code: FindingCode,
  date: EpochDay,
  describe: (date: string) => string | Message,
): Finding {
  const text = formatDate(date);
  return { code, ...messageOf(describe(text)), date: text };
}

/** A log return as the price's change: "-74.9%". */
export function formatMove(logReturn: number): string {
  const percent = 100 * Math.expm1(logReturn);
  return `${percent > 0 ? '+' : ''}${Number(percent.toPrecision(3))}%`;
}

export function formatShare(share: number): string {
  return `${Math.floor(100 * share + 1e-9)}%`;
}

/** The last few of some dates. */
export function listDates(dates: readonly EpochDay[]): string {
  return `${dates.length > 5 ? 'lately ' : ''}${dates.slice(-5).map(formatDate).join(', ')}`;
}
