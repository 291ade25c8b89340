// What can be wrong with the members' days when they are put together.
import { absentDays } from '../market/absent-days.js';
import { checkExpiry } from '../market/calendars/expiry.js';
import { formatDate } from '../market/dates.js';
import { firstAtLeast } from '../numerics/selection.js';
import { Problem, type Warning } from '../problem.js';
import { advise, optionName } from '../remedy.js';
import { count, listNames, quote } from '../wording.js';
import type { JointDays, MemberDays } from './joint-days.js';
import { ASYNCHRONOUS_HOURS } from './models/auto.js';
import type { PortfolioModel } from './models/model.js';
import type { Origin } from './origin.js';

/** A warning that concerns one member has its symbol. */
export interface PortfolioWarning extends Warning {
  symbol?: string;
}

const RECENT_DAYS = 250;
/** With fewer days in common than this, a late listing is reported. */
const AMPLE_DAYS = 1000;
const MOST_DATES = 5;
/** Members whose first days lie closer together than this many calendar days began together. */
const SAME_START_DAYS = 30;
const MOST_OF_A_CODE = 10;

/** The members that began last, if others began well before them. */
export function lateListings({ members, dates }: JointDays): string[] {
  const starts = members.map(({ days }) => days.date[0]);
  const late = members.filter((_, at) => starts[at] > dates[0] - SAME_START_DAYS);
  return late.length < members.length ? late.map(({ symbol }) => symbol) : [];
}

/** The cause of a short joint history, and its remedy. */
export function whyDaysBegin(days: JointDays): string {
  const late = lateListings(days);
  if (late.length === 0) return 'Send more history';
  return `They begin on ${formatDate(days.dates[0])} because of ${listNames(late)}. Send its earlier days, or give its position a proxy`;
}

/** Refuses an origin with too few portfolio days up to it. */
export function checkJointDays(
  { id, minimumDays }: Pick<PortfolioModel, 'id' | 'minimumDays'>,
  { days, row, settings }: Origin,
): void {
  if (settings.window < minimumDays) {
    const message = advise`The window is ${count(settings.window, 'day')}, and ${id} needs ${minimumDays}. Widen ${optionName('window')}.`;
    throw new Problem('unprocessable', 'not_enough_days', message);
  }
  if (row + 1 >= minimumDays) return;
  const detail = `The members have ${count(row + 1, 'day')} in common, and ${id} needs ${minimumDays}. ${whyDaysBegin(days)}.`;
  throw new Problem('unprocessable', 'not_enough_days', detail);
}

/** A member's trading days without a final day, between two portfolio rows. */
export function missingDates({ days, calendar }: MemberDays, from: number, to: number): number[] {
  const [first, end] = [Math.max(0, firstAtLeast(days.date, from) - 1), firstAtLeast(days.date, to + 1)];
  return absentDays([...days.date.subarray(first, end), to + 1], calendar).filter((date) => date >= from);
}

/** For each member that lacks trading days between two rows. */
export function missingDayWarnings(
  { members, dates }: JointDays,
  firstRow: number,
  lastRow: number,
): PortfolioWarning[] {
  return members.flatMap((member) => {
    const missing = missingDates(member, dates[firstRow], dates[lastRow]);
    if (missing.length === 0) return [];
    const shown = missing.slice(-MOST_DATES).map(formatDate).join(', ');
    const detail = `${quote(member.symbol)} lacks ${count(missing.length, 'trading day')} (${missing.length > MOST_DATES ? 'the latest are ' : ''}${shown}). Each counts as a day without a move, which weakens its correlations. Send them, or list them among its holidays.`;
    return {
      code: 'missing_days',
      symbol: member.symbol,
      date: formatDate(missing[missing.length - 1]),
      detail,
    };
  });
}

export function jointWarnings(model: PortfolioModel, origin: Origin): PortfolioWarning[] {
  const { days, row, settings } = origin;
  const warnings: PortfolioWarning[] = [];
  if (row + 1 < Math.min(model.mostDays, settings.window, AMPLE_DAYS) && lateListings(days).length > 0) {
    const detail = `The members have only ${count(row + 1, 'day')} in common to learn their joint moves from. ${whyDaysBegin(days)}.`;
    warnings.push({ code: 'short_joint_history', detail });
  }
  if (model.members?.model === 'garch' && row + 1 < settings.window && lateListings(days).length > 0) {
    const message = advise`Under ${model.id} each member is fitted on its own history, and these differ in length. Their means and volatilities then differ by chance, which can misstate a hedge several times over. Set ${optionName('window')} to ${row + 1}, or use auto.`;
    warnings.push({ code: 'unequal_histories', ...message });
  }
  const hours = days.hoursBetweenCloses(row);
  if (hours >= ASYNCHRONOUS_HOURS) {
    const allowance =
      model.id === 'auto'
        ? 'Beyond one day auto allows for that.'
        : `${model.id} does not allow for that, and auto does beyond one day.`;
    const detail = `The members' markets close up to ${Number(hours.toFixed(1))} hours apart, so they look less correlated from day to day than they are. ${allowance}`;
    warnings.push({ code: 'closes_apart', detail });
  }
  const shut = days.members.filter((_, member) => origin.isShut(member));
  if (shut.length > 0) {
    const detail = `The market of ${listNames(shut.map(({ symbol }) => symbol))} is shut on ${formatDate(origin.datesAhead[0])}, and the forecast counts its next trading day's risk. The profit booked on that day will lack its move, and so any hedge that it gives.`;
    warnings.push({ code: 'market_shut', detail });
  }
  const end = origin.datesAhead[origin.datesAhead.length - 1];
  for (const calendar of new Set(days.members.map((member) => member.calendar)))
    warnings.push(...checkExpiry(calendar, end));
  return [...warnings, ...missingDayWarnings(days, origin.firstRow(RECENT_DAYS), row)];
}

/** Keeps a large book's reply short: of each code, the first few warnings in full and one that names the other members. */
export function foldWarnings(warnings: readonly PortfolioWarning[]): PortfolioWarning[] {
  const codes = new Set(warnings.map(({ code }) => code));
  return [...codes].flatMap((code) => {
    const own = warnings.filter((warning) => warning.code === code);
    const others = [...new Set(own.slice(MOST_OF_A_CODE).flatMap(({ symbol }) => symbol ?? []))];
    if (others.length === 0) return own;
    const detail = `The same holds for ${listNames(others)}. Each one's own VaR has its warning in full.`;
    return [...own.slice(0, MOST_OF_A_CODE), { code, detail, count: own.length - MOST_OF_A_CODE }];
  });
}

/** One of a member's own warnings or problems, as its portfolio shows it. */
export function aboutMember<Trouble extends Warning>(symbol: string, trouble: Trouble): PortfolioWarning {
  const { code, date } = trouble;
  return { code, symbol, ...(date !== undefined && { date }), ...advise`${quote(symbol)}: ${trouble}` };
}
