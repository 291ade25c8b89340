import { sum } from '../numerics/statistics.js';
import type { Contestant } from './contract.js';
import { joinTables } from './forecast-table.js';
import { mergeIncidents } from './incidents.js';
import type { BacktestPlan } from './plan.js';
import type { UnitResult } from './run-unit.js';
import type { BacktestSource, Outcomes } from './source.js';
import { splitIntoUnits } from './units.js';

/** A backtest that has been run. Each table has the rows of its horizon's outcomes. */
export interface BacktestRun extends BacktestPlan {
  source: BacktestSource;
  outcomes: Outcomes[];
  models: (UnitResult & { contestant: Contestant })[];
}

/** `results` are those of the plan's units, in their order. */
export function collectUnits(
  source: BacktestSource,
  plan: BacktestPlan,
  results: readonly UnitResult[],
): BacktestRun {
  const units = splitIntoUnits(plan);
  const outcomes = source.outcomes(plan, plan.settings);
  const models = plan.settings.models.map((contestant, model) => {
    const own = results.filter((_, at) => units[at].model === model);
    return {
      contestant,
      fits: sum(own.map(({ fits }) => fits)),
      failedFits: sum(own.map(({ failedFits }) => failedFits)),
      unconvergedFits: sum(own.map(({ unconvergedFits }) => unconvergedFits)),
      incidents: mergeIncidents(own.flatMap(({ incidents }) => incidents)),
      estimates: own.flatMap(({ estimates }) => estimates),
      tables: outcomes.map(({ returns }, index) =>
        joinTables(
          own.map(({ tables }) => tables[index]),
          returns.length,
        ),
      ),
    };
  });
  return { ...plan, source, outcomes, models };
}

/** The holder's gains, which for a short position are minus the returns. */
export function positionResults({ settings }: BacktestPlan, { returns }: Outcomes): Float64Array {
  return settings.side === 'long' ? returns : returns.map((value) => -value);
}
