import type { Command } from 'commander';
import { getDensity } from '../service/forecasts/forecasts.js';
import { forecastHeading } from './output/forecast-heading.js';
import { figure, level, table, type Column } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: getDensity,
    examples: [
      'volcast density prices.csv --calendar XNYS --horizon 1,10 --quantiles 0.01,0.5,0.99',
      'volcast density prices.csv --calendar XNYS --target variance --json',
    ],
    ask: (series, options) => series.density(options),
    show: (reply) => {
      const { quantiles } = reply.results[0];
      const columns = reply.results.map((result): Column<number> => [
        `${result.horizon}-day`,
        (row) => figure(result.quantiles[row].value),
      ]);
      return `${forecastHeading(reply)}\n${table([...quantiles.keys()], [['Quantile', (row) => level(quantiles[row].probability)], ...columns])}`;
    },
  });
}
