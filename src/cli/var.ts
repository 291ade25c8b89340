import type { Command } from 'commander';
import { getVar } from '../service/forecasts/forecasts.js';
import { forecastHeading } from './output/forecast-heading.js';
import { amount, level, percent, table } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: getVar,
    examples: [
      'volcast var prices.csv --calendar XNYS',
      'volcast var prices.csv --calendar XNYS --horizon 1,10 --confidence 0.99,0.975 --position 1000000',
      'volcast var prices.csv --calendar XNYS --position -250000 --model garch --option errors=normal --json',
    ],
    ask: (series, options) => series.var(options),
    show: (reply) =>
      `${forecastHeading(reply)}\n${table(reply.results, [
        ['Days', (row) => String(row.horizon)],
        ['Confidence', (row) => level(row.confidence)],
        ['VaR', (row) => percent(row.var)],
        ['ES', (row) => percent(row.es)],
        ['VaR amount', (row) => amount(row.varAmount)],
        ['ES amount', (row) => amount(row.esAmount)],
      ])}`,
  });
}
