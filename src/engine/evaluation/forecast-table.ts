import type { BasicDistribution } from '../numerics/distributions/distribution.js';
import { DENSITY_TARGETS, type DensityTarget } from './contract.js';

export interface DensityColumns {
  pit: Float64Array;
  logScore: Float64Array;
}

/** What only some models forecast, or only some backtests ask for. */
export const FURTHER_FORECASTS = [
  'jumpProbability',
  'continuous',
  'jump',
  'overnight',
  'expectedVolatility',
] as const;

/** One model's forecasts of one horizon, with a row for each origin. NaN marks a forecast that was not made. */
export interface ForecastTable {
  variance: Float64Array;
  further: Record<(typeof FURTHER_FORECASTS)[number], Float64Array>;
  /** For each confidence. */
  risk: { valueAtRisk: Float64Array; shortfall: Float64Array }[];
  densities: Record<DensityTarget, DensityColumns>;
}

export function blankTable(origins: number, confidences: number): ForecastTable {
  const column = (): Float64Array => new Float64Array(origins).fill(NaN);
  const densities = DENSITY_TARGETS.map((target) => [target, { pit: column(), logScore: column() }]);
  return {
    variance: column(),
    further: Object.fromEntries(
      FURTHER_FORECASTS.map((name) => [name, column()]),
    ) as ForecastTable['further'],
    risk: Array.from({ length: confidences }, () => ({ valueAtRisk: column(), shortfall: column() })),
    densities: Object.fromEntries(densities) as ForecastTable['densities'],
  };
}

export function scoreOutcome(
  columns: DensityColumns,
  at: number,
  distribution: Pick<BasicDistribution, 'cdf' | 'logPdf'> | undefined,
  outcome: number,
): void {
  if (!distribution || Number.isNaN(outcome)) return;
  columns.pit[at] = Math.min(1, Math.max(0, distribution.cdf(outcome)));
  columns.logScore[at] = distribution.logPdf(outcome);
}

function columnsOf({ variance, further, risk, densities }: ForecastTable): Float64Array[] {
  return [
    variance,
    ...FURTHER_FORECASTS.map((name) => further[name]),
    ...risk.flatMap(({ valueAtRisk, shortfall }) => [valueAtRisk, shortfall]),
    ...DENSITY_TARGETS.flatMap((target) => [densities[target].pit, densities[target].logScore]),
  ];
}

/** The first `origins` rows of tables that follow one another. */
export function joinTables(tables: readonly ForecastTable[], origins: number): ForecastTable {
  const joined = blankTable(origins, tables[0].risk.length);
  const targets = columnsOf(joined);
  let row = 0;
  for (const table of tables) {
    const rows = Math.min(table.variance.length, origins - row);
    columnsOf(table).forEach((column, at) => targets[at].set(column.subarray(0, rows), row));
    row += rows;
  }
  return joined;
}
