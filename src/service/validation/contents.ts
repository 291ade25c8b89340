// What a validation report is made from, and how much of it is shown.
import type { getJournal, getPortfolioJournal } from '../journal/journal.js';
import type { Operation } from '../operation.js';
import type { getPortfolioBacktest, listPortfolioBacktestRecords } from '../portfolios/backtests.js';
import type { getPortfolio } from '../portfolios/portfolios.js';
import type { getSeries } from '../series/series.js';

/** Of each list whose length the request or the data decides. */
export const MOST_ROWS = 300;
export const MOST_SERIES = 100;
export const MOST_CHARTED = 5000;

type ReplyOf<Of> = Of extends Operation<unknown, infer Reply> ? Reply : never;

export type Backtest = Omit<ReplyOf<typeof getPortfolioBacktest>, 'portfolio'> & { dataVersion?: number };
/** Only a portfolio's has amounts. */
export type Forecast = ReplyOf<typeof listPortfolioBacktestRecords>['records'][number];
export type SeriesDetail = ReplyOf<typeof getSeries>;
export type JournalPage = ReplyOf<typeof getJournal> | ReplyOf<typeof getPortfolioJournal>;

export interface Contents {
  name: string;
  writtenAt: string;
  backtest: Backtest;
  /** The forecast under review. The backtest's other models are its benchmarks. */
  focus: { model: string; horizon: number; confidence: number };
  /** Those of the focus, by origin. */
  forecasts: readonly Forecast[];
  catalogue: readonly { id: string; summary: string; reference: string }[];
  /** Every series that the backtest read. */
  symbols: readonly string[];
  /** The first of those, as they stand now, less any that has been deleted. */
  series: readonly SeriesDetail[];
  portfolio?: ReplyOf<typeof getPortfolio>;
  journal: JournalPage;
}

/** A loss beside the VaR and ES that were forecast for it: log returns for a series, amounts for a portfolio. */
export interface Outcome {
  forDate: string;
  endDate: string;
  loss: number | null;
  var: number | null;
  es: number | null;
  exception: boolean | null;
}

export function outcomesOf({ forecasts, backtest, portfolio }: Contents): Outcome[] {
  const sign = backtest.settings.side === 'short' ? 1 : -1;
  return forecasts.map((forecast) => {
    const { forDate, endDate, exception } = forecast;
    const [gain = null, risk = null, es = null] = portfolio
      ? [forecast.profit, forecast.varAmount, forecast.esAmount]
      : [forecast.return, forecast.var, forecast.es];
    return { forDate, endDate, exception, loss: gain === null ? null : sign * gain, var: risk, es };
  });
}

export function journalOutcomes({ entries }: JournalPage): Outcome[] {
  return entries.map((entry) => {
    const { forDate, exception } = entry;
    const [gain, risk, es] =
      'profit' in entry
        ? [entry.profit, entry.results[0].varAmount, entry.results[0].esAmount]
        : [entry.return, entry.results[0].var, entry.results[0].es];
    return { forDate, endDate: forDate, exception, loss: gain === null ? null : -gain, var: risk, es };
  });
}
