// The API's reply types, taken from the operations that make them.
import type { Pending } from '../../../../service/operation.js';
import type { OperationName, OPERATIONS } from '../../../../service/operations.js';
import type { ShownJob } from '../../../shown-jobs.js';

export type Reply<Name extends OperationName> = Exclude<
  Awaited<ReturnType<(typeof OPERATIONS)[Name]['run']>>,
  Pending
>;

export type Series = Reply<'getSeries'>;
export type Warning = Series['warnings'][number];
export type Day = Reply<'listRealized'>['days'][number];
export type Jump = Reply<'listJumps'>['jumps'][number];
export type Job = ShownJob;
export type OverviewEntry = Reply<'getOverview'>['series'][number];
export type RiskResult = Reply<'getVar'>['results'][number];
export type Portfolio = Reply<'getPortfolio'>;
export type PortfolioRisk = Reply<'getPortfolioVar'>;
/** Of a series or of a portfolio. */
export type Backtest = Omit<Reply<'getBacktest'>, 'symbol'>;
/** Only a portfolio's has amounts. */
export type BacktestRecord = Reply<'listPortfolioBacktestRecords'>['records'][number];
