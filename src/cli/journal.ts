import type { Command } from 'commander';
import type { Options } from '../library/series.js';
import { getJournal } from '../service/journal/journal.js';
import { showJournal } from './output/journal.js';
import { defineSeriesCommand } from './series-command.js';

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: getJournal,
    served: 'getJournal',
    servedForPortfolio: 'getPortfolioJournal',
    examples: [
      'volcast journal SPY --url http://127.0.0.1:8080 --from 2024-01-02',
      'volcast journal book --portfolio --url http://127.0.0.1:8080 --revisions all --csv',
      'volcast journal prices.csv --calendar XNYS',
    ],
    ask: (series, options: Options<'getJournal'>) => series.journal(options),
    show: showJournal,
  });
}
