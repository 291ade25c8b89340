import type { Command } from 'commander';
import { getVar } from '../service/forecasts/forecasts.js';
import { forecastHeading, type Terms } from './output/headings.js';
import { amount, level, percent, table } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

function ownerOf({ position }: Terms): string {
  const size = position === undefined ? '' : ` of ${amount(Math.abs(position))}`;
  return `Losses of a ${(position ?? 0) < 0 ? 'short' : 'long'} position${size}. Percentages are log returns.`;
}

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: getVar,
    served: 'getVar',
    examples: [
      'volcast var prices.csv --calendar XNYS',
      'volcast var prices.csv --calendar XNYS --horizon 1,10 --confidence 0.99,0.975 --position 1000000',
      'volcast var prices.csv --calendar XNYS --position -250000 --model garch --option errors=normal --json',
      'volcast var SPY --url http://127.0.0.1:8080',
    ],
    ask: (series, options) => series.var(options),
    show: (reply, terms) =>
      `${forecastHeading(reply, ownerOf(terms), terms)}\n${table(reply.results, [
        ['Days', (row) => String(row.horizon)],
        ['Confidence', (row) => level(row.confidence)],
        ['VaR', (row) => percent(row.var)],
        ['ES', (row) => percent(row.es)],
        ['VaR amount', (row) => amount(row.varAmount)],
        ['ES amount', (row) => amount(row.esAmount)],
        [
          'Simulation error of VaR',
          (row) => (row.monteCarloError > 0 ? `±${percent(row.monteCarloError)}` : ''),
        ],
      ])}`,
  });
}
