// Loads the prices of many series into a service in memory: from files, folders of them, or sources by symbol.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { SeriesOptions } from '../engine/market/series-options.js';
import { aboutMember, type PortfolioWarning } from '../engine/portfolio/warnings.js';
import { Problem, type Warning } from '../engine/problem.js';
import { advise } from '../engine/remedy.js';
import { quote } from '../engine/wording.js';
import type { Patch } from '../jobs/tasks/configure.js';
import type { Upload } from '../jobs/upload.js';
import { OPERATIONS } from '../service/operations.js';
import { ask, withoutUndefined } from './local-client.js';
import type { LocalService } from './local-service.js';
import { addBook, asPricesOrDays, type LoadOptions, type ReadOptions } from './series.js';
import { DATA_FILE, type Source, symbolOfFile, withSource } from './sources.js';

/** Paths of files and folders, or a source for each symbol. A file of one series is named after its symbol. */
export type Prices = string | readonly string[] | Record<string, Source>;

type OwnOptions = Omit<LoadOptions, 'symbol' | 'read'>;

/** The series options hold for every series, unless `series` gives others for its symbol. */
export interface PriceOptions extends OwnOptions {
  series?: Record<string, OwnOptions>;
  read?: ReadOptions;
}

type Receipt = { symbol: string; warnings: Warning[] };

async function filesOf(path: string): Promise<string[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [path];
  const names = (await readdir(path)).filter((name) => DATA_FILE.test(name) && !/^[.~]/.test(name));
  if (names.length > 0) return names.sort().map((name) => join(path, name));
  throw new Problem(
    'invalid',
    'unreadable_file',
    `The folder ${quote(path)} holds no CSV, JSON, workbook or Parquet file.`,
  );
}

/** `except` tells the files that hold no prices, such as the positions in the same folder. */
export async function loadPrices(
  local: LocalService,
  prices: Prices,
  { series = {}, read = {}, ...shared }: PriceOptions,
  except: (path: string) => boolean,
): Promise<PortfolioWarning[]> {
  const optionsOf = (symbol: string): Patch<SeriesOptions> => {
    const own = Object.hasOwn(series, symbol) ? series[symbol] : {};
    const { symbol: _symbol, ...options } = OPERATIONS.putSeries.check(
      withoutUndefined({ ...shared, ...(own.sessions && { calendar: undefined }), ...own, symbol }),
    );
    return options;
  };
  const one = (upload: Upload, symbol: string): Promise<Receipt> => {
    const call = { upload, creation: optionsOf(symbol) };
    return asPricesOrDays(
      upload.layout === 'pairs' ? { ...read, daily: false } : read,
      (hints) => ask(local, 'addPrices', { ...hints, symbol }, call),
      (hints) => ask(local, 'putRealized', { ...hints, symbol }, call),
    );
  };
  const many = async (upload: Upload): Promise<Receipt[]> => {
    // A file of many symbols creates its series alike, so those with options of their own must be there first.
    for (const symbol of Object.keys(series))
      if (!(await local.service.store.record(symbol)))
        await ask(local, 'putSeries', { ...optionsOf(symbol), symbol });
    return addBook(local, read, { upload, creation: optionsOf('') });
  };

  const paths =
    typeof prices === 'string' || Array.isArray(prices) ? [prices as string | string[]].flat() : undefined;
  const sources: [symbol: string, source: Source][] = paths
    ? (await Promise.all(paths.map(filesOf)))
        .flat()
        .filter((path) => !except(path))
        .map((path) => [symbolOfFile(path), path])
    : Object.entries(prices);
  const [receipts, books]: [Receipt[], typeof sources] = [[], []];
  for (const [symbol, source] of sources) {
    const receipt = await naming(source, symbol, (upload) =>
      one(upload, symbol).catch((error: unknown) => {
        if (!(error instanceof Problem && error.code === 'many_symbols' && paths)) throw error;
      }),
    );
    // A file that names its one series is known by that name as well as by its own.
    if (!receipt || (paths && receipt.warnings.some(({ code }) => code === 'other_symbol')))
      books.push([symbol, source]);
    else receipts.push(receipt);
  }
  for (const [symbol, source] of books) receipts.push(...(await naming(source, symbol, many)));
  return receipts.flatMap(({ symbol, warnings }) => warnings.map((warning) => aboutMember(symbol, warning)));
}

/** Lends a source to `use`, whose refusal then says which of many sources it was. */
function naming<Result>(
  source: Source,
  symbol: string,
  use: (upload: Upload) => Promise<Result>,
): Promise<Result> {
  return withSource(source, (upload) =>
    use(upload).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
      throw new Problem(
        error.kind,
        error.code,
        advise`${quote(typeof source === 'string' ? source : symbol)}: ${error}`,
      );
    }),
  );
}
