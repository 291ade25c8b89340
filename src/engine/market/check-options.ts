import { Problem } from '../problem.js';
import { advise, optionName, readAs } from '../remedy.js';
import { count, quote } from '../wording.js';
import { readAnnouncements } from './announcements.js';
import { createCalendar } from './calendars/create.js';
import { readDate } from './dates.js';
import type { Adjustment, SeriesOptions } from './series-options.js';

/** Beyond this, adjusted prices would lose their meaning long before they overflow. */
const LARGEST_TOTAL_FACTOR = 1e30;

function checkAdjustments(adjustments: readonly Adjustment[]): void {
  const refuse = (detail: string): Problem => new Problem('invalid', 'invalid_adjustment', detail);
  const seen = new Set<string>();
  let totalLogFactor = 0;
  for (const { date, factor } of adjustments) {
    readDate(date, 'adjustments');
    if (!(factor > 0 && factor < Infinity)) {
      throw refuse(
        `The adjustment for ${date} has the factor ${quote(factor)}. Earlier prices are multiplied by it, so it ` +
          'must be above zero: 0.25 for a 4-for-1 split, 10 for a 1-for-10 reverse split.',
      );
    }
    if (seen.has(`${date} ${factor}`)) {
      throw refuse(
        `adjustments lists the factor ${factor} twice for ${date}, which would apply it twice. Keep one.`,
      );
    }
    seen.add(`${date} ${factor}`);
    totalLogFactor += Math.abs(Math.log(factor));
    if (totalLogFactor > Math.log(LARGEST_TOTAL_FACTOR)) {
      throw refuse(
        `With the factor ${factor} for ${date}, the adjustments rescale prices by more than ${LARGEST_TOTAL_FACTOR}. ` +
          'Give each event its own ratio of the new price to the old, not a running product.',
      );
    }
  }
}

/** Throws a Problem that names cause and remedy, unless the options can turn prices into days. */
export function checkSeriesOptions(options: SeriesOptions): void {
  const { samplingMinutes, jumpConfidence, adjustments = [], announcements = {} } = options;
  const { fullDayMinutes } = createCalendar(options);
  if (!Number.isInteger(samplingMinutes) || samplingMinutes < 1 || samplingMinutes > fullDayMinutes) {
    throw new Problem(
      'invalid',
      'invalid_sampling',
      advise`${optionName('samplingMinutes')} is ${quote(samplingMinutes)}, and a trading day has ${count(fullDayMinutes, 'minute')}. Give a whole number of minutes that fits in a day; 5 is usual. For daily data, ${readAs('daily')}.`,
    );
  }
  if (!(jumpConfidence >= 0.5 && jumpConfidence < 1)) {
    const message = advise`${optionName('jumpConfidence')} is ${quote(jumpConfidence)}. Give a probability from 0.5 up to but not including 1, such as 0.99.`;
    throw new Problem('invalid', 'invalid_jump_confidence', message);
  }
  checkAdjustments(adjustments);
  for (const [name, list] of Object.entries(announcements)) readAnnouncements(name, list);
}
