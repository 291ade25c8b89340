// A backtest's exceptions as the rows of a table.
import type { BacktestRecord } from '../client/replies.js';
import { amount, day, fixed, percent, UNKNOWN } from '../format.js';

/** What a backtest's record and a journal's entry both tell. */
export type Outcome = Pick<BacktestRecord, 'horizon' | 'forDate' | 'endDate' | 'return' | 'var' | 'es'> & {
  exception: boolean | null;
};

export function periodOf({ horizon, forDate, endDate }: Outcome): string {
  return horizon === 1 ? day(endDate) : `${day(forDate)} to ${day(endDate)}`;
}

export const EXCEPTION_COLUMNS = ['Date', 'Loss', 'VaR', 'Shortfall', 'Loss ÷ VaR'];

/** The latest first. A portfolio's are in money. */
export function exceptionRows(records: readonly BacktestRecord[], side: 'long' | 'short'): string[][] {
  return records
    .filter(({ exception }) => exception)
    .reverse()
    .map((record) => {
      const inMoney = record.profit !== undefined;
      const [gain, risk, shortfall] = inMoney
        ? [record.profit, record.varAmount, record.esAmount]
        : [record.return, record.var, record.es];
      const loss = (side === 'long' ? -1 : 1) * (gain ?? NaN);
      const shown = (value?: number | null): string =>
        typeof value !== 'number' ? UNKNOWN : inMoney ? amount(value) : percent(value);
      return [
        periodOf(record),
        shown(loss),
        shown(risk),
        shown(shortfall),
        risk && risk > 0 ? fixed(loss / risk, 2) : UNKNOWN,
      ];
    });
}
