import { dayMovedBy, readAnnouncements } from '../../../market/announcements.js';
import { type EpochDay, formatDate, weekdayOf } from '../../../market/dates.js';
import { firstAtLeast } from '../../../numerics/selection.js';
import { maximum, mean, minimum, sum } from '../../../numerics/statistics.js';
import { Problem, type Warning } from '../../../problem.js';
import type { History } from '../../../realized/history.js';
import { quote } from '../../../wording.js';
import type { Columns, Estimator } from '../../estimator.js';

/** A covariate of the hazard (Andersen, Bollerslev and Huang 2007, 18). */
export type CalendarTerm =
  | { weekday: number }
  /** log(1 + days to the next announcement), and `usual` on dates that the list does not cover. */
  | { announcement: string; usual: number };

const WEEKDAY_NAMES = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const FRIDAY = 5;
/** A weekday that is rarer than this in the window, such as a one-off Saturday, gets no term. */
const LEAST_DAYS = 20;

class Schedule {
  private readonly dates: Float64Array;
  private readonly firstInterval: number;

  constructor({ options, calendar }: History, name: string) {
    const listed = Object.entries(options.announcements ?? {}).find(([key]) => key === name)?.[1] ?? [];
    this.dates = Float64Array.from(readAnnouncements(name, listed), (announcement) =>
      announcement.timing === 'in-session' ? announcement.date : dayMovedBy(announcement, calendar),
    ).sort();
    this.firstInterval = this.dates.length > 1 ? this.dates[1] - this.dates[0] : 0;
  }

  /** NaN after the list's end, and more than one interval before its start. */
  logWait(date: EpochDay): number {
    const next = firstAtLeast(this.dates, date);
    const wait = this.dates[next] - date;
    return next === 0 && wait > this.firstInterval ? NaN : Math.log1p(wait);
  }
}

export function weekdayTerms({ days }: History): { terms: CalendarTerm[]; columns: Columns } {
  const dummies = WEEKDAY_NAMES.map((_, weekday) =>
    days.date.map((date) => Number(weekdayOf(date) === weekday)),
  );
  const traded = [1, 2, 3, 4, 5, 6, 0].filter((weekday) => sum(dummies[weekday]) >= LEAST_DAYS);
  const reference = traded.includes(FRIDAY) ? FRIDAY : traded.at(-1);
  const kept = traded.filter((weekday) => weekday !== reference);
  return {
    terms: kept.map((weekday) => ({ weekday })),
    columns: Object.fromEntries(kept.map((weekday) => [`delta${WEEKDAY_NAMES[weekday]}`, dummies[weekday]])),
  };
}

export function announcementTerms(
  window: History,
  estimator: Estimator,
): { terms: CalendarTerm[]; columns: Columns } {
  const names = Object.keys(window.options.announcements ?? {}).sort();
  if (names.length === 0) {
    const detail =
      'The option announcements needs lists of dates on the series, which has none. Add them to the series, as in ' +
      '{"announcements": {"cpi": ["2024-01-11", "2024-02-13"]}}, or leave the option out.';
    throw new Problem('unprocessable', 'missing_field', detail);
  }
  const terms: CalendarTerm[] = [];
  const columns: Columns = {};
  for (const name of names) {
    const schedule = new Schedule(window, name);
    const waits = window.days.date.map((date) => schedule.logWait(date));
    const known = waits.filter((wait) => !Number.isNaN(wait));
    if (known.length < waits.length / 4 || minimum(known) === maximum(known)) {
      const detail = `The announcements ${quote(name)} cover too little of the window, or every day of it, so the hazard leaves them out.`;
      estimator.warn('simpler_form', detail);
      continue;
    }
    const usual = mean(known);
    terms.push({ announcement: name, usual });
    columns[`delta(${name})`] = waits.map((wait) => (Number.isNaN(wait) ? usual : wait));
  }
  return { terms, columns };
}

/** δ′z for any date. Paths ask for the same few dates again and again, so each is worked out once. */
export class CalendarEffects {
  private readonly schedules: (Schedule | undefined)[];
  private readonly known = new Map<EpochDay, { effect: number; warning?: Warning }>();

  constructor(
    private readonly terms: readonly CalendarTerm[],
    private readonly coefficients: readonly number[],
    history: History,
  ) {
    this.schedules = terms.map((term) =>
      'announcement' in term ? new Schedule(history, term.announcement) : undefined,
    );
  }

  on(date: EpochDay): { effect: number; warning?: Warning } {
    if (this.coefficients.length === 0) return NO_EFFECT;
    let result = this.known.get(date);
    if (!result) this.known.set(date, (result = this.workOut(date)));
    return result;
  }

  private workOut(date: EpochDay): { effect: number; warning?: Warning } {
    let warning: Warning | undefined;
    const values = this.terms.map((term, j) => {
      if ('weekday' in term) return Number(weekdayOf(date) === term.weekday);
      const wait = this.schedules[j]?.logWait(date) ?? NaN;
      if (!Number.isNaN(wait)) return wait;
      const detail = `The announcements ${quote(term.announcement)} do not cover ${formatDate(date)}, so their average effect is used. Add the coming dates to the series.`;
      warning = { code: 'announcements_missing', detail };
      return term.usual;
    });
    return { effect: sum(values.map((value, j) => value * this.coefficients[j])), warning };
  }
}

const NO_EFFECT = { effect: 0, warning: undefined };
