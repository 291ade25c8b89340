import { Problem } from '../engine/problem.js';
import type { Patch } from '../jobs/tasks/configure.js';
import type { SeriesOptions } from '../engine/market/series-options.js';
import type { Upload } from '../jobs/upload.js';
import { MOST_WAIT_SECONDS } from '../service/fields.js';
import type { Call } from '../service/operation.js';
import { OPERATIONS, type OperationName } from '../service/operations.js';
import {
  ask,
  finishJob,
  withoutUndefined,
  type Options,
  type Reply,
  type RunOptions,
} from './local-client.js';
import { createLocalService, type LocalService } from './local-service.js';
import { withSource, type Source } from './sources.js';

export type { Options, Reply, RunOptions };

/** How to read a source. */
export interface ReadOptions extends Omit<Options<'addPrices'>, 'calendar' | 'dryRun'> {
  /** Whether the rows are ready-made days. By default, rows that turn out to be daily are read as such. */
  daily?: boolean;
  /** Of daily rows. */
  units?: Options<'putRealized'>['units'];
  /** What the returns in daily rows are. */
  returns?: Options<'putRealized'>['returns'];
  /** Of daily rows without dates. */
  firstDate?: string;
}

export interface LoadOptions extends Omit<Options<'putSeries'>, 'readOptions'> {
  /** Names the series in replies, and picks its rows from a file of many symbols. */
  symbol?: string;
  read?: ReadOptions;
}

export type Receipt = Reply<'addPrices'> | Reply<'putRealized'>;

/** Reads a file as daily rows where the options say so, or where it is refused as prices for being that. */
export async function asPricesOrDays<Result = Receipt>(
  { daily, units, returns, firstDate, ...hints }: ReadOptions,
  asPrices: (options: object) => Promise<NoInfer<Result>>,
  asDays: (options: object) => Promise<NoInfer<Result>>,
): Promise<Result> {
  if (!(daily ?? (units ?? returns ?? firstDate) !== undefined)) {
    try {
      return await asPrices(hints);
    } catch (error) {
      if (daily === false || !(error instanceof Problem && error.code === 'daily_bars')) throw error;
    }
  }
  return asDays({ ...hints, units, returns, firstDate });
}

/** Fills a series for each symbol of a file of prices or of daily rows. */
export async function addBook(local: LocalService, read: ReadOptions, call: Call): Promise<Receipt[]> {
  const { series } = await asPricesOrDays<{ series: Receipt[] }>(
    read,
    (hints) => ask(local, 'addPriceBook', hints, call),
    (hints) => ask(local, 'addDailyBook', hints, call),
  );
  return series;
}

/** A series held in memory. Each method takes the options of the route of its name, and gives that route's reply. */
export class Series {
  /** How the first source was understood. Its warnings matter. */
  receipt!: Receipt;

  private constructor(
    readonly symbol: string,
    private readonly local: LocalService,
  ) {}

  static async load(
    source: Source,
    { symbol = 'series', read = {}, ...options }: LoadOptions,
  ): Promise<Series> {
    const series = new Series(symbol, await createLocalService());
    const { symbol: _symbol, ...creation } = OPERATIONS.putSeries.check({
      ...withoutUndefined(options),
      symbol,
    });
    series.receipt = await withSource(source, (upload) => series.take(upload, read, creation));
    return series;
  }

  static async loadMany(
    source: Source,
    { read = {}, ...options }: Omit<LoadOptions, 'symbol'>,
  ): Promise<Map<string, Series>> {
    const local = await createLocalService();
    const { symbol: _symbol, ...creation } = OPERATIONS.putSeries.check({
      ...withoutUndefined(options),
      symbol: '',
    });
    const receipts = await withSource(source, (upload) => addBook(local, read, { upload, creation }));
    return new Map(
      receipts.map((receipt) => [
        receipt.symbol,
        Object.assign(new Series(receipt.symbol, local), { receipt }),
      ]),
    );
  }

  /** Adds more prices or daily rows, whole or not at all. */
  add(source: Source, read: ReadOptions = {}): Promise<Receipt> {
    return withSource(source, (upload) => this.take(upload, read));
  }

  /** Options, span, day counts and data quality. */
  describe(): Promise<Reply<'getSeries'>> {
    return this.ask('getSeries', {});
  }

  realized(options: Options<'listRealized'> = {}): Promise<Reply<'listRealized'>> {
    return this.ask('listRealized', options);
  }

  jumps(options: Options<'listJumps'> = {}): Promise<Reply<'listJumps'>> {
    return this.ask('listJumps', options);
  }

  periodicity(options: Options<'getPeriodicity'> = {}): Promise<Reply<'getPeriodicity'>> {
    return this.ask('getPeriodicity', options);
  }

