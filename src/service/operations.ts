import { createBacktest, getBacktest, listBacktests } from './backtests/backtests.js';
import { listBacktestRecords } from './backtests/records.js';
import { createFit, getFit, listFits } from './fits.js';
import { getBookVar } from './forecasts/book.js';
import { getDensity, getForecast, getVar } from './forecasts/forecasts.js';
import { getOverview } from './forecasts/overview.js';
import { listJobs } from './job-list.js';
import { cancelJob, getJob } from './jobs.js';
import { getPortfolioLive } from './live/portfolio.js';
import { getLive } from './live/series.js';
import { explainPortfolioVar, explainVar } from './journal/explain.js';
import { getJournal, getPortfolioJournal } from './journal/journal.js';
import { listModels } from './models.js';
import {
  createPortfolioBacktest,
  getPortfolioBacktest,
  listPortfolioBacktestRecords,
  listPortfolioBacktests,
} from './portfolios/backtests.js';
import { getCovariance, getPortfolioFit } from './portfolios/joint-model.js';
import {
  deletePortfolio,
  getPortfolio,
  listPortfolios,
  putLimits,
  putPortfolio,
} from './portfolios/portfolios.js';
import { getPortfolioDensity, getPortfolioVar, whatIf } from './portfolios/risk.js';
import { getPortfolioStress, shockPortfolio } from './portfolios/stress.js';
import { getPeriodicity, getStatistics, listJumps } from './series/analysis.js';
import { addDailyBook, deleteRealized, putRealized } from './series/daily-rows.js';
import { listChanges, undoChange } from './series/changes.js';
import { acknowledgeFinding, addAdjustment, deleteAdjustment, reopenFinding } from './series/corrections.js';
import { listPrices } from './series/held-prices.js';
import { addPriceBook, addPrices, deletePrices } from './series/prices.js';
import { listRealized } from './series/realized.js';
import { deleteSeries, getSeries, listSeries, putSeries } from './series/series.js';
import { getPortfolioValidationReport, getValidationReport } from './validation/reports.js';

/** Every operation, under the name that it has in OpenAPI, in metrics and (capitalised) in gRPC. */
export const OPERATIONS = {
  putSeries,
  getSeries,
  listSeries,
  deleteSeries,
  addPrices,
  addPriceBook,
  deletePrices,
  listPrices,
  listChanges,
  undoChange,
  addAdjustment,
  deleteAdjustment,
  acknowledgeFinding,
  reopenFinding,
  listRealized,
  putRealized,
  addDailyBook,
  deleteRealized,
  listJumps,
  getStatistics,
  getPeriodicity,
  getVar,
  getForecast,
  getDensity,
  getLive,
  getBookVar,
  getOverview,
  listModels,
  createFit,
  getFit,
  listFits,
  createBacktest,
  getBacktest,
  listBacktests,
  listBacktestRecords,
  getValidationReport,
  putPortfolio,
  putLimits,
  getPortfolio,
  listPortfolios,
  deletePortfolio,
  getPortfolioVar,
  getPortfolioDensity,
  getPortfolioLive,
  whatIf,
  getPortfolioStress,
  shockPortfolio,
  getCovariance,
  getPortfolioFit,
  createPortfolioBacktest,
  getPortfolioBacktest,
  listPortfolioBacktests,
  listPortfolioBacktestRecords,
  getPortfolioValidationReport,
  getJournal,
  getPortfolioJournal,
  explainVar,
  explainPortfolioVar,
  listJobs,
  getJob,
  cancelJob,
};

export type OperationName = keyof typeof OPERATIONS;
