import type { Calendar } from '../market/calendar.js';
import { type EpochDay, formatDate, weekdayOf } from '../market/dates.js';
import { usuallyTrades } from '../market/usual-days.js';
import { firstAtLeast } from '../numerics/selection.js';
import { Problem } from '../problem.js';
import type { Member } from './portfolio.js';

/** A member with its own final days, of which it has at least one. */
export interface MemberDays extends Member {
  calendar: Calendar;
  days: Record<'date' | 'return' | 'close', Float64Array>;
}

const [SUNDAY, SATURDAY] = [0, 6];

/**
 * The members' returns as a portfolio books them. Its days are the dates on which any held series has a final day,
 * from the first date by which every member has had one. A member's return on such a day is the sum of its own since
 * the day before, so its holiday is a zero and a coin's weekend falls on Monday.
 */
export class JointDays {
  readonly dates: Float64Array;
  /** These two have a column for each member: its log returns, and its own last row by each date. */
  readonly returns: Float64Array[] = [];
  readonly ownRows: Int32Array[] = [];
  private readonly heldCalendars: Calendar[];
  private readonly shutWeekdays: number[];

  constructor(readonly members: readonly MemberDays[]) {
    const held = members.filter((member) => member.held);
    const first = Math.max(...members.map(({ days }) => days.date[0]));
    const last = Math.max(first, ...held.map(({ days }) => days.date[days.date.length - 1]));
    this.heldCalendars = [...new Set(held.map(({ calendar }) => calendar))];
    this.shutWeekdays = [SATURDAY, SUNDAY].filter(
      (weekday) => !this.heldCalendars.every((calendar) => usuallyTrades(calendar, weekday, last)),
    );
    const traded = new Uint8Array(last + 1 - first);
    for (const { days } of held)
      for (let row = firstAtLeast(days.date, first); row < days.date.length; row++)
        traded[days.date[row] - first] = 1;
    const dates: EpochDay[] = [];
    for (let date = first; date <= last; date++)
      if (traded[date - first] && this.counts(date)) dates.push(date);
    if (dates.length === 0) {
      const detail = `The members have no day in common: the last of them begins on ${formatDate(first)}, and no held series goes on until then. Send more history.`;
      throw new Problem('unprocessable', 'not_enough_days', detail);
    }
    this.dates = Float64Array.from(dates);
    for (const member of members) this.book(member);
  }

  /** Each member's last close by that day. It is NaN for a series of returns alone. */
  closes(row: number): number[] {
    return this.members.map(({ days }, member) => days.close[this.ownRows[member][row]]);
  }

  /** Each member's log return over the days from `firstRow` to `lastRow`. */
  totalReturns(firstRow: number, lastRow: number): number[] {
    return this.returns.map((column) => {
      let total = 0;
      for (let row = firstRow; row <= lastRow; row++) total += column[row];
      return total;
    });
  }

  /** The first day after `date` on which a held market trades. */
  nextTradingDay(date: EpochDay): EpochDay {
    const next = Math.min(...this.heldCalendars.map((calendar) => calendar.nextTradingDay(date)));
    return this.counts(next) ? next : this.nextTradingDay(next);
  }

  /** The hours between the first and the last of the members' usual closes on that day. */
  hoursBetweenCloses(row: number): number {
    const calendars = new Set(this.members.map(({ calendar }) => calendar));
    const closes = [...calendars].map((calendar) => calendar.usualClose(this.dates[row]));
    return (Math.max(...closes) - Math.min(...closes)) / 3_600_000;
  }

  private counts(date: EpochDay): boolean {
    return !this.shutWeekdays.includes(weekdayOf(date));
  }

  private book({ days }: MemberDays): void {
    const { dates } = this;
    const [returns, ownRows] = [new Float64Array(dates.length), new Int32Array(dates.length)];
    let next = firstAtLeast(days.date, dates[0]);
    for (let row = 0; row < dates.length; row++) {
      for (; next < days.date.length && days.date[next] <= dates[row]; next++)
        returns[row] += days.return[next] || 0;
      ownRows[row] = next - 1;
    }
    this.returns.push(returns);
    this.ownRows.push(ownRows);
  }
}
