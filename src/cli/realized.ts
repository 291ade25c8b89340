import type { Command } from 'commander';
import { count } from '../engine/wording.js';
import { listRealized } from '../service/series/realized.js';
import { figure, percent, share, table } from './output/table.js';
import { defineSeriesCommand } from './series-command.js';

/** A terminal is shown no more of a long history. */
const MOST_ROWS_SHOWN = 60;

const volatility = (variance: number | null): string =>
  percent(variance === null ? null : Math.sqrt(variance));

export function define(command: Command): void {
  defineSeriesCommand(command, {
    operation: listRealized,
    examples: [
      'volcast realized prices.csv --calendar XNYS',
      'volcast realized prices.csv --calendar XNYS --from 2024-01-01 --csv > days.csv',
    ],
    ask: (series, options) => series.realized(options),
    show: ({ days }) => {
      if (days.length === 0) return 'No day lies in that range.';
      const shown = process.stdout.isTTY ? days.slice(-MOST_ROWS_SHOWN) : days;
      const cut =
        shown.length < days.length
          ? `\n\nThe last ${shown.length} of ${count(days.length, 'day')}; --csv gives them all, with every measure.`
          : '';
      return (
        'Log returns, and volatilities of one day in trading hours, not annualized.\n\n' +
        table(shown, [
          ['<Date', (day) => day.date],
          ['<Status', (day) => day.status],
          ['Close', (day) => figure(day.close, 6)],
          ['Return', (day) => percent(day.return)],
          ['Overnight', (day) => percent(day.overnightReturn)],
          ['√rv', (day) => volatility(day.rv)],
          ['√continuous', (day) => volatility(day.continuous)],
          ['√jump', (day) => volatility(day.jump || null)],
          ['Coverage', (day) => share(day.coverage)],
        ]) +
        cut
      );
    },
  });
}
