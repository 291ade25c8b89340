import { pickHistory } from '../forecast/usable-days.js';
import { isThin } from '../realized/day.js';
import type { History } from '../realized/history.js';
import { collectUnits } from './collect.js';
import type { BacktestRecord, BacktestReport, BacktestRequest } from './contract.js';
import { planBacktest } from './plan.js';
import { listRecords } from './records.js';
import { writeReport } from './report/report.js';
import { runUnit } from './run-unit.js';
import { seriesSource } from './series/source.js';
import type { BacktestSource } from './source.js';
import { splitIntoUnits } from './units.js';

export interface FinishedBacktest {
  report: BacktestReport;
  records: BacktestRecord[];
}

/** Runs a whole backtest on the caller's thread, with the same results as the service. `progress` gets 0 to 1. */
export function backtestSource(
  source: BacktestSource,
  request: BacktestRequest = {},
  progress?: (fraction: number) => void,
): FinishedBacktest {
  const plan = planBacktest(source, request);
  const forecasts = plan.origins * plan.settings.models.length;
  let done = 0;
  const results = splitIntoUnits(plan).map((unit) =>
    runUnit(source, plan, unit, () => progress?.(++done / forecasts)),
  );
  const run = collectUnits(source, plan, results);
  return { report: writeReport(run), records: [...listRecords(run)] };
}

/** The same for a series, whose thin days are left out. */
export function backtest(
  series: History,
  request?: BacktestRequest,
  progress?: (fraction: number) => void,
): FinishedBacktest {
  const { coverage } = series.days;
  const full = [...coverage.keys()].filter((row) => !isThin(coverage[row]));
  const history = full.length === coverage.length ? series : pickHistory(series, full);
  return backtestSource(seriesSource(history), request, progress);
}
