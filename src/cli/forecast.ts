import type { Command } from 'commander';
import { getForecast } from '../service/forecasts/forecasts.js';
import { forecastHeading } from './output/headings.js';
import { percent, share, table } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

const SUBJECT = 'Expected volatility of the log return. Its parts are shares of the variance.';

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: getForecast,
    served: 'getForecast',
    examples: [
      'volcast forecast prices.csv --calendar XNYS --horizon 1,5,22',
      'volcast forecast prices.csv --calendar XNYS --model har-cjn --csv',
    ],
    ask: (series, options) => series.forecast(options),
    show: (reply, terms) =>
      `${forecastHeading(reply, SUBJECT, terms)}\n${table(reply.results, [
        ['Days', (row) => String(row.horizon)],
        ['Ends', (row) => row.endDate],
        ['Volatility', (row) => percent(row.volatility)],
        ['Annualized', (row) => percent(row.annualizedVolatility)],
        ['Continuous', (row) => share(row.components?.continuous, row.variance)],
        ['Jump', (row) => share(row.components?.jump, row.variance)],
        ['Overnight', (row) => share(row.components?.overnight, row.variance)],
        ['Chance of a jump', (row) => share(row.jumpProbability)],
      ])}`,
  });
}