  statistics(options: Options<'getStatistics'> = {}): Promise<Reply<'getStatistics'>> {
    return this.ask('getStatistics', options);
  }

  var(options: Options<'getVar'> = {}): Promise<Reply<'getVar'>> {
    return this.ask('getVar', { ...options, wait: MOST_WAIT_SECONDS });
  }

  forecast(options: Options<'getForecast'> = {}): Promise<Reply<'getForecast'>> {
    return this.ask('getForecast', { ...options, wait: MOST_WAIT_SECONDS });
  }

  density(options: Options<'getDensity'> = {}): Promise<Reply<'getDensity'>> {
    return this.ask('getDensity', { ...options, wait: MOST_WAIT_SECONDS });
  }

  /** Risk within the day. `add` feeds it, and `at` replays a past moment. */
  live(options: Options<'getLive'> = {}): Promise<Reply<'getLive'>> {
    return this.ask('getLive', { ...options, wait: MOST_WAIT_SECONDS });
  }

  /** The forecasts that were in force. A day is entered when this is called, with up to seven that `add` brought one by one. */
  journal(options: Options<'getJournal'> = {}): Promise<Reply<'getJournal'>> {
    return this.ask('getJournal', { ...options, wait: MOST_WAIT_SECONDS });
  }

  /** Why the one-day VaR has changed. */
  explain(options: Options<'explainVar'> = {}): Promise<Reply<'explainVar'>> {
    return this.ask('explainVar', { ...options, wait: MOST_WAIT_SECONDS });
  }

  /** Pass the reply's `id` as the `fit` of a forecast to reuse its parameters. */
  async fit(options: Options<'createFit'> = {}): Promise<Reply<'getFit'>> {
    return this.ask('getFit', { id: await finishJob(this.local, await this.ask('createFit', options)) });
  }

  async backtest(
    request: Options<'createBacktest'> = {},
    { threads = 0, onProgress }: RunOptions = {},
  ): Promise<Reply<'getBacktest'>> {
    const id = await this.local.withThreads(threads, async () =>
      finishJob(this.local, await this.ask('createBacktest', request), onProgress),
    );
    return this.ask('getBacktest', { id });
  }

  /** The records of the backtest whose report has this id. */
  records(
    id: string,
    options: Omit<Options<'listBacktestRecords'>, 'id'> = {},
  ): Promise<Reply<'listBacktestRecords'>> {
    return this.ask('listBacktestRecords', { ...options, id });
  }

  /** The validation report of the backtest with this id. Its `html` is a whole file. */
  report(
    id: string,
    options: Omit<Options<'getValidationReport'>, 'id'> = {},
  ): Promise<Reply<'getValidationReport'>> {
    return this.ask('getValidationReport', { ...options, id });
  }

  /** The prices held: the first and the last of each minute. */
  prices(options: Options<'listPrices'> = {}): Promise<Reply<'listPrices'>> {
    return this.ask('listPrices', options);
  }

  changes(options: Options<'listChanges'> = {}): Promise<Reply<'listChanges'>> {
    return this.ask('listChanges', options);
  }

  /** Takes back the change with this id, such as the `change` that `add` gave. */
  undo(id: string): Promise<Reply<'undoChange'>> {
    return this.ask('undoChange', { id });
  }

  addAdjustment(adjustment: Options<'addAdjustment'>): Promise<Reply<'addAdjustment'>> {
    return this.ask('addAdjustment', adjustment);
  }

  deleteAdjustment(adjustment: Options<'deleteAdjustment'>): Promise<Reply<'deleteAdjustment'>> {
    return this.ask('deleteAdjustment', adjustment);
  }

  acknowledge(finding: Options<'acknowledgeFinding'>): Promise<Reply<'acknowledgeFinding'>> {
    return this.ask('acknowledgeFinding', finding);
  }

  /** Withdraws an acknowledgement. */
  reopen(finding: Options<'reopenFinding'>): Promise<Reply<'reopenFinding'>> {
    return this.ask('reopenFinding', finding);
  }

  private take(upload: Upload, read: ReadOptions, creation?: Patch<SeriesOptions>): Promise<Receipt> {
    return asPricesOrDays<Receipt>(
      upload.layout === 'pairs' ? { ...read, daily: false } : read,
      (options) => this.ask('addPrices', options, { upload, creation }),
      (options) => this.ask('putRealized', options, { upload, creation }),
    );
  }

  private ask<Name extends OperationName>(name: Name, options: object, call?: Call): Promise<Reply<Name>> {
    return ask(this.local, name, { ...options, symbol: this.symbol }, call);
  }
}
