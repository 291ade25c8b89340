import type { Command } from 'commander';
import { listJumps } from '../service/series/analysis.js';
import { figure, percent, table } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: listJumps,
    examples: ['volcast jumps prices.csv --calendar XNYS --from 2024-01-01'],
    ask: (series, options) => series.jumps(options),
    show: ({ jumps }) =>
      jumps.length === 0
        ? 'No intraday jump was found.'
        : table(jumps, [
            ['<Day', (jump) => jump.date],
            ['<Time', (jump) => jump.time],
            ['Size', (jump) => percent(jump.size)],
            ['Statistic', (jump) => figure(jump.statistic, 3)],
          ]),
  });
}
