import type { Command } from 'commander';
import type { Options } from '../library/series.js';
import { getLive } from '../service/live/series.js';
import { showLive } from './output/live-risk.js';
import { defineSeriesCommand } from './series-command.js';

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: getLive,
    served: 'getLive',
    examples: [
      'volcast live prices.csv --calendar XNYS --position 1000000',
      'volcast live prices.csv --calendar XNYS --at 2024-03-18T17:00:00Z',
      'volcast live SPY --url http://127.0.0.1:8080',
    ],
    // A file is not fed, so its own present is its last price.
    ask: async (series, options: Options<'getLive'>) => {
      const { latestTime } = (await series.describe()).span;
      const isPast = latestTime !== null && Date.parse(latestTime) <= Date.now();
      return series.live({ ...(isPast && { at: latestTime }), ...options });
    },
    show: showLive,
  });
}
