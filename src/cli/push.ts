import type { Command } from 'commander';
import { Problem } from '../engine/problem.js';
import { advise } from '../engine/remedy.js';
import { count, quote } from '../engine/wording.js';
import { seriesPath } from '../api/paths.js';
import { asPricesOrDays, type LoadOptions, type Receipt } from '../library/series.js';
import { withSource } from '../library/sources.js';
import { checkSymbol } from '../store/series/symbol.js';
import { Client } from './client.js';
import { addExamples, type Flags } from './flags.js';
import { printable } from './output/messages.js';
import { addFormatFlags, printReply, printWarnings } from './output/print.js';
import { addServiceFlag } from './remote.js';
import { addSeriesFile, sourceOf } from './series-file.js';

type Reply = Receipt | { series: Receipt[] };

const receiptsOf = (reply: Reply): Receipt[] => ('series' in reply ? reply.series : [reply]);
const spanOf = (receipt: Receipt): { from: string; to: string } =>
  'earliest' in receipt ? { from: receipt.earliest.time, to: receipt.latest.time } : receipt;

const RECEIPTS = {
  table: (reply: Reply) => ({
    columns: [
      'symbol',
      'accepted',
      'skipped',
      'from',
      'to',
      'dataVersion',
      'addedDays',
      'replacedDays',
      'change',
    ],
    rows: receiptsOf(reply).map((receipt) => ({ ...receipt, ...spanOf(receipt) })),
  }),
};

/** What a dry run is for: the facts by which a wrong reading shows. */
function readingOf(receipt: Receipt): string[] {
  if ('columns' in receipt) {
    const { detected, ignoredColumns } = receipt;
    const fields = Object.entries({ date: detected.timeColumn ?? 'date', ...detected.fields });
    return [
      `Columns read: ${fields.map(([field, name]) => (name === field ? field : `${field} from ${quote(name)}`)).join(', ')}`,
      ...(detected.returns ? [`Returns: ${detected.returns}, ${detected.units}`] : []),
      `Columns left out: ${ignoredColumns.join(', ') || 'none'}`,
    ];
  }
  const { timeColumn, priceColumn, timezone, barMinutes, barLabel } = receipt.detected;
  return [
    `Times: ${timeColumn}${timezone ? `, in ${timezone}` : ''}${barLabel ? `, at the ${barLabel} of ${barMinutes}-minute bars` : ''}`,
    `Prices: ${priceColumn}, first ${receipt.earliest.price}, last ${receipt.latest.price}`,
    `Outside trading hours: ${count(receipt.outsideSession, 'row')}`,
  ];
}

function show(receipt: Receipt, dryRun: boolean): string {
  const { from, to } = spanOf(receipt);
  const rows = count(
    receipt.accepted,
    'columns' in receipt ? 'daily row' : receipt.detected.kind.replace('trades', 'price').replace(/s$/, ''),
  );
  const summary = `${receipt.symbol}: ${dryRun ? 'would store' : 'stored'} ${rows}, ${from} to ${to}`;
  const days = `${count(receipt.addedDays, 'day')} added, ${receipt.replacedDays} replaced${receipt.change ? `, as change ${receipt.change}` : ''}`;
  return [summary, days, ...(dryRun ? readingOf(receipt) : [])].map(printable).join('\n  ');
}

async function push(
  file: string | undefined,
  { symbol, read = {}, ...options }: LoadOptions & { symbol: string },
  flags: Flags,
): Promise<Reply> {
  const client = new Client(flags.url as string, process.env.VOLCAST_KEY || undefined);
  const common = { calendar: options.calendar, dryRun: flags.dryRun };
  const configures = Object.keys(options).some((name) => name !== 'calendar');
  if (configures && (flags.book || flags.dryRun)) {
    throw new Problem(
      'invalid',
      'invalid_value',
      'With --book or --dry-run, the only series option is --calendar.',
    );
  }
  if (flags.book)
    return withSource(sourceOf(file), (upload) =>
      asPricesOrDays(
        read,
        (hints) => client.call<Reply>('POST', '/v1/prices', { ...hints, ...common }, upload),
        (hints) => client.call<Reply>('POST', '/v1/daily', { ...hints, ...common }, upload),
      ),
    );
  if (flags.symbol === undefined && (file ?? '-') === '-')
    throw new Problem('invalid', 'missing_value', 'Name the series with --symbol.');
  checkSymbol(symbol);
  const path = seriesPath(symbol);
  return withSource(sourceOf(file), async (upload) => {
    if (configures) await client.call('PUT', path, {}, JSON.stringify(options));
    return asPricesOrDays(
      read,
      (hints) => client.call<Receipt>('POST', `${path}/prices`, { ...hints, ...common }, upload),
      (hints) => client.call<Receipt>('PUT', `${path}/realized`, { ...hints, ...common }, upload),
    );
  });
}

export function define(command: Command): void {
  addServiceFlag(command)
    .option('--book', 'The file has many symbols: fill a series for each.')
    .option('--dry-run', 'Show how the file is understood, and store nothing.');
  const loadOptions = addSeriesFile(command);
  addFormatFlags(command);
  addExamples(
    command,
    'volcast push prices.csv --symbol SPY --calendar XNYS',
    'volcast push book.csv --book --calendar XNYS --url https://risk.example.com',
  );
  command.action(async (file: string | undefined, flags: Flags) => {
    const reply = await push(file, loadOptions(file, flags), flags);
    await printReply(reply, flags, RECEIPTS, () =>
      receiptsOf(reply)
        .map((receipt) => show(receipt, flags.dryRun === true))
        .join('\n'),
    );
    for (const { symbol, warnings } of receiptsOf(reply)) {
      printWarnings(
        flags.book ? warnings.map((warning) => ({ ...warning, ...advise`${symbol}: ${warning}` })) : warnings,
      );
    }
  });
}
