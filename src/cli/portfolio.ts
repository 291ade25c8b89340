import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import type { Portfolio } from '../library/portfolio.js';
import type { Options, Reply } from '../library/series.js';
import { OPERATIONS } from '../service/operations.js';
import { showReport } from './backtest.js';
import { addExamples, addFlags, fieldsOf, type Flags } from './flags.js';
import { showPortfolioRisk } from './output/portfolio-risk.js';
import { addFormatFlags, printReply, printWarnings } from './output/print.js';
import { progressBar } from './output/progress.js';
import { addPortfolioFiles } from './portfolio-files.js';

/** Tests the model that was asked for, or else the default one against its benchmarks, up to `asOf`. */
function backtest(
  portfolio: Portfolio,
  { model, options, horizon, confidence, asOf, ...shared }: Options<'getPortfolioVar'>,
): Promise<Reply<'getPortfolioBacktest'>> {
  const bar = progressBar('Backtesting');
  const models = model === undefined ? undefined : [{ model, options: options ?? {} }];
  const request = { ...shared, models, horizons: horizon, confidences: confidence, to: asOf };
  return portfolio
    .backtest(request, { threads: availableParallelism(), onProgress: bar.show })
    .finally(bar.clear);
}

export function define(command: Command): void {
  const { getPortfolioVar, getPortfolioBacktest } = OPERATIONS;
  const question = addFlags(
    command,
    'What to compute:',
    getPortfolioVar.input,
    fieldsOf(getPortfolioVar.input, 'name'),
  );
  command.option(
    '--backtest',
    'Test past forecasts of these positions against what happened, in place of the next one.',
  );
  const load = addPortfolioFiles(command);
  addFormatFlags(command);
  addExamples(
    command,
    'volcast portfolio positions.csv prices/ --calendar XNYS',
    'volcast portfolio positions.xlsx closes.csv --calendar XNYS --calendar SAP=XETR --calendar EURUSD=FX --horizon 1,10',
    'volcast portfolio positions.csv prices/ --calendar XNYS --backtest',
  );
  command.action(async (file: string, prices: string[], flags: Flags) => {
    const asked = question(flags);
    getPortfolioVar.check({ ...asked, name: '' });
    const portfolio = await load(file, prices, flags);
    const ofFiles = portfolio.receipt.warnings;
    const reply = await (flags.backtest ? backtest(portfolio, asked) : portfolio.var(asked)).catch(
      (error: unknown) => {
        printWarnings(ofFiles);
        throw error;
      },
    );
    if ('verdicts' in reply)
      await printReply(reply, flags, getPortfolioBacktest, () => showReport(reply, {}));
    else await printReply(reply, flags, getPortfolioVar, showPortfolioRisk);
    printWarnings([...ofFiles, ...reply.warnings]);
  });
}
