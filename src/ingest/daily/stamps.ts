// Which trading day a row's stamp stands for. Vendors stamp a day with its midnight in any zone, its open or its close.
import type { Calendar } from '../../engine/market/calendar.js';
import { DAY_MS, type EpochDay, formatDate, HOUR_MS, MINUTE_MS } from '../../engine/market/dates.js';
import { resolveTimeZone, type TimeZone } from '../../engine/market/time-zone.js';
import type { Warning } from '../../engine/problem.js';
import { advise, chooseOption, setOption } from '../../engine/remedy.js';
import { formatClock } from '../cells/times.js';
import type { BarLabel } from '../collect/bars.js';

/** A row's date or time, and the line that it stands on. */
export interface Stamp {
  /** The clock reading as written: in the file's zone, or in UTC where it names none. */
  wall: number;
  /** What that clock is known to be. A `date` has no time of day, and a `local` clock no known zone. */
  clock: 'date' | 'local' | 'utc' | 'zoned';
  /** How far the clock is ahead of UTC. */
  offset: number;
  line: number;
}

export interface StampRules {
  calendar: Calendar;
  /** What the user says that a stamp is, and what the file or the series' last one suggests. */
  given?: BarLabel;
  likely?: BarLabel;
  hasOpens: boolean;
}

export interface Dating {
  dates: Float64Array;
  /** What the stamps were taken for, where they could be either end of a day. */
  label?: BarLabel;
  warning?: Warning;
}

/** One reading of a stamp. An unsure one lies where one day ends and the next begins. */
interface Reading {
  date: EpochDay;
  sure: boolean;
}

const dayOf = (wall: number): EpochDay => Math.floor(wall / DAY_MS);
const timeOfDay = (wall: number): number => wall - dayOf(wall) * DAY_MS;
const endsDay = (wall: number): boolean => timeOfDay(wall) >= DAY_MS - MINUTE_MS;
const isLate = (wall: number): boolean => timeOfDay(wall) >= DAY_MS / 2;
/** A closing price may be stamped this long after the bell. */
const AFTER_CLOSE_MS = 3 * HOUR_MS;

/** Reads each stamp by the hours of the market. */
class MarketClock {
  private readonly zone: TimeZone;
  /** From an ordinary day's open to its close. */
  private readonly span: number;
  private readonly opensOnEve: boolean;

  constructor(
    private readonly rules: StampRules,
    near: EpochDay,
  ) {
    const { calendar } = rules;
    this.zone = resolveTimeZone(calendar.timezone);
    // Of a few days, the longest has ordinary hours.
    let [day, span, opensOnEve] = [near, 0, false];
    for (let tried = 0; tried < 3; tried++) {
      day = calendar.nextTradingDay(day);
      const { open } = calendar.sessions(day)[0];
      span = Math.max(span, calendar.usualClose(day) - open);
      opensOnEve ||= dayOf(open + this.zone.offsetAt(open)) < day;
    }
    [this.span, this.opensOnEve] = [Math.min(span, DAY_MS), opensOnEve];
  }

  read({ wall, clock, offset }: Stamp): Reading {
    const { calendar, hasOpens } = this.rules;
    const written = dayOf(wall);
    if (timeOfDay(wall) === 0 || endsDay(wall)) return { date: written, sure: true };
    const instant = clock === 'local' ? this.zone.toInstant(wall) : wall - offset;
    const local = instant + this.zone.offsetAt(instant);
    const date = dayOf(local);
    if (calendar.roundTheClock && !this.opensOnEve && clock === 'zoned') return { date: written, sure: true };
    if (timeOfDay(local) === 0 || endsDay(local)) return { date, sure: true };
    // A date that was taken for a midnight in UTC and then converted, unless it is an evening's close.
    if (clock === 'zoned' && timeOfDay(instant) === 0)
      return { date: dayOf(instant), sure: dayOf(instant) === written };
    const afterClose = instant - calendar.usualClose(date);
    if (this.opensOnEve) {
      const afterOpen = instant - (calendar.usualClose(date + 1) - this.span);
      if (afterClose < 0 || (afterOpen < 0 && !calendar.roundTheClock)) return { date, sure: true };
      if (!calendar.roundTheClock) return { date: date + 1, sure: afterOpen === 0 };
      // A close that is stamped at one UTC hour all year is an hour late in summer.
      return { date: afterClose > HOUR_MS ? date + 1 : date, sure: false };
    }
    if (calendar.roundTheClock) {
      // A bar goes by its start, and one that starts at an eastern midnight lies mostly in the next UTC day.
      const mayBeMidnight = clock === 'utc' && isLate(wall) && wall % (HOUR_MS / 2) === 0;
      return { date: mayBeMidnight && hasOpens ? written + 1 : date, sure: !mayBeMidnight };
    }
    if (afterClose <= AFTER_CLOSE_MS && (clock !== 'zoned' || afterClose >= -this.span))
      return { date, sure: true };
    return { date: written, sure: clock !== 'utc' || !isLate(wall) };
  }
}

