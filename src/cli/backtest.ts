import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { count } from '../engine/wording.js';
import type { Reply } from '../library/series.js';
import { OPERATIONS } from '../service/operations.js';
import { splitPair } from './flags.js';
import { coverageNotes, type Terms } from './output/headings.js';
import { printable } from './output/messages.js';
import { printWarnings } from './output/print.js';
import { progressBar } from './output/progress.js';
import { figure, level, percent, pValue, table, wrap } from './output/table.js';
import { showDetails } from './output/backtest-details.js';
import { reportOption, withReport } from './report-file.js';
import { defineSeriesCommand } from './series-command.js';

type Report = Reply<'getBacktest'>;
type Records = Reply<'listBacktestRecords'>;

const MARKS = { pass: 'ok', caution: 'caution', fail: 'FAIL', note: '' };
const MARK_WIDTH = 9;
const OVERLAP_NOTE =
  'Periods of several days overlap, so their exceptions come in runs. Zones and p-values allow for that.';

export function showReport(report: Report | Reply<'getPortfolioBacktest'>, terms: Terms): string {
  const { settings, origins, verdicts, models } = report;
  const [name, held] =
    'symbol' in report
      ? [report.symbol, `a ${settings.side} position`]
      : [report.portfolio, "today's positions"];
  const heading = [
    `${printable(name)}: ${count(origins, 'forecast')} for ${held}, made from ${settings.from} to ${settings.to} (${settings.scheme})`,
    ...coverageNotes(terms),
    ...(settings.cumulative && settings.horizons.some((days) => days > 1) ? [OVERLAP_NOTE] : []),
  ];
  const scores = models.flatMap(({ name, horizons }) =>
    horizons.flatMap((horizon) =>
      (horizon.risk.length > 0 ? horizon.risk : [undefined]).map((risk) => ({ name, ...horizon, risk })),
    ),
  );
  return [
    heading.map((line) => wrap(line, 0)).join('\n'),
    verdicts
      .map((verdict) => wrap(MARKS[verdict.level].padEnd(MARK_WIDTH) + printable(verdict.text), MARK_WIDTH))
      .join('\n'),
    table(
      scores.toSorted(
        (a, b) => a.horizon - b.horizon || (b.risk?.confidence ?? 0) - (a.risk?.confidence ?? 0),
      ),
      [
        ['<Model', (row) => row.name],
        ['Days', (row) => String(row.horizon)],
        ['Confidence', ({ risk }) => (risk ? level(risk.confidence) : '')],
        ['Exceptions', ({ risk }) => String(risk?.exceptions ?? '')],
        ['Expected', ({ risk }) => risk?.expectedExceptions.toFixed(1) ?? ''],
        ['<Zone', ({ risk }) => risk?.trafficLight.zone ?? ''],
        ['Kupiec p', ({ risk }) => pValue(risk?.kupiec?.pValue)],
        ['FZ0', ({ risk }) => figure(risk?.fz0)],
        ['QLIKE', ({ variance }) => figure(variance?.qlike)],
      ],
    ),
    ...(settings.details ? showDetails(report) : []),
  ].join('\n\n');
}

function showRecords({ records }: Records): string {
  return table(records, [
    ['<Model', (row) => row.model],
    ['<As of', (row) => row.asOf],
    ['Days', (row) => String(row.horizon)],
    ['Confidence', (row) => level(row.confidence)],
    ['VaR', (row) => percent(row.var)],
    ['ES', (row) => percent(row.es)],
    ['Return', (row) => percent(row.return)],
    ['<Exception', (row) => (row.exception ? 'yes' : '')],
  ]);
}

/** `garch:errors=normal` is a model with options of its own. */
function contestantOf(text: string): { model: string; options: Record<string, string> } {
  const [model, ...options] = text.split(':');
  return {
    model,
    options: Object.fromEntries(
      options.map((option) => splitPair(option, '--models', 'garch:errors=normal')),
    ),
  };
}

export function define(command: Command): void {
  const { createBacktest, getBacktest, listBacktestRecords } = OPERATIONS;
  defineSeriesCommand<Report | Records>(command, {
    operation: createBacktest,
    answeredBy: (flags) => (flags.records ? listBacktestRecords : getBacktest),
    examples: [
      'volcast backtest prices.csv --calendar XNYS',
      'volcast backtest prices.csv --calendar XNYS --models auto,har,garch:errors=normal --horizons 1,10',
      'volcast backtest prices.csv --calendar XNYS --records --csv > records.csv',
      'volcast backtest prices.csv --calendar XNYS --report validation.html',
    ],
    ask: async (series, { models, ...options }: { models?: string[] }, flags) => {
      const bar = progressBar('Backtesting');
      const report = await withReport(flags, series, () =>
        series
          .backtest(
            { ...options, models: models?.map(contestantOf) },
            { threads: availableParallelism(), onProgress: bar.show },
          )
          .finally(bar.clear),
      );
      if (!flags.records) return report;
      printWarnings(report.warnings);
      return series.records(report.id);
    },
    show: (reply, terms) => ('records' in reply ? showRecords(reply) : showReport(reply, terms)),
  });
  command
    .option('--records', 'Each forecast beside its outcome, in place of the report.')
    .addOption(reportOption());
}
