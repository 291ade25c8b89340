// The stored series behind a portfolio.
import { formatDate, type EpochDay } from '../../engine/market/dates.js';
import { JointDays, type MemberDays } from '../../engine/portfolio/joint-days.js';
import type { Member } from '../../engine/portfolio/portfolio.js';
import { withProxy } from '../../engine/portfolio/proxy.js';
import { aboutMember, type PortfolioWarning } from '../../engine/portfolio/warnings.js';
import { Problem } from '../../engine/problem.js';
import { hasNight, type History } from '../../engine/realized/history.js';
import { assessQuality, forecastWarnings } from '../../engine/realized/quality/assess.js';
import { advise, optionName } from '../../engine/remedy.js';
import { listNames, quote } from '../../engine/wording.js';
import { daysBetween } from '../../store/series/day-edits.js';
import { historyThrough, loadSeries, type StoredSeries } from '../../store/series/history.js';
import { EARLIEST_DATE, historyVersion, type SeriesRecord } from '../../store/series/record.js';
import type { Store } from '../../store/store.js';
import { NO_SUBJECT } from '../answers.js';
import { digest } from '../digest.js';
import type { DataState } from '../documents.js';

/** The members of a portfolio, and the last date of each that a computation may use. */
export interface JointReference {
  members: Member[];
  through: EpochDay;
  /** For each series whose last final day is before `through`, that day. */
  ends: [symbol: string, end: EpochDay][];
}

/** A stored portfolio at one revision. */
export interface PortfolioReference extends JointReference {
  name: string;
  revision: string;
}

export interface LoadedMember {
  series: StoredSeries;
  /** Its final days, after those of its proxy if it has one. */
  history: History;
  /** The number of the proxy's days in it. */
  proxied: number;
}

/** Changes whenever a day of any of these series does, up to the date that is used of it. */
export function jointState(records: Iterable<SeriesRecord>, { through, ends }: JointReference): DataState {
  const endOf = new Map(ends);
  const states = Array.from(records, (record) => {
    const end = Math.min(through, endOf.get(record.symbol) ?? through);
    return `${record.id}.${historyVersion(record, end)}.${end}`;
  });
  return { ...NO_SUBJECT, version: digest(states.sort().join()), through };
}

/** Refuses members that have no day, or mostly no return, since either would pass for no risk. */
export function checkMembers(
  members: readonly Pick<MemberDays, 'symbol' | 'days'>[],
  through: EpochDay,
): void {
  const namesOf = (faulty: (days: MemberDays['days']) => boolean): string =>
    listNames(
      members.filter(({ days }) => faulty(days)).map(({ symbol }) => symbol),
      200,
    );
  const empty = namesOf(({ date }) => date.length === 0);
  if (empty) {
    const message = advise`There is no final day of ${empty} up to ${formatDate(through)}. Send more history, choose a later ${optionName('asOf')}, or give a new listing a proxy.`;
    throw new Problem('unprocessable', 'not_enough_days', message);
  }
  const returnless = namesOf((days) => days.return.filter(Number.isNaN).length > 1 + days.return.length / 2);
  if (!returnless) return;
  const detail = `Most days of ${returnless} have no return, so their risk would count as none. Send rows with return or close.`;
  throw new Problem('unprocessable', 'missing_field', detail);
}

/** Loads members one at a time, and remembers which state of each series it has read. */
export class MemberLoader {
  private readonly records = new Map<string, SeriesRecord>();
  private readonly ends: Map<string, EpochDay>;
  private readonly proxies = new Map<string, History>();

  constructor(
    private readonly store: Store,
    private readonly reference: JointReference,
  ) {
    this.ends = new Map(reference.ends);
  }

  stateThrough(through = this.reference.through): DataState {
    return jointState(this.records.values(), { ...this.reference, through });
  }

  async load({ symbol, proxy }: Member, through = this.reference.through): Promise<LoadedMember> {
    const { series, history: own } = await this.read(symbol, through);
    if (!proxy) return { series, history: own, proxied: 0 };
    const key = `${through} ${proxy.symbol}`;
    const standIn = this.proxies.get(key) ?? (await this.read(proxy.symbol, through)).history;
    this.proxies.set(key, standIn);
    const history = withProxy(own, standIn, proxy.beta);
    return { series, history, proxied: history.days.length - own.days.length };
  }

  /**
   * The portfolio's days, from at most `mostDays` of each member's own. Only dates, returns and closes are kept, so
   * thousands of members fit in memory. `visit` sees each member whole.
   */
  async jointDays(mostDays: number, visit?: (member: LoadedMember, at: number) => void): Promise<JointDays> {
    const members: MemberDays[] = [];
    for (const member of this.reference.members) {
      const loaded = await this.load(member);
      const { days, calendar } = loaded.history;
      const [date, returns, close] = [days.date, days.return, days.close].map((column) =>
        column.slice(-mostDays),
      );
      visit?.(loaded, members.length);
      members.push({ ...member, calendar, days: { date, return: returns, close } });
    }
    checkMembers(members, this.reference.through);
    return new JointDays(members);
  }

  private async read(symbol: string, through: EpochDay): Promise<Omit<LoadedMember, 'proxied'>> {
    const series = await loadSeries(this.store, symbol);
    if (!this.records.has(symbol)) this.records.set(symbol, series.record);
    return { series, history: historyThrough(series, Math.min(through, this.ends.get(symbol) ?? through)) };
  }
}

/** The doubts about a member's data between two dates. */
export function dataWarnings(
  { symbol, proxy }: Member,
  { series, history, proxied }: LoadedMember,
  from: EpochDay,
  to = Infinity,
): PortfolioWarning[] {
  const { date } = history.days;
  const last = date[date.length - 1];
  const warnings = forecastWarnings(
    assessQuality(daysBetween(series.days, EARLIEST_DATE, last), series),
    from,
    Math.min(to, last),
  );
  if (proxy && date[proxied - 1] >= from) {
    const detail = `Its returns up to ${formatDate(date[proxied - 1])} are ${proxy.beta} times those of ${quote(proxy.symbol)}, and have no risk of their own.`;
    warnings.push({ code: 'proxied_days', detail });
  }
  if (
    hasNight({ ...series, options: { ...series.options, returns: 'close-to-close' } }) &&
    !hasNight(series)
  ) {
    const detail = 'Its returns run from open to close, so the risk of holding it overnight is left out.';
    warnings.push({ code: 'night_left_out', detail });
  }
  return warnings.map((warning) => aboutMember(symbol, warning));
}
