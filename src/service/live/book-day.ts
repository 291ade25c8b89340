// Which day a portfolio is in, and where each of its members stands in it.
import type { MemberNow } from '../../engine/live/book-scenarios.js';
import {
  currentDay,
  nextBookDay,
  stateAt,
  tradingDaysAfter,
  type MarketState,
} from '../../engine/live/clock.js';
import { feedWarnings, isFed } from '../../engine/live/doubts.js';
import type { Outlook } from '../../engine/live/outlook.js';
import type { Calendar } from '../../engine/market/calendar.js';
import { readDate, type EpochDay } from '../../engine/market/dates.js';
import type { Member } from '../../engine/portfolio/portfolio.js';
import { aboutMember, type PortfolioWarning } from '../../engine/portfolio/warnings.js';
import { logReturn } from '../../engine/realized/continuity.js';
import { listNames } from '../../engine/wording.js';
import { rulesOf } from '../../store/series/history.js';
import type { SeriesRecord } from '../../store/series/record.js';
import { planDay, type DayPlan } from './member-day.js';
import type { Morning } from './morning.js';

export interface BookDay {
  /** Every member's days before this date have closed. */
  firstOpen: EpochDay;
  date: EpochDay;
  nextDate: EpochDay;
  /** The calendars of the positions. */
  held: Calendar[];
  plans: DayPlan[];
}

function oncePerCalendar<Value>(find: (calendar: Calendar) => Value): (calendar: Calendar) => Value {
  const known = new Map<Calendar, Value>();
  return (calendar) => known.get(calendar) ?? (known.set(calendar, find(calendar)).get(calendar) as Value);
}

/** A portfolio's day lasts until the last of its members, rates included, has closed. One that closed earlier waits for it. */
export function bookDayAt(
  members: readonly Member[],
  records: ReadonlyMap<string, SeriesRecord>,
  at: number,
  now: number,
): BookDay {
  const recordOf = (symbol: string): SeriesRecord => records.get(symbol) as SeriesRecord;
  const calendars = members.map(({ symbol }) => rulesOf(recordOf(symbol).options).calendar);
  const firstOpen = Math.min(...[...new Set(calendars)].map((calendar) => currentDay(at, calendar)));
  const held = [...new Set(calendars.filter((_, member) => members[member].held))];
  const date = nextBookDay(firstOpen - 1, held);
  const ownDate = oncePerCalendar((calendar) => calendar.nextTradingDay(firstOpen - 1));
  const plans = members.map((member, place) => {
    const own = [recordOf(member.symbol), ...(member.proxy ? [recordOf(member.proxy.symbol)] : [])];
    return planDay(member, own, ownDate(calendars[place]), now);
  });
  return { firstOpen, date, nextDate: nextBookDay(date, held), held, plans };
}

export interface MemberStanding extends MemberNow {
  state: MarketState;
}

export function standingsOf(
  { set, days }: Morning,
  { date, nextDate }: BookDay,
  outlooks: readonly Outlook[],
  at: number,
): MemberStanding[] {
  const asOf = readDate(set.asOf, 'asOf');
  const countsOf = oncePerCalendar((calendar) => ({
    today: tradingDaysAfter(Math.max(asOf, date - 7), date, calendar),
    next: tradingDaysAfter(date, nextDate, calendar),
  }));
  return days.map(({ basis, rules: { calendar } }, member) => {
    const outlook = outlooks[member];
    // A member can have closed since the portfolio last did, as a coin has on a Sunday.
    const price = outlook.last?.price ?? basis.lastClose ?? NaN;
    const move =
      set.closes[member] > 0 && price > 0 ? logReturn(set.closes[member], price) : outlook.returnSoFar;
    return {
      outlook,
      move,
      seen: outlook.last !== undefined || basis.asOf > asOf,
      days: { ...countsOf(calendar), unopened: tradingDaysAfter(basis.date, date, calendar) },
      state: stateAt(at, calendar.sessions(basis.date)),
    };
  });
}

export function memberWarnings(
  { set, days }: Morning,
  outlooks: readonly Outlook[],
  at: number,
): PortfolioWarning[] {
  const warnings = days.flatMap(({ basis, rules }, member) =>
    feedWarnings(basis, outlooks[member], at, rules).map((warning) =>
      aboutMember(set.symbols[member], warning),
    ),
  );
  const unfed = set.symbols.filter(
    (_, member) => days[member].basis.forecasts && !isFed(days[member].basis, outlooks[member]),
  );
  if (unfed.length === 0) return warnings;
  const detail = `There are only daily rows of ${listNames(unfed)}. Such a member stands still until its next row, and its whole day counts as still to come. The profit so far lacks its move, and so any hedge that it gives.`;
  return [...warnings, { code: 'no_intraday_prices', detail }];
}
