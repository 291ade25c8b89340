import type { Warning } from '../../problem.js';
import { advise, configureSeries } from '../../remedy.js';
import type { Calendar } from '../calendar.js';
import { formatDate, type EpochDay } from '../dates.js';
import { yearOf } from './holiday-rules.js';

/** Warns of a day, or of a forecast that ends on it, beyond the calendar's known holidays. */
export function checkExpiry({ holidaysThrough }: Calendar, date: EpochDay): Warning[] {
  if (date <= holidaysThrough) return [];
  const year = yearOf(holidaysThrough) + 1;
  return [
    {
      code: 'calendar_expired',
      ...advise`The calendar's holidays are known through ${formatDate(holidaysThrough)}, and this reaches ${formatDate(date)}. A holiday that it lacks makes the forecast before it too low, and a feed that stops is called stale some days late. Upgrade volcast, or list all the exchange's holidays of ${year}: ${configureSeries('holidays')}.`,
    },
  ];
}
