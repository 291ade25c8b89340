import type { Command } from 'commander';
import type { Options } from '../library/series.js';
import { explainVar } from '../service/journal/explain.js';
import { showExplanation } from './output/journal.js';
import { defineSeriesCommand } from './series-command.js';

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: explainVar,
    served: 'explainVar',
    servedForPortfolio: 'explainPortfolioVar',
    examples: [
      'volcast explain prices.csv --calendar XNYS --since 2024-03-08',
      'volcast explain SPY --url http://127.0.0.1:8080',
      'volcast explain book --portfolio --url http://127.0.0.1:8080',
    ],
    ask: (series, options: Options<'explainVar'>) => series.explain(options),
    show: showExplanation,
  });
}
