import { Problem, type Warning } from '../engine/problem.js';
import { advise, optionName, readAs } from '../engine/remedy.js';
import { count, quote } from '../engine/wording.js';
import { BadRows } from './bad-rows.js';
import { DateReader } from './cells/dates.js';
import { findHeader } from './columns/header.js';
import { listNames } from './columns/sample.js';
import type { ByteSource, DailyReadOptions, DailyRows, SeriesContext } from './contract.js';
import type { DailyUpload } from './daily/block-reader.js';
import { DailyFeed } from './daily/daily-feed.js';
import { DailyTable } from './daily/daily-table.js';
import type { DailyColumns } from './daily/fields.js';
import { settle } from './daily/settle.js';
import { findMisspellings } from './daily/spellings.js';
import { type Hindsight, ReadAgain, withHindsight } from './hindsight.js';
import { MAX_SYMBOLS, tooManySymbols } from './limits.js';
import { SymbolChoice } from './symbol-choice.js';
import { scanTables } from './tables/scan.js';
import type { Table } from './tables/table.js';

/** Even steps of a week show from this many rows on. Among daily series, an illiquid one needs twice as many. */
const FEWEST_SPACED = 4;

/** Each symbol's receipt repeats them. */
const MOST_IGNORED_IN_BOOK = 30;

function noDailyRows(badRows?: BadRows): Problem {
  if (badRows?.skipped) return badRows.nothingRead();
  const example = '{"days": [{"date": "2024-03-15", "return": -0.0069, "rv": 0.000041}]}';
  const message = advise`The upload holds no rows with values. ${{ action: 'send-rows', example }}.`;
  return new Problem('invalid', 'empty_batch', message);
}

/** Gives every row to the series that `feedFor` names. The result has the bad rows of no series, and the file's warnings. */
async function scan(
  source: ByteSource,
  options: DailyReadOptions,
  hindsight: Hindsight,
  feedFor: (symbol: string | undefined, columns: DailyColumns, unit: Table['unit']) => DailyFeed | undefined,
): Promise<{ strays: BadRows; warnings: Warning[] }> {
  let upload: DailyUpload | undefined;
  await scanTables(source, options, hindsight, (table, head) => {
    const header = findHeader(table, head);
    const rows = head.slice(header.above.length);
    if (rows.length === 0) return undefined;
    upload ??= {
      options,
      dates: new DateReader(options.dateOrder, hindsight),
      strays: new BadRows(options.onError, table.unit),
      feedFor: (symbol, columns) => feedFor(symbol, columns, table.unit),
      rows: 0,
    };
    return new DailyTable(table, header, rows, upload);
  });
  if (upload === undefined) throw noDailyRows();
  const warnings = upload.dates.finish();
  if (options.barMinutes !== undefined)
    warnings.push({
      code: 'option_ignored',
      ...advise`${optionName('barMinutes')} was not used, as each row is a day.`,
    });
  return { strays: upload.strays, warnings };
}

/** Reads ready-made daily rows for one series. From a file of many symbols it takes one, and never blends them. */
export function readDailyRows(
  source: ByteSource,
  options: DailyReadOptions,
  series: SeriesContext,
): Promise<DailyRows> {
  return withHindsight(async (hindsight) => {
    const remedy = advise`Pick one with ${optionName('fileSymbol')} or ${optionName('priceColumn')}, or ${readAs('daily-book')} to fill a series for each.`;
    const choice = new SymbolChoice(options.symbol, series.symbol, hindsight, remedy);
    let feed: DailyFeed | undefined;
    const { strays, warnings } = await scan(source, options, hindsight, (symbol, _, unit) =>
      choice.wants(symbol) ? (feed ??= new DailyFeed(symbol, new BadRows(options.onError, unit))) : undefined,
    );
    warnings.push(...choice.finish());
    feed?.badRows.absorb(strays);
    if (!feed?.length) throw noDailyRows(feed?.badRows ?? strays);
    const rows = settle(feed, series, options, FEWEST_SPACED);
    return { ...rows, warnings: [...warnings, ...rows.warnings] };
  });
}

