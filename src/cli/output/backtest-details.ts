import type { BacktestReport } from '../../engine/evaluation/contract.js';
import { type Column, figure, level, pValue, table } from './table.js';

function titled<Row>(title: string, rows: readonly Row[], columns: readonly Column<Row>[]): string[] {
  return rows.length === 0 ? [] : [`${title}\n${table(rows, columns)}`];
}

/** The tables that `--details` adds to a backtest's report. */
export function showDetails({ models, rankings }: Pick<BacktestReport, 'models' | 'rankings'>): string[] {
  const parameters = models.flatMap(({ name: model, parameters = [] }) =>
    parameters.map((row) => ({ model, ...row })),
  );
  const densities = models.flatMap(({ name, horizons }) =>
    horizons.flatMap(({ horizon, densities }) => densities.map((row) => ({ name, horizon, ...row }))),
  );
  const pairs = rankings.flatMap(({ pairs = [], ...ranking }) =>
    pairs.map((pair) => ({ ...ranking, ...pair })),
  );
  return [
    ...titled('Parameters over the refits', parameters, [
      ['<Model', (row) => row.model],
      ['<Part', (row) => row.part],
      ['<Name', (row) => row.name],
      ['Fits', (row) => String(row.fits)],
      ['Mean', (row) => figure(row.mean)],
      ['5%', (row) => figure(row.quantile5)],
      ['95%', (row) => figure(row.quantile95)],
    ]),
    ...titled('PITs, with the autocorrelations of them and of their squares one horizon apart', densities, [
      ['<Model', (row) => row.name],
      ['Days', (row) => String(row.horizon)],
      ['<Of', (row) => row.target],
      ['Uniformity p', (row) => pValue(row.uniformity?.pValue)],
      ['PITs', (row) => figure(row.autocorrelogram.levels.at(row.horizon - 1), 2)],
      ['Squares', (row) => figure(row.autocorrelogram.squares.at(row.horizon - 1), 2)],
    ]),
    ...titled('Diebold–Mariano tests', pairs, [
      ['<Loss', (row) => row.loss],
      ['Days', (row) => String(row.horizon)],
      ['Confidence', (row) => (row.confidence === null ? '' : level(row.confidence))],
      ['<Better', (row) => row.against],
      ['<Worse', (row) => row.model],
      ['Statistic', (row) => figure(row.statistic, 3)],
      ['p', (row) => pValue(row.pValue)],
    ]),
  ];
}
