import type { Command } from 'commander';
import { getStatistics } from '../service/series/analysis.js';
import { figure, pValue, table } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: getStatistics,
    examples: [
      'volcast statistics prices.csv --calendar XNYS',
      'volcast statistics prices.csv --calendar XNYS --signed-jumps true --json',
    ],
    ask: (series, options) => series.statistics(options),
    show: ({ measures }) =>
      measures.length === 0
        ? 'No day lies in that range.'
        : 'In decimal units. --csv also gives the minimum, the maximum and the Ljung–Box statistic.\n\n' +
          table(measures, [
            ['<Measure', (row) => row.measure],
            ['Count', (row) => String(row.observations)],
            ['Mean', (row) => figure(row.mean, 3)],
            ['Median', (row) => figure(row.median, 3)],
            ['Deviation', (row) => figure(row.standardDeviation, 3)],
            ['Skewness', (row) => figure(row.skewness, 3)],
            ['Kurtosis', (row) => figure(row.kurtosis, 3)],
            ['Lag 1', (row) => figure(row.autocorrelation, 2)],
            ['Ljung–Box p', (row) => pValue(row.ljungBoxPValue)],
          ]),
  });
}
