import { availableParallelism } from 'node:os';
import { Option, type Command } from 'commander';
import { Problem } from '../engine/problem.js';
import type { Portfolio } from '../library/portfolio.js';
import type { Options, Reply } from '../library/series.js';
import { OPERATIONS } from '../service/operations.js';
import { showReport } from './backtest.js';
import { addExamples, addFlags, fieldsOf, type Flags } from './flags.js';
import { showPortfolioLive } from './output/live-risk.js';
import { showPortfolioRisk } from './output/portfolio-risk.js';
import { addFormatFlags, printReply, printWarnings } from './output/print.js';
import { progressBar } from './output/progress.js';
import { addPortfolioFiles } from './portfolio-files.js';
import { addUrlFlag, askService, flagsAddedBy, serviceWarnings } from './remote.js';
import { reportOption, withReport } from './report-file.js';

type Risk = Reply<'getPortfolioVar'> | Reply<'getPortfolioLive'>;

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

/** The fields of the live route, whose model and horizon are fixed. */
const LIVE_FIELDS = ['confidence', 'missing'];

function fromService(name: string, prices: readonly string[], asked: Flags, flags: Flags): Promise<Risk> {
  if (prices.length > 0) {
    const detail = 'With --url, name one portfolio that the service holds, and no prices.';
    throw new Problem('invalid', 'invalid_value', detail);
  }
  return askService(flags, flags.live ? 'getPortfolioLive' : 'getPortfolioVar', { ...asked, name });
}

function printRisk(reply: Risk, flags: Flags): Promise<void> {
  const { getPortfolioVar, getPortfolioLive } = OPERATIONS;
  return 'profitSoFar' in reply
    ? printReply(reply, flags, getPortfolioLive, showPortfolioLive)
    : printReply(reply, flags, getPortfolioVar, showPortfolioRisk);
}

export function define(command: Command): void {
  const { getPortfolioVar, getPortfolioLive, getPortfolioBacktest } = OPERATIONS;
  const [riskFlags, question] = flagsAddedBy(command, () =>
    addFlags(command, 'What to compute:', getPortfolioVar.input, fieldsOf(getPortfolioVar.input, 'name')),
  );
  command
    .option(
      '--backtest',
      'Test past forecasts of these positions against what happened, in place of the next one.',
    )
    .addOption(reportOption().implies({ backtest: true }))
    .addOption(
      new Option(
        '--live',
        'The profit so far today, and the risk of the rest of the day and of the next.',
      ).conflicts(['backtest', 'report', ...riskFlags.filter((flag) => !LIVE_FIELDS.includes(flag))]),
    )
    .addOption(new Option('--at <time>', 'With --live, a past moment to replay.').implies({ live: true }));
  const [fileFlags, load] = flagsAddedBy(command, () => addPortfolioFiles(command));
  addUrlFlag(command, "The argument is then a portfolio's name.", [...fileFlags, 'backtest', 'report']);
  addFormatFlags(command);
  addExamples(
    command,
    'volcast portfolio positions.csv prices/ --calendar XNYS',
    'volcast portfolio positions.xlsx closes.csv --calendar XNYS --calendar SAP=XETR --calendar EURUSD=FX --horizon 1,10',
    'volcast portfolio positions.csv prices/ --calendar XNYS --backtest',
    'volcast portfolio book --live --url http://127.0.0.1:8080',
  );
  command.action(async (file: string, prices: string[], flags: Flags) => {
    const asked: Flags = { ...question(flags), ...(flags.at !== undefined && { at: flags.at }) };
    if (flags.url !== undefined) {
      const reply = await fromService(file, prices, asked, flags);
      await printRisk(reply, flags);
      return printWarnings(serviceWarnings(reply));
    }
    (flags.live ? getPortfolioLive : getPortfolioVar).check({ ...asked, name: '' });
    const portfolio = await load(file, prices, flags);
    const ofFiles = portfolio.receipt.warnings;
    const asking = flags.backtest
      ? withReport(flags, portfolio, () => backtest(portfolio, asked))
      : flags.live
        ? portfolio.live(asked)
        : portfolio.var(asked);
    const reply = await asking.catch((error: unknown) => {
      printWarnings(ofFiles);
      throw error;
    });
    if ('verdicts' in reply)
      await printReply(reply, flags, getPortfolioBacktest, () => showReport(reply, {}));
    else await printRisk(reply, flags);
    printWarnings([...ofFiles, ...reply.warnings]);
  });
}
