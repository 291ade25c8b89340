// The file argument and the flags that every command on a series shares.
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { CALENDAR_NAMES } from '../engine/market/calendars/create.js';
import { Problem } from '../engine/problem.js';
import { quote } from '../engine/wording.js';
import type { LoadOptions } from '../library/series.js';
import { type Source, symbolOfFile } from '../library/sources.js';
import { OPERATIONS } from '../service/operations.js';
import { addFlags, fieldsOf, gather, splitPair, type Flags } from './flags.js';

const SERIES_FLAGS = ['calendar', 'samplingMinutes', 'bipower', 'jumpConfidence', 'holidays'];

export function sourceOf(file: string | undefined): Source {
  if (file !== undefined && file !== '-') return file;
  if (file === '-' || !process.stdin.isTTY) return process.stdin;
  throw new Problem(
    'invalid',
    'missing_file',
    'Name a file of prices, or pipe one in. `volcast simulate > prices.csv` makes one to try.',
  );
}

function nameOf(file: string | undefined): string {
  return file === undefined || file === '-' ? 'stdin' : symbolOfFile(file);
}

export function readSeriesJson(text: string): Flags {
  try {
    const options: unknown = JSON.parse(
      text.trimStart().startsWith('{') ? text : new TextDecoder().decode(readFileSync(text)),
    );
    if (typeof options !== 'object' || options === null || Array.isArray(options))
      throw new Error('it is not an object');
    return options as Flags;
  } catch (error) {
    throw new Problem(
      'invalid',
      'invalid_json',
      `--series takes series options as JSON, or a file of them, but ${quote(text)} failed: ${(error as Error).message}`,
    );
  }
}

function adjustmentOf(text: string): { date: string; factor: unknown } {
  const [date, factor] = splitPair(text, '--adjust', '2020-08-31=0.25');
  return { date, factor: Number.isFinite(Number(factor)) ? Number(factor) : factor };
}

/** Adds the file argument and its flags, and gives the function that reads them. */
export function addSeriesFile(
  command: Command,
): (file: string | undefined, flags: Flags) => LoadOptions & { symbol: string } {
  const { putSeries, addPrices, putRealized } = OPERATIONS;
  command.argument(
    '[file]',
    'prices or daily rows: CSV, JSON, a workbook or Parquet, packed or not; - for standard input',
  );
  const seriesOptions = addFlags(command, 'The series:', putSeries.input, SERIES_FLAGS);
  command
    .option(
      '--returns <close-to-close|open-to-close|simple|log>',
      "open-to-close leaves the night out. simple or log says what a daily file's returns are. Give the flag twice for both.",
      gather,
    )
    .option(
      '--adjust <date=factor>',
      'A split, dividend or roll: prices before the date are multiplied by the factor.',
      gather,
    )
    .option('--series <json|file>', 'Any series options, such as trading hours of your own.')
    .option(
      '--symbol <name>',
      "Names the series, and picks it from a file of many. (default: the file's name)",
    );
  const hints = addFlags(
    command,
    'Reading the file:',
    addPrices.input,
    fieldsOf(addPrices.input, 'calendar', 'dryRun'),
  );
  const dailyHints = addFlags(command, 'Reading the file:', putRealized.input, ['units', 'firstDate']);
  command.option('--daily', 'The rows are ready-made days: closes, returns or measures.');

  return (file, flags) => {
    const { readOptions, ...given } =
      flags.series === undefined ? ({} as Flags) : readSeriesJson(flags.series as string);
    // The series and the file each have an option of this name, and no value in common.
    const returns = (ofFile: boolean): Flags => {
      const value = ((flags.returns ?? []) as string[]).findLast(
        (each) => /^(simple|log)$/.test(each) === ofFile,
      );
      return value === undefined ? {} : { returns: value };
    };
    return {
      ...given,
      ...returns(false),
      ...seriesOptions(flags),
      ...(flags.adjust !== undefined && { adjustments: (flags.adjust as string[]).map(adjustmentOf) }),
      symbol: (flags.symbol as string | undefined) ?? nameOf(file),
      read: {
        ...(readOptions as object),
        ...hints(flags),
        ...dailyHints(flags),
        ...returns(true),
        ...(flags.daily === true && { daily: true }),
      },
    } as LoadOptions & { symbol: string };
  };
}

export function requireCalendar({ calendar, sessions }: LoadOptions): void {
  if (calendar ?? sessions) return;
  throw new Problem(
    'invalid',
    'missing_calendar',
    `Say when the market trades, with --calendar and one of ${CALENDAR_NAMES.join(', ')}; XNYS is for US shares.`,
  );
}