async function gatherFeeds(
  source: ByteSource,
  options: DailyReadOptions,
  hindsight: Hindsight,
): Promise<{ feeds: DailyFeed[]; strays: BadRows; warnings: Warning[] }> {
  const feeds = new Map<string, DailyFeed>();
  let hasNamelessRows = false;
  const read = await scan(source, options, hindsight, (written, { fields }, unit) => {
    // A column that was picked from a wide table goes by its name.
    const picked =
      options.priceColumn !== undefined && fields.size === 1 ? [...fields.values()][0] : undefined;
    const symbol =
      hindsight.spellings?.get(written ?? '') ??
      written ??
      (picked?.named && picked.role === undefined ? picked.name : undefined);
    // Refused only at the end, as a JSON envelope may name its symbol after its rows.
    if (symbol === undefined) hasNamelessRows = true;
    else if (!feeds.has(symbol)) feeds.set(symbol, new DailyFeed(symbol, new BadRows(options.onError, unit)));
    if (feeds.size > MAX_SYMBOLS) throw tooManySymbols();
    return symbol === undefined ? undefined : feeds.get(symbol);
  });
  if (hasNamelessRows) {
    const message = advise`The file does not say whose rows it holds. Name the column of symbols with ${optionName('symbolColumn')}, or ${readAs('daily')}.`;
    throw new Problem('invalid', 'no_symbol_column', message);
  }
  if (hindsight.spellings === undefined) {
    const spellings = findMisspellings([...feeds.values()]);
    if (spellings.size > 0) {
      hindsight.spellings = spellings;
      throw new ReadAgain();
    }
  }
  for (const [written, symbol] of hindsight.spellings ?? []) {
    const detail = `The rows of ${quote(written)} were taken for those of ${quote(symbol)}, which has none on their dates.`;
    feeds.get(symbol)?.warnings.push({ code: 'symbol_respelled', detail });
  }
  return { ...read, feeds: [...feeds.values()] };
}

/** Reads a long table, a wide one or tables side by side into the rows of each symbol. */
export async function readDailyBook(
  source: ByteSource,
  options: DailyReadOptions,
  contextOf: (symbol: string) => Promise<SeriesContext>,
): Promise<(DailyRows & { symbol: string })[]> {
  const { feeds, strays, warnings } = await withHindsight((hindsight) =>
    gatherFeeds(source, options, hindsight),
  );
  const [filled, empty] = [
    feeds.filter(({ length }) => length > 0),
    feeds.filter(({ length }) => length === 0),
  ];
  for (const { badRows } of empty) strays.absorb(badRows);
  if (filled.length === 0) throw noDailyRows(strays);
  filled[0].badRows.absorb(strays);
  const longest = Math.max(...filled.map(({ length }) => length));
  const fewestSpaced = Math.max(FEWEST_SPACED, Math.min(2 * FEWEST_SPACED, longest));
  const book: (DailyRows & { symbol: string })[] = [];
  const leftOut: Problem[] = [];
  for (const feed of filled) {
    const symbol = feed.symbol ?? '';
    const series = { ...(await contextOf(symbol)), symbol };
    try {
      const rows = settle(feed, series, options, fewestSpaced);
      book.push({
        ...rows,
        symbol,
        ignoredColumns: rows.ignoredColumns.slice(0, MOST_IGNORED_IN_BOOK),
        warnings: [...warnings, ...rows.warnings],
      });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      leftOut.push(new Problem(error.kind, error.code, advise`${quote(symbol)}: ${error}`));
      if (options.onError !== 'skip') throw leftOut[0];
    }
  }
  if (book.length === 0) throw leftOut[0];
  const notes = book[0].warnings;
  for (const problem of leftOut) notes.push({ code: 'symbol_skipped', ...advise`Left out ${problem}` });
  if (empty.length > 0) {
    const detail = `Left out ${count(empty.length, 'symbol')} without a value: ${listNames(empty.map(({ symbol }) => symbol ?? ''))}.`;
    notes.push({ code: 'empty_symbols', detail });
  }
  return book;
}
