import { type Command, Option } from 'commander';
import { Problem } from '../engine/problem.js';
import { Series } from '../library/series.js';
import type { AnyOperation } from '../service/operation.js';
import { type OperationName, OPERATIONS } from '../service/operations.js';
import { addExamples, addFlags, fieldsOf, type Flags } from './flags.js';
import type { Terms } from './output/headings.js';
import { addFormatFlags, printReply, printWarnings } from './output/print.js';
import { addUrlFlag, askService, flagsAddedBy, serviceWarnings, symbolAsked } from './remote.js';
import { addSeriesFile, requireCalendar, sourceOf } from './series-file.js';

interface SeriesCommand<Reply> {
  /** Its fields become the command's flags. */
  operation: AnyOperation;
  /** Where that operation starts a job: the one that shows the result, and gives the table for `--csv`. */
  answeredBy?: (flags: Flags) => AnyOperation;
  /** The operation's name, where `--url` may ask a running service for it. */
  served?: OperationName;
  /** The same for a portfolio that the service holds. `show` must then take its reply too. */
  servedForPortfolio?: OperationName;
  examples: string[];
  ask: (series: Series, options: never, flags: Flags) => Promise<Reply>;
  /** The reply for people. */
  show: (reply: Reply, terms: Terms) => string;
}

function portfolioAsked(argument: string | undefined, { url }: Flags): string {
  if (argument !== undefined && url !== undefined) return argument;
  const detail =
    'With --portfolio, name one that a service holds, as in `book --portfolio --url http://127.0.0.1:8080`.';
  throw new Problem('invalid', 'missing_value', detail);
}

/** Joins the lists of a reply that comes in pages. */
async function askForAllPages(flags: Flags, name: OperationName, fields: Flags): Promise<object> {
  const { nextCursor: cursor, ...page } = (await askService(flags, name, fields)) as Flags;
  if (cursor === undefined) return page;
  const rest = (await askForAllPages(flags, name, { ...fields, cursor })) as Flags;
  const joined = (field: string, list: unknown[]): unknown[] => [
    ...new Map([...list, ...(rest[field] as unknown[])].map((row) => [JSON.stringify(row), row])).values(),
  ];
  return Object.fromEntries(
    Object.entries(page).map(([field, value]) => [
      field,
      Array.isArray(value) ? joined(field, value) : value,
    ]),
  );
}

/** A command that reads a file into a series in memory, asks it one thing and prints the reply. */
export function defineSeriesCommand<Reply extends object>(
  command: Command,
  { operation, answeredBy, served, servedForPortfolio, examples, ask, show }: SeriesCommand<Reply>,
): void {
  const question = addFlags(command, 'What to compute:', operation.input, fieldsOf(operation.input, 'fit'));
  const [fileFlags, loadOptions] = flagsAddedBy(command, () => addSeriesFile(command));
  if (served)
    addUrlFlag(
      command,
      'The argument is then a symbol.',
      fileFlags.filter((flag) => flag !== 'symbol'),
    );
  if (servedForPortfolio)
    command.addOption(
      new Option('--portfolio', "With --url, the argument is a portfolio's name.").conflicts('symbol'),
    );
  addFormatFlags(command);
  addExamples(command, ...examples);
  command.action(async (file: string | undefined, flags: Flags) => {
    if (servedForPortfolio && flags.portfolio) {
      const fields = { ...question(flags), name: portfolioAsked(file, flags) };
      const reply = (await askForAllPages(flags, servedForPortfolio, fields)) as Reply;
      await printReply(reply, flags, OPERATIONS[servedForPortfolio] as AnyOperation, () => show(reply, {}));
      return printWarnings(serviceWarnings(reply));
    }
    if (served && flags.url !== undefined) {
      const [symbol, asked] = [symbolAsked(file, flags), question(flags)];
      const reply = (await askForAllPages(flags, served, { ...asked, symbol })) as Reply;
      // The heading says when the night is left out, which only the series' options tell.
      const held = flags.json || flags.csv ? undefined : await askService(flags, 'getSeries', { symbol });
      await printReply(reply, flags, operation, () =>
        show(reply, { ...asked, returns: held?.options.returns }),
      );
      return printWarnings(serviceWarnings(reply));
    }
    const [source, options, asked] = [sourceOf(file), loadOptions(file, flags), question(flags)];
    operation.check({ ...asked, symbol: options.symbol });
    requireCalendar(options);
    const series = await Series.load(source, options);
    // A name taken from the file's name says nothing of which symbol was meant.
    const ofFile = series.receipt.warnings.filter(
      ({ code }) => code !== 'other_symbol' || flags.symbol !== undefined,
    );
    const reply = await ask(series, asked as never, flags).catch((error: unknown) => {
      printWarnings(ofFile);
      throw error;
    });
    const terms = { ...asked, returns: options.returns };
    await printReply(reply, flags, answeredBy?.(flags) ?? operation, () => show(reply, terms));
    printWarnings([...ofFile, ...((reply as { warnings?: typeof ofFile }).warnings ?? [])]);
  });
}
