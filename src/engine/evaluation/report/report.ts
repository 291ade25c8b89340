import { type BacktestRun, positionResults } from '../collect.js';
import {
  type BacktestReport,
  DENSITY_TARGETS,
  type HorizonScores,
  type LossName,
  type Ranking,
} from '../contract.js';
import type { ForecastTable } from '../forecast-table.js';
import { fz0Loss, qlike, quantileLoss, shortfallError } from '../statistics/losses.js';
import { westMcCrackenFactor } from '../statistics/mincer-zarnowitz.js';
import { scoreDensity } from './density-scores.js';
import { summarizeParameters } from './parameters.js';
import { bootstrapsFor, rankModels } from './ranking.js';
import { scoreRisk } from './risk-scores.js';
import { encompassing, scoreVariance, type VarianceOutcomes } from './variance-scores.js';
import { writeVerdicts } from './verdicts.js';
import { sampleWarnings } from './warnings.js';

// `index` is a horizon's place in the settings.

function varianceOutcomes({ settings, firstRow, outcomes }: BacktestRun, index: number): VarianceOutcomes {
  const { horizon, realized } = outcomes[index];
  const daysFitted = Math.min(settings.window, firstRow);
  const covarianceFactor = settings.scheme === 'fixed' ? westMcCrackenFactor(realized.length, daysFitted) : 1;
  return { horizon, realized, covarianceFactor };
}

function scoreHorizon(run: BacktestRun, index: number, table: ForecastTable): HorizonScores {
  const { horizon } = run.outcomes[index];
  const results = positionResults(run, run.outcomes[index]);
  const failed = results.filter((result, at) =>
    Number.isNaN(Number.isNaN(result) ? table.variance[at] : table.risk[0].valueAtRisk[at]),
  );
  const risk = table.risk.flatMap(({ valueAtRisk, shortfall }, level) => {
    const days = Array.from(results, (result, at) => ({
      valueAtRisk: valueAtRisk[at],
      shortfall: shortfall[at],
      result,
    }));
    const known = days.filter(({ result }) => !Number.isNaN(result));
    return known.length > 0 ? scoreRisk(known, run.settings.confidences[level], horizon) : [];
  });
  return {
    horizon,
    origins: results.length,
    failedForecasts: failed.length,
    variance: scoreVariance(varianceOutcomes(run, index), table.variance),
    densities: DENSITY_TARGETS.flatMap(
      (target) => scoreDensity(target, table.densities[target], horizon) ?? [],
    ),
    risk,
  };
}

function rankHorizon(run: BacktestRun, index: number): Ranking[] {
  const { horizon, realized } = run.outcomes[index];
  const results = positionResults(run, run.outcomes[index]);
  const bootstraps = bootstrapsFor(horizon, run.settings.seed);
  const rank = (
    loss: LossName,
    confidence: number | null,
    of: (table: ForecastTable, at: number) => number,
  ): Ranking | null => {
    const entries = run.models.map(({ contestant, tables }) => ({
      model: contestant.name,
      losses: results.map((_, at) => of(tables[index], at)),
    }));
    return rankModels({ horizon, loss, confidence }, entries, bootstraps, run.settings.details);
  };
  const ofTails = run.settings.confidences.flatMap((confidence, level) => [
    rank('fz0', confidence, ({ risk }, at) =>
      fz0Loss(1 - confidence, risk[level].valueAtRisk[at], risk[level].shortfall[at], results[at]),
    ),
    rank('quantileLoss', confidence, ({ risk }, at) =>
      quantileLoss(1 - confidence, risk[level].valueAtRisk[at], results[at]),
    ),
  ]);
  const inDetail = (): (Ranking | null)[] => [
    rank('mae', null, ({ variance }, at) => Math.abs(variance[at] - realized[at])),
    rank(
      'expectedVolatilityMse',
      null,
      ({ further }, at) => (further.expectedVolatility[at] - Math.sqrt(realized[at])) ** 2,
    ),
    ...run.settings.confidences.flatMap((confidence, level) => {
      const error = ({ risk }: ForecastTable, at: number): number =>
        shortfallError(risk[level].valueAtRisk[at], risk[level].shortfall[at], results[at]);
      return [
        rank('esMse', confidence, (table, at) => error(table, at) ** 2),
        rank('esMae', confidence, error),
      ];
    }),
  ];
  return [
    rank('qlike', null, ({ variance }, at) => qlike(variance[at], realized[at])),
    rank('mse', null, ({ variance }, at) => (variance[at] - realized[at]) ** 2),
    ...ofTails,
    rank('logScore', null, ({ densities }, at) => -densities.return.logScore[at]),
    ...(run.settings.details ? inDetail() : []),
  ].filter((ranking) => ranking !== null);
}

export function writeReport(run: BacktestRun): BacktestReport {
  const reached = [...run.outcomes.keys()].filter((index) => run.outcomes[index].returns.length > 0);
  const models = run.models.map(({ contestant, tables, estimates, ...fitting }) => ({
    ...contestant,
    ...fitting,
    ...(run.settings.details && { parameters: summarizeParameters(estimates) }),
    horizons: reached.map((index) => scoreHorizon(run, index, tables[index])),
  }));
  const rankings = reached.flatMap((index) => rankHorizon(run, index));
  const regressions = reached.flatMap((index) => {
    const forecasts = run.models.map(({ contestant, tables }) => ({
      model: contestant.name,
      variance: tables[index].variance,
    }));
    return encompassing(varianceOutcomes(run, index), forecasts) ?? [];
  });
  const missingDays = run.source.missingDays(run.firstRow, run.lastRow);
  return {
    verdicts: writeVerdicts(models, rankings),
    warnings: sampleWarnings(run, missingDays),
    settings: run.settings,
    origins: run.origins,
    missingDays,
    rankings,
    models,
    encompassing: regressions,
  };
}
