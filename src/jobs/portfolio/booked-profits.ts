// What the positions of a journal's entries made on the days that they were forecast for.
import { type EpochDay, readDate } from '../../engine/market/dates.js';
import { firstAtLeast } from '../../engine/numerics/selection.js';
import { netLegs, profitOf, valueHoldings } from '../../engine/portfolio/holdings.js';
import { type Entry, Journal } from '../../store/journal.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import { historyThrough, loadSeries } from '../../store/series/history.js';
import type { Store } from '../../store/store.js';
import type { TaskContext } from '../tasks/index.js';

interface RecentReturns {
  dates: Float64Array;
  returns: Float64Array;
  /** The first trading day that the series has not reached. */
  awaited: EpochDay;
}

async function recentReturns(
  store: Store,
  symbol: string,
  [from, through]: EpochDay[],
): Promise<RecentReturns | undefined> {
  if (!(await store.record(symbol))) return undefined;
  const { days, calendar } = historyThrough(await loadSeries(store, symbol), through);
  const [first, last] = [firstAtLeast(days.date, from), days.date.at(-1)];
  if (last === undefined) return undefined;
  return {
    dates: days.date.slice(first),
    returns: days.return.slice(first),
    awaited: calendar.nextTradingDay(last),
  };
}

/**
 * The exposures are those that the entry was issued on, so a split that is declared later does not change them.
 * A profit is null until every series has reached the day, and undefined if a series or the positions are gone.
 */
export async function bookedProfits(
  { store }: TaskContext,
  {
    record,
    days,
    through,
  }: { record: PortfolioRecord; days: Pick<Entry, 'asOf' | 'forDate' | 'book'>[]; through: EpochDay },
): Promise<(number | null | undefined)[]> {
  const journal = new Journal(store, record);
  const span = [Math.min(...days.map(({ asOf }) => readDate(asOf, 'asOf'))), through];
  const known = new Map<string, RecentReturns | undefined>();

  const profitOn = async (day: (typeof days)[number]): Promise<number | null | undefined> => {
    const [asOf, forDate] = [readDate(day.asOf, 'asOf'), readDate(day.forDate, 'forDate')];
    if (forDate > through) return null;
    const book = await journal.book(day);
    if (!book) return undefined;
    const moves: number[] = [];
    let traded = false;
    for (const symbol of book.symbols) {
      if (!known.has(symbol)) known.set(symbol, await recentReturns(store, symbol, span));
      const own = known.get(symbol);
      if (!own) return undefined;
      if (own.awaited <= forDate) return null;
      const [first, end] = [asOf, forDate].map((date) => firstAtLeast(own.dates, date + 1));
      moves.push(own.returns.subarray(first, end).reduce((total, move) => total + (move || 0), 0));
      traded ||= own.dates[end - 1] === forDate;
    }
    return traded ? profitOf(netLegs(valueHoldings(book.portfolio, book.symbols, book.closes)), moves) : null;
  };

  const profits: (number | null | undefined)[] = [];
  for (const day of days) profits.push(await profitOn(day));
  return profits;
}
