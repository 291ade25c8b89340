import { Problem } from '../../problem.js';
import { advise, optionName } from '../../remedy.js';
import { nearestName, quote, suggestName } from '../../wording.js';
import type { Calendar } from '../calendar.js';
import { formatDate } from '../dates.js';
import { WEEKDAYS, type CalendarOptions } from '../series-options.js';
import { resolveTimeZone } from '../time-zone.js';
import { COMMON_NAMES, PRESETS } from './presets.js';
import type { CalendarRules } from './rules.js';
import { Schedule } from './schedule.js';
import { ScheduledCalendar } from './scheduled-calendar.js';

export const CALENDAR_NAMES: readonly string[] = [...PRESETS.keys()];

const OWN_HOURS = '{"timezone":"Europe/Paris","sessions":[{"open":"09:00","close":"17:30"}]}';
const CHOICES = advise`Set ${optionName('calendar')} to one of ${CALENDAR_NAMES.join(', ')}, or ${{ action: 'give-hours', example: OWN_HOURS }}.`;
const MOST_CACHED_CALENDARS = 64;

function presetRules(name: string, options: CalendarOptions): CalendarRules {
  const rules = PRESETS.get(name);
  if (rules === undefined) {
    const upper = name.toUpperCase();
    const meant = CALENDAR_NAMES.find((preset) => COMMON_NAMES[preset]?.includes(upper));
    const nearest = meant ?? nearestName(name, CALENDAR_NAMES);
    const guess = nearest === undefined ? '' : `Did you mean "${nearest}"? `;
    throw new Problem(
      'invalid',
      'unknown_calendar',
      advise`There is no calendar ${quote(name)}. ${guess}${CHOICES}`,
    );
  }
  const clashes = (['timezone', 'sessions', 'weekdays'] as const).filter(
    (option) => options[option] !== undefined && options[option] !== rules.timezone,
  );
  if (clashes.length > 0) {
    throw new Problem(
      'invalid',
      'conflicting_calendar',
      `The calendar ${name} has its own zone (${rules.timezone}), hours and weekdays, so it cannot be combined with ` +
        `${clashes.join(' and ')}. Set ${clashes.join(' and ')} to null, or set calendar to null for hours of your own. ` +
        "The zone in which a file's times are written is the timezone option of its upload.",
    );
  }
  return rules;
}

function ownRules({ timezone, sessions, weekdays }: CalendarOptions): CalendarRules {
  if (timezone === undefined || sessions === undefined) {
    const cause =
      timezone === undefined && sessions === undefined
        ? 'A series needs trading hours.'
        : `A calendar of your own needs ${timezone === undefined ? 'timezone' : 'sessions'} too.`;
    throw new Problem('invalid', 'missing_calendar', advise`${cause} ${CHOICES}`);
  }
  if (weekdays?.length === 0) {
    const detail =
      'weekdays is empty, so the market never trades. List its days, or leave it out for Monday to Friday.';
    throw new Problem('invalid', 'invalid_weekdays', detail);
  }
  const unknown = weekdays?.find((name) => !WEEKDAYS.includes(name));
  if (unknown !== undefined) {
    throw new Problem(
      'invalid',
      'invalid_weekdays',
      `weekdays has ${quote(unknown)}. ${suggestName(unknown, WEEKDAYS)}`,
    );
  }
  return { timezone, sessions, weekdays };
}

function checkExtraDays(schedule: Schedule, calendar: Calendar): void {
  for (const extraDay of schedule.extraDays.keys()) {
    for (const day of [extraDay, extraDay + 1]) {
      const [earlier, later] = [calendar.sessions(day - 1).at(-1), calendar.sessions(day).at(0)];
      if (earlier === undefined || later === undefined || earlier.close <= later.open) continue;
      throw new Problem(
        'invalid',
        'invalid_sessions',
        `With extraDays, ${formatDate(day)} opens before ${formatDate(day - 1)} has closed. ` +
          `Shorten the sessions of ${formatDate(extraDay)}.`,
      );
    }
  }
}

const calendars = new Map<string, Calendar>();

/** The calendar that the options describe. Throws a Problem when they describe none. */
export function createCalendar(options: CalendarOptions): Calendar {
  const { calendar: name, timezone, sessions, weekdays, holidays, earlyCloses, extraDays } = options;
  const key = JSON.stringify([name, timezone, sessions, weekdays, holidays, earlyCloses, extraDays]);
  let calendar = calendars.get(key);
  if (calendar === undefined) {
    const rules = name === undefined ? ownRules(options) : presetRules(name, options);
    const schedule = new Schedule(rules, options);
    calendar = new ScheduledCalendar(schedule, resolveTimeZone(rules.timezone));
    checkExtraDays(schedule, calendar);
    if (calendars.size >= MOST_CACHED_CALENDARS) calendars.clear();
    calendars.set(key, calendar);
  }
  return calendar;
}
