import { resolve } from 'node:path';
import { foldWarnings, type PortfolioWarning } from '../engine/portfolio/warnings.js';
import { membersOf, symbolsOf } from '../engine/portfolio/portfolio.js';
import { MOST_WAIT_SECONDS } from '../service/fields.js';
import type { OperationName } from '../service/operations.js';
import { ask, finishJob, type Options, type Reply, type RunOptions } from './local-client.js';
import { createLocalService, type LocalService } from './local-service.js';
import { loadPrices, type PriceOptions, type Prices } from './price-files.js';
import { withSource } from './sources.js';

type PutOptions = Omit<Options<'putPortfolio'>, 'dryRun'>;

/** The path or the content of a position file, or the body of `PUT /v1/portfolios/{name}`. */
export type Positions = string | Uint8Array | AsyncIterable<Uint8Array> | PutOptions;

export interface PortfolioOptions extends PriceOptions {
  /** Names the portfolio in replies. */
  name?: string;
  /** What a position file does not say: `baseCurrency`, `rates`, and hints for reading it. */
  file?: Omit<PutOptions, 'positions' | 'cash'>;
}

/** A portfolio and its series, held in memory. Each method takes the options of the route of its name, and gives that route's reply. */
export class Portfolio {
  /** How the positions were understood, with the warnings of reading them and their series' prices. */
  receipt!: Omit<Reply<'putPortfolio'>, 'warnings'> & { warnings: PortfolioWarning[] };

  private constructor(
    readonly name: string,
    private readonly local: LocalService,
  ) {}

  static async load(
    positions: Positions,
    prices: Prices,
    { name = 'portfolio', file, ...options }: PortfolioOptions,
  ): Promise<Portfolio> {
    const portfolio = new Portfolio(name, await createLocalService());
    const isPositions = (path: string): boolean =>
      typeof positions === 'string' && resolve(path) === resolve(positions);
    const ofPrices = await loadPrices(portfolio.local, prices, options, isPositions);
    const receipt = await portfolio.replace(positions, file);
    const needed = new Set(symbolsOf(membersOf(receipt)));
    const warnings = [
      ...receipt.warnings,
      ...foldWarnings(ofPrices.filter(({ symbol = '' }) => needed.has(symbol))),
    ];
    portfolio.receipt = { ...receipt, warnings };
    return portfolio;
  }

  /** Replaces the positions. Nothing is fitted again for the series that it held before. */
  replace(positions: Positions, file: PortfolioOptions['file'] = {}): Promise<Reply<'putPortfolio'>> {
    if (
      typeof positions === 'object' &&
      !ArrayBuffer.isView(positions) &&
      !(Symbol.asyncIterator in positions)
    )
      return this.ask('putPortfolio', { ...file, ...positions });
    return withSource(positions, (upload) =>
      ask(this.local, 'putPortfolio', { ...file, name: this.name }, { upload }),
    );
  }

  var(options: Options<'getPortfolioVar'> = {}): Promise<Reply<'getPortfolioVar'>> {
    return this.ask('getPortfolioVar', options);
  }

  density(options: Options<'getPortfolioDensity'> = {}): Promise<Reply<'getPortfolioDensity'>> {
    return this.ask('getPortfolioDensity', options);
  }

  live(options: Options<'getPortfolioLive'> = {}): Promise<Reply<'getPortfolioLive'>> {
    return this.ask('getPortfolioLive', options);
  }

  /** Replaces the limits, which `var`, `live` and `whatIf` then report on. */
  setLimits(limits: Options<'putLimits'>['limits']): Promise<Reply<'putLimits'>> {
    return this.ask('putLimits', { limits });
  }

  /** The forecasts that were in force. The present positions are entered when this is called. */
  journal(options: Options<'getPortfolioJournal'> = {}): Promise<Reply<'getPortfolioJournal'>> {
    return this.ask('getPortfolioJournal', { ...options, wait: MOST_WAIT_SECONDS });
  }

  /** Why the one-day VaR has changed. Trades are told from the positions in the journal. */
  explain(options: Options<'explainPortfolioVar'> = {}): Promise<Reply<'explainPortfolioVar'>> {
    return this.ask('explainPortfolioVar', options);
  }

  /** Its `positions` and `cash` are trades on top of the portfolio, which stays as it is. */
  whatIf(trades: Omit<Options<'whatIf'>, 'portfolio'>): Promise<Reply<'whatIf'>> {
    return ask(this.local, 'whatIf', { ...trades, portfolio: this.name });
  }

  /** With `shocks` it applies those, with `from` and `to` it replays those days, and otherwise it finds the worst. */
  stress(
    options: Options<'getPortfolioStress'> | Options<'shockPortfolio'> = {},
  ): Promise<Reply<'getPortfolioStress'>> {
    return this.ask('shocks' in options ? 'shockPortfolio' : 'getPortfolioStress', options);
  }

  /** Of the series that it holds, unless `symbols` names others that were loaded. */
  async covariance(options: Partial<Options<'getCovariance'>> = {}): Promise<Reply<'getCovariance'>> {
    const { positions } = await this.ask('getPortfolio', {});
    return ask(this.local, 'getCovariance', {
      ...options,
      symbols: options.symbols ?? [...new Set(positions.map(({ symbol }) => symbol))],
    });
  }

  fit(options: Options<'getPortfolioFit'> = {}): Promise<Reply<'getPortfolioFit'>> {
    return this.ask('getPortfolioFit', options);
  }

  async backtest(
    request: Options<'createPortfolioBacktest'> = {},
    { threads = 0, onProgress }: RunOptions = {},
  ): Promise<Reply<'getPortfolioBacktest'>> {
    const id = await this.local.withThreads(threads, async () =>
      finishJob(this.local, await this.ask('createPortfolioBacktest', request), onProgress),
    );
    return this.ask('getPortfolioBacktest', { id });
  }

  /** The records of the backtest whose report has this id. */
  records(
    id: string,
    options: Omit<Options<'listPortfolioBacktestRecords'>, 'id'> = {},
  ): Promise<Reply<'listPortfolioBacktestRecords'>> {
    return this.ask('listPortfolioBacktestRecords', { ...options, id });
  }

  /** The validation report of the backtest with this id. Its `html` is a whole file. */
  report(
    id: string,
    options: Omit<Options<'getPortfolioValidationReport'>, 'id'> = {},
  ): Promise<Reply<'getPortfolioValidationReport'>> {
    return this.ask('getPortfolioValidationReport', { ...options, id });
  }

  private ask<Name extends OperationName>(operation: Name, options: object): Promise<Reply<Name>> {
    return ask(this.local, operation, { ...options, name: this.name });
  }
}
