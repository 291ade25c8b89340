import type { Command } from 'commander';
import { getDensity } from '../service/forecasts/forecasts.js';
import { forecastHeading } from './output/headings.js';
import { figure, level, percent, table, type Column } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

const TARGETS = {
  return: { subject: 'Quantiles of the log return.', show: percent },
  variance: {
    subject: 'Quantiles of realized variance, in squared decimal log returns, each with its volatility.',
    show: (value: number) => `${figure(value)} (${percent(Math.sqrt(value))})`,
  },
};

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: getDensity,
    served: 'getDensity',
    examples: [
      'volcast density prices.csv --calendar XNYS --horizon 1,10 --quantiles 0.01,0.5,0.99',
      'volcast density prices.csv --calendar XNYS --target variance --json',
    ],
    ask: (series, options) => series.density(options),
    show: (reply, terms) => {
      const { subject, show } = TARGETS[terms.target === 'variance' ? 'variance' : 'return'];
      const { quantiles } = reply.results[0];
      const columns = reply.results.map((result): Column<number> => [
        terms.cumulative === false ? `Day ${result.horizon}` : `${result.horizon}-day`,
        (row) => show(result.quantiles[row].value),
      ]);
      return `${forecastHeading(reply, subject, terms)}\n${table([...quantiles.keys()], [['Quantile', (row) => level(quantiles[row].probability)], ...columns])}`;
    },
  });
}
