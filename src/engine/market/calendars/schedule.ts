import { Problem } from '../../problem.js';
import { quote } from '../../wording.js';
import { formatDate, readDate, weekdayOf, type EpochDay } from '../dates.js';
import { WEEKDAYS, type CalendarOptions } from '../series-options.js';
import { dateOf, yearOf } from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';
import { closeEarly, placeSessions, readClockTime, type LocalSession } from './session-hours.js';

interface Year {
  holidays: Set<EpochDay>;
  earlyCloses: Map<EpochDay, number>;
  otherHours: Map<EpochDay, LocalSession[]>;
}

function setOnce<Value>(map: Map<EpochDay, Value>, day: EpochDay, value: Value, option: string): void {
  if (map.has(day) && JSON.stringify(map.get(day)) !== JSON.stringify(value)) {
    const detail = `${option} gives different hours twice for ${formatDate(day)}. Keep one entry.`;
    throw new Problem('invalid', 'conflicting_dates', detail);
  }
  map.set(day, value);
}

/** Each date's local trading hours: a calendar's rules, overruled by the user's own dates. */
export class Schedule {
  readonly ordinarySessions: readonly LocalSession[];
  readonly weekdays: ReadonlySet<number>;
  readonly extraDays = new Map<EpochDay, readonly LocalSession[]>();
  readonly holidaysFrom: EpochDay;
  readonly holidaysThrough: EpochDay;
  private readonly formerSessions: { before: EpochDay; sessions: LocalSession[] }[];
  private readonly holidays: Set<EpochDay>;
  private readonly earlyCloses = new Map<EpochDay, number>();
  private readonly years = new Map<number, Year>();

  constructor(
    readonly rules: CalendarRules,
    { holidays = [], earlyCloses = [], extraDays = [] }: CalendarOptions,
  ) {
    this.ordinarySessions = placeSessions(rules.sessions, 'sessions');
    this.weekdays = new Set((rules.weekdays ?? WEEKDAYS.slice(1, 6)).map((name) => WEEKDAYS.indexOf(name)));
    this.formerSessions = (rules.formerSessions ?? []).map(({ before, sessions }) => ({
      before: readDate(before, 'formerSessions'),
      sessions: placeSessions(sessions, 'formerSessions'),
    }));
    this.holidays = new Set(holidays.map((date) => readDate(date, 'holidays')));
    const [first, last] = rules.years ?? [];
    const listedYears = new Set([...this.holidays].map(yearOf));
    // A user who lists holidays in the year after the preset's last has taken that year on, and so forth.
    let through = last;
    while (through !== undefined && listedYears.has(through + 1)) through++;
    this.holidaysFrom = first === undefined ? -Infinity : dateOf(first, 1, 1);
    this.holidaysThrough = through === undefined ? Infinity : dateOf(through, 12, 31);
    for (const { date, sessions } of extraDays) {
      const day = readDate(date, 'extraDays');
      if (this.holidays.has(day)) {
        const detail = `${date} is in both holidays and extraDays. Remove it from one of them.`;
        throw new Problem('invalid', 'conflicting_dates', detail);
      }
      const placed = sessions && placeSessions(sessions, `The sessions of extraDays for ${date}`);
      setOnce(this.extraDays, day, placed ?? this.usualSessions(day), 'extraDays');
    }
    for (const { date, close } of earlyCloses) this.addEarlyClose(readDate(date, 'earlyCloses'), close);
  }

  sessionsOn(day: EpochDay): readonly LocalSession[] {
    let sessions = this.extraDays.get(day);
    let close = this.earlyCloses.get(day);
    if (sessions === undefined) {
      const year = this.exceptionsOf(yearOf(day));
      if (!this.weekdays.has(weekdayOf(day)) || this.holidays.has(day) || year.holidays.has(day)) return [];
      sessions = year.otherHours.get(day) ?? this.usualSessions(day);
      close ??= year.earlyCloses.get(day);
    }
    return close === undefined ? sessions : closeEarly(sessions, close);
  }

  private usualSessions(day: EpochDay): readonly LocalSession[] {
    return this.formerSessions.find(({ before }) => day < before)?.sessions ?? this.ordinarySessions;
  }

  private addEarlyClose(day: EpochDay, time: string): void {
    const close = readClockTime(time, 'earlyCloses');
    const sessions = this.extraDays.get(day) ?? this.usualSessions(day);
    if (close <= sessions[0].open || close > sessions[sessions.length - 1].close) {
      throw new Problem(
        'invalid',
        'invalid_early_close',
        `earlyCloses ends ${formatDate(day)} at ${quote(time)}, outside that day's hours. Give a local time ` +
          'between the open and the usual close; use holidays for a day without trading, and extraDays for other hours.',
      );
    }
    setOnce(this.earlyCloses, day, close, 'earlyCloses');
  }

  private exceptionsOf(year: number): Year {
    let known = this.years.get(year);
    if (known === undefined) {
      const { holidays = [], earlyCloses = {}, otherHours = {} } = this.rules.exceptions?.(year) ?? {};
      known = { holidays: new Set(holidays), earlyCloses: new Map(), otherHours: new Map() };
      for (const [span, days] of Object.entries(otherHours)) {
        for (const day of days) known.otherHours.set(day, placeSessions(hours(span), 'otherHours'));
      }
      for (const [time, days] of Object.entries(earlyCloses)) {
        for (const day of days) known.earlyCloses.set(day, readClockTime(time, 'earlyCloses'));
      }
      this.years.set(year, known);
    }
    return known;
  }
}
