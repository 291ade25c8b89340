// The arguments and flags that name a portfolio's files and say how to read them.
import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { Problem } from '../engine/problem.js';
import { quote } from '../engine/wording.js';
import { Portfolio, type PortfolioOptions, type Positions } from '../library/portfolio.js';
import { symbolOfFile } from '../library/sources.js';
import { OPERATIONS } from '../service/operations.js';
import { addFlags, fieldsOf, type Flags, gather, splitPair } from './flags.js';
import { readSeriesJson, requireCalendar } from './series-file.js';

/** `--rate JPY=1/USDJPY` is the inverse of that series. */
function rateOf(text: string): [string, { symbol: string; inverse?: boolean }] {
  const [currency, series] = splitPair(text, '--rate', 'EUR=EURUSD');
  return [
    currency,
    series.startsWith('1/') ? { symbol: series.slice(2), inverse: true } : { symbol: series },
  ];
}

/** A symbol may hold `=`, as ES=F does, and a calendar's name does not. */
function calendarsOf(
  given: readonly string[],
  series: PortfolioOptions['series'] = {},
): Pick<PortfolioOptions, 'calendar' | 'series'> {
  const own = given
    .filter((text) => text.includes('='))
    .map((text): [string, object] => {
      const symbol = text.slice(0, text.lastIndexOf('='));
      return [symbol, { ...series[symbol], calendar: text.slice(symbol.length + 1) }];
    });
  return {
    calendar: given.findLast((text) => !text.includes('=')),
    series: { ...series, ...Object.fromEntries(own) },
  };
}

/** A JSON file holds the body of the API's request. */
async function positionsOf(file: string): Promise<Positions> {
  if (file === '-') return process.stdin;
  const text = /\.json$/i.test(file)
    ? await readFile(file).then(
        (bytes) => new TextDecoder().decode(bytes),
        () => '',
      )
    : '';
  if (!text.trimStart().startsWith('{')) return file;
  try {
    return JSON.parse(text) as Positions;
  } catch (error) {
    throw new Problem(
      'invalid',
      'invalid_json',
      `${quote(file)} does not parse: ${(error as Error).message}`,
    );
  }
}

/** Adds the arguments and their flags, and gives the function that loads the files. */
export function addPortfolioFiles(
  command: Command,
): (file: string, prices: string[], flags: Flags) => Promise<Portfolio> {
  const { putPortfolio, putRealized } = OPERATIONS;
  command
    .argument(
      '<positions>',
      'a position file as CSV or a workbook, or JSON as the API takes it; - for standard input',
    )
    .argument('[prices...]', 'files named after their symbols, folders of them, or files of many symbols');
  const ofPositions = addFlags(command, 'The positions:', putPortfolio.input, [
    'baseCurrency',
    'valueColumn',
    'quantityColumn',
  ]);
  command
    .option(
      '--rate <currency=symbol>',
      'The series that prices a currency in the base, or 1/symbol for its inverse. By default, one named after the pair.',
      gather,
    )
    .optionsGroup('The series:')
    .option(
      '--calendar <name>',
      'The calendar of every series, or with symbol=name that of one. Give it as often as needed.',
      gather,
    )
    .option('--series <json|file>', 'Series options by symbol, such as {"ACME":{"adjustments":[...]}}.');
  const hints = addFlags(
    command,
    'Reading the files:',
    putRealized.input,
    fieldsOf(putRealized.input, 'calendar', 'dryRun', 'fileSymbol', 'firstDate'),
  );

  return async (file, prices, flags) => {
    if (prices.length === 0) {
      const detail =
        'Name the prices after the positions: a folder, some files, or one file of many symbols. `volcast simulate --symbols A,B > prices.csv` makes one to try.';
      throw new Problem('invalid', 'missing_file', detail);
    }
    const bySymbol =
      flags.series === undefined
        ? {}
        : (readSeriesJson(flags.series as string) as PortfolioOptions['series']);
    const calendars = calendarsOf((flags.calendar ?? []) as string[], bySymbol);
    if (Object.keys(calendars.series ?? {}).length === 0) requireCalendar(calendars);
    const [positions, read] = [await positionsOf(file), hints(flags)];
    const rates =
      flags.rate === undefined ? {} : { rates: Object.fromEntries((flags.rate as string[]).map(rateOf)) };
    const isFile = typeof positions === 'string' || file === '-';
    const spelling = isFile ? { decimal: read.decimal, encoding: read.encoding } : {};
    const terms = { ...ofPositions(flags), ...rates, ...spelling } as PortfolioOptions['file'];
    return Portfolio.load(
      positions,
      prices.filter((path) => path !== file),
      { name: file === '-' ? 'stdin' : symbolOfFile(file), ...calendars, read, file: terms },
    );
  };
}