/** How badly dates fit: the rows on days when the market is shut, and twice those that share a date. */
function misfit(dates: Float64Array, calendar: Calendar): number {
  let shut = 0;
  for (const date of dates) if (calendar.sessions(date).length === 0) shut++;
  return shut + 2 * (dates.length - new Set(dates).size);
}

/**
 * The market's hours date most stamps. The days of the week then check that reading: rows from Sunday to Thursday are
 * stamped on the eve of their days, and rows from Tuesday to Saturday on the morning after.
 */
export function dateStamps(stamps: readonly Stamp[], rules: StampRules): Dating {
  const { calendar, given, likely } = rules;
  const written = new Float64Array(stamps.length);
  let timed: Stamp | undefined;
  for (let row = 0; row < stamps.length; row++) {
    const { wall, clock } = stamps[row];
    written[row] = dayOf(wall);
    if (wall !== written[row] * DAY_MS) timed ??= stamps[row];
    else if (given === 'end' && clock !== 'date') written[row]--;
  }
  if (timed === undefined) return { dates: written };

  const market = new MarketClock(rules, dayOf(timed.wall));
  const readings = stamps.map((stamp) => market.read(stamp));
  const isTimed = (row: number): boolean => timeOfDay(stamps[row].wall) !== 0;
  const asStart = written.map((date, row) => (isTimed(row) && isLate(stamps[row].wall) ? date + 1 : date));
  const shifted = [1, -1].map((days) => written.map((date) => date + days));
  const unsure = readings.findIndex(({ sure }) => !sure);
  const label = given ?? likely;
  const byHours = written.map((date, row) => {
    if (!isTimed(row)) return date;
    if (readings[row].sure || label === undefined) return readings[row].date;
    const isEve = isLate(stamps[row].wall);
    return label === 'start' ? date + Number(isEve) : date - Number(!isEve);
  });
  const labelOf = (dates: Float64Array): BarLabel | undefined =>
    unsure < 0 ? undefined : dates[unsure] === asStart[unsure] ? 'start' : 'end';
  if (given !== undefined && unsure >= 0) return { dates: byHours, label: given };

  const own = misfit(byHours, calendar);
  const others = [written, asStart, ...shifted]
    .filter((dates) => dates.some((date, row) => date !== byHours[row]))
    .map((dates) => ({ dates, misfit: misfit(dates, calendar) }))
    .sort((a, b) => a.misfit - b.misfit);
  const best = others.at(0);
  // It takes more than one stray row to overrule the market's hours.
  const overrules =
    best && (unsure < 0 ? best.misfit + 2 <= own && 2 * best.misfit <= own : best.misfit < own);
  const dates = overrules ? best.dates : byHours;
  const isSettled = unsure < 0 ? !overrules : best?.misfit !== own;
  if (isSettled || (unsure >= 0 && likely !== undefined)) return { dates, label: labelOf(dates) };

  const row = unsure >= 0 ? unsure : dates.findIndex((date, at) => date !== byHours[at]);
  const { wall, clock } = stamps[row];
  const stamp = `${formatDate(dayOf(wall))} ${formatClock(timeOfDay(wall)).slice(0, 5)}${clock === 'utc' ? ' UTC' : ''}`;
  const taken = `The row stamped ${stamp} was taken for the trading day ${formatDate(dates[row])}, and the others likewise`;
  const message =
    unsure < 0
      ? advise`${taken}, as that puts them on the market's days. If it is wrong, check the calendar, or send plain dates.`
      : advise`${taken}. If a stamp is its day's open, ${setOption('barLabel', 'start')}; if its close, ${setOption('barLabel', 'end')}; if a local midnight, ${chooseOption('timezone', 'Asia/Tokyo')}.`;
  return { dates, warning: { code: 'date_assumed', ...message } };
}
