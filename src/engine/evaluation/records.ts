import { formatDate } from '../market/dates.js';
import { type BacktestRun, positionResults } from './collect.js';
import type { BacktestRecord } from './contract.js';
import { finiteOrNull } from './report/known-values.js';
import { isException } from './statistics/losses.js';

/** A portfolio's shares of its gross exposure, in money. */
function amountsOf(
  gross: number,
  result: number,
  valueAtRisk: number,
  shortfall: number,
): Partial<BacktestRecord> {
  const [profit, varAmount, esAmount] = [result, valueAtRisk, shortfall].map((share) =>
    finiteOrNull(share * gross),
  );
  return { profit, varAmount, esAmount };
}

/** By model, origin, horizon and confidence. */
export function* listRecords(run: BacktestRun): Generator<BacktestRecord> {
  const dates = Array.from(run.source.dates.subarray(run.firstRow, run.lastRow + 1), formatDate);
  const results = run.outcomes.map((outcomes) => positionResults(run, outcomes));
  for (const { contestant, tables } of run.models) {
    for (let at = 0; at < run.origins; at++) {
      for (const [index, { horizon, returns, realized, grossExposures }] of run.outcomes.entries()) {
        if (at >= returns.length) break;
        const { variance, further, risk, densities } = tables[index];
        for (const [level, { valueAtRisk, shortfall }] of risk.entries()) {
          yield {
            model: contestant.name,
            asOf: dates[at],
            forDate: dates[at + 1],
            endDate: dates[at + horizon],
            horizon,
            confidence: run.settings.confidences[level],
            variance: finiteOrNull(variance[at]),
            var: finiteOrNull(valueAtRisk[at]),
            es: finiteOrNull(shortfall[at]),
            return: finiteOrNull(returns[at]),
            realizedVariance: finiteOrNull(realized[at]),
            exception: Number.isNaN(returns[at]) ? null : isException(valueAtRisk[at], results[index][at]),
            pit: finiteOrNull(densities.return.pit[at]),
            logScore: finiteOrNull(densities.return.logScore[at]),
            jumpProbability: finiteOrNull(further.jumpProbability[at]),
            continuous: finiteOrNull(further.continuous[at]),
            jump: finiteOrNull(further.jump[at]),
            overnight: finiteOrNull(further.overnight[at]),
            expectedVolatility: finiteOrNull(further.expectedVolatility[at]),
            ...(grossExposures && amountsOf(grossExposures[at], returns[at], valueAtRisk[at], shortfall[at])),
          };
        }
      }
    }
  }
}
