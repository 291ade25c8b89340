import type { Store } from '../../store/store.js';

/** A task is a function of a store and plain data. It runs alike on a worker thread and on the caller's. */
export interface TaskContext {
  store: Store;
  progress: (fraction: number) => void;
}

// Imported on first use: a thread that only forecasts never loads the file readers.
const TASKS = {
  configureSeries: async () => (await import('./configure.js')).configureSeries,
  addPrices: async () => (await import('./prices.js')).addPrices,
  addPriceBook: async () => (await import('./prices.js')).addPriceBook,
  deletePrices: async () => (await import('./prices.js')).deletePrices,
  putDailyRows: async () => (await import('./daily-rows.js')).putDailyRows,
  addDailyBook: async () => (await import('./daily-rows.js')).addDailyBook,
  deleteDailyRows: async () => (await import('./daily-rows.js')).deleteDailyRows,
  undoChange: async () => (await import('./corrections.js')).undoChange,
  addAdjustment: async () => (await import('./corrections.js')).addAdjustment,
  deleteAdjustment: async () => (await import('./corrections.js')).deleteAdjustment,
  acknowledgeFinding: async () => (await import('./corrections.js')).acknowledgeFinding,
  reopenFinding: async () => (await import('./corrections.js')).reopenFinding,
  findJumps: async () => (await import('./analysis.js')).findJumps,
  describeSeries: async () => (await import('./analysis.js')).describeSeries,
  findPeriodicity: async () => (await import('./analysis.js')).findPeriodicity,
  fit: async () => (await import('./fit.js')).fit,
  forecast: async () => (await import('./forecast.js')).forecast,
  liveBasis: async () => (await import('../live/basis.js')).liveBasis,
  liveBases: async () => (await import('../live/basis.js')).liveBases,
  readPositionFile: async () => (await import('../portfolio/position-file.js')).readPositionFile,
  portfolioScenarios: async () => (await import('../portfolio/scenarios.js')).portfolioScenarios,
  portfolioRisk: async () => (await import('../portfolio/valuation.js')).portfolioRisk,
  portfolioLimits: async () => (await import('../portfolio/valuation.js')).portfolioLimits,
  portfolioDensity: async () => (await import('../portfolio/valuation.js')).portfolioDensity,
  portfolioCovariance: async () => (await import('../portfolio/valuation.js')).portfolioCovariance,
  bookedProfits: async () => (await import('../portfolio/booked-profits.js')).bookedProfits,
  seriesExplanation: async () => (await import('./explain.js')).seriesExplanation,
  portfolioExplanation: async () => (await import('./explain.js')).portfolioExplanation,
  portfolioStress: async () => (await import('../portfolio/stress.js')).portfolioStress,
  settleBacktest: async () => (await import('./backtest.js')).settleBacktest,
  prepareBacktest: async () => (await import('./backtest.js')).prepareBacktest,
  runBacktestUnit: async () => (await import('./backtest.js')).runBacktestUnit,
  finishBacktest: async () => (await import('./backtest.js')).finishBacktest,
};

export type TaskName = keyof typeof TASKS;
type Task<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
export type TaskInput<Name extends TaskName> = Parameters<Task<Name>>[1];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<Task<Name>>>;

export async function runTask<Name extends TaskName>(
  name: Name,
  context: TaskContext,
  input: TaskInput<Name>,
): Promise<TaskResult<Name>> {
  const task = (await TASKS[name]()) as (
    context: TaskContext,
    input: TaskInput<Name>,
  ) => Promise<TaskResult<Name>>;
  return task(context, input);
}
