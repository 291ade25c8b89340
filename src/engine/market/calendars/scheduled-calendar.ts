import type { Calendar, Session } from '../calendar.js';
import { DAY_MS, MINUTE_MS, type EpochDay } from '../dates.js';
import type { TimeZone } from '../time-zone.js';
import type { Schedule } from './schedule.js';
import { DAY_MINUTES } from './session-hours.js';

/** Sessions are kept in pages of consecutive days, since callers walk through dates in order. */
const PAGE_BITS = 9;
const PAGE_DAYS = 2 ** PAGE_BITS;
const MOST_PAGES = 80;
const LAST_DATE: EpochDay = 3_000_000;

type Page = (readonly Session[] | undefined)[];

function countDaysPerYear(daysPerWeek: number, roundTheClock: boolean): number {
  if (daysPerWeek === 7) return 365;
  return Math.round(((roundTheClock ? 260 : 252) * daysPerWeek) / 5);
}

/** Turns a schedule's local hours into instants. */
export class ScheduledCalendar implements Calendar {
  readonly timezone: string;
  readonly roundTheClock: boolean;
  readonly daysPerYear: number;
  readonly fullDayMinutes: number;
  readonly listsHolidays: boolean;
  readonly holidaysFrom: EpochDay;
  readonly holidaysThrough: EpochDay;
  readonly longestUnlistedClosure: number;
  private readonly pages = new Map<number, Page>();
  private page: Page = [];
  private pageNumber = NaN;
  /** Prices come in time order, so most fall in the same session as the one before. */
  private recentSession: Session = { open: 0, close: 0 };
  private recentDay: EpochDay = 0;

  constructor(
    private readonly schedule: Schedule,
    private readonly zone: TimeZone,
  ) {
    this.timezone = zone.name;
    this.fullDayMinutes = schedule.ordinarySessions.reduce(
      (total, { open, close }) => total + close - open,
      0,
    );
    this.roundTheClock = this.fullDayMinutes === DAY_MINUTES;
    this.daysPerYear = countDaysPerYear(schedule.weekdays.size, this.roundTheClock);
    this.listsHolidays = !schedule.rules.anyMarket;
    this.holidaysFrom = schedule.holidaysFrom;
    this.holidaysThrough = schedule.holidaysThrough;
    this.longestUnlistedClosure = schedule.rules.longestClosure ?? 3;
  }

  sessions(day: EpochDay): readonly Session[] {
    if (!Number.isInteger(day)) return [];
    if (day >> PAGE_BITS !== this.pageNumber) this.turnTo(day >> PAGE_BITS);
    return (this.page[day & (PAGE_DAYS - 1)] ??= this.placeDay(day));
  }

  usualClose(day: EpochDay): number {
    const { ordinarySessions } = this.schedule;
    return this.zone.toInstant(
      day * DAY_MS + ordinarySessions[ordinarySessions.length - 1].close * MINUTE_MS,
    );
  }

  nextTradingDay(day: EpochDay): EpochDay {
    for (let next = day + 1; Math.abs(next) < LAST_DATE; next++) {
      if (this.sessions(next).length > 0) return next;
    }
    throw new RangeError(`No trading day follows day ${day}`);
  }

  tradingDayAt(instant: number): EpochDay | undefined {
    if (instant > this.recentSession.open && instant <= this.recentSession.close) return this.recentDay;
    const localDate = Math.floor((instant + this.zone.offsetAt(instant)) / DAY_MS);
    for (let day = localDate - 1; day <= localDate + 1; day++) {
      for (const session of this.sessions(day)) {
        if (instant < session.open || instant > session.close) continue;
        this.recentSession = session;
        this.recentDay = day;
        return day;
      }
    }
    return undefined;
  }

  private turnTo(pageNumber: number): void {
    if (this.pages.size >= MOST_PAGES) this.pages.clear();
    this.pageNumber = pageNumber;
    this.page = this.pages.get(pageNumber) ?? new Array<undefined>(PAGE_DAYS).fill(undefined);
    this.pages.set(pageNumber, this.page);
  }

  private placeDay(day: EpochDay): Session[] {
    const instant = (minutes: number): number => this.zone.toInstant(day * DAY_MS + minutes * MINUTE_MS);
    return this.schedule
      .sessionsOn(day)
      .map(({ open, close }) => ({ open: instant(open), close: instant(close) }))
      .filter(({ open, close }) => open < close); // a clock change can swallow a session
  }
}
