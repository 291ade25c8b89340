import { count } from '../../engine/wording.js';
import type { Reply } from '../../library/local-client.js';
import { printable } from './messages.js';
import { amount, type Column, level, percent, table, wrap } from './table.js';

type SeriesJournal = Reply<'getJournal'>;
type PortfolioJournal = Reply<'getPortfolioJournal'>;
type Entry = (SeriesJournal | PortfolioJournal)['entries'][number];

const LEADING: Column<Entry>[] = [
  ['<for', ({ forDate }) => forDate],
  ['revision', ({ revision }) => String(revision)],
  ['<issued (UTC)', ({ issuedAt }) => issuedAt.slice(0, 19).replace('T', ' ')],
];
const NOTES: Column<Entry> = [
  '<notes',
  ({ exception, late, restated, warnings }) =>
    [
      exception && 'EXCEPTION',
      late && 'late',
      restated && 'restated',
      ...new Set(warnings.map(({ code }) => code)),
    ]
      .filter(Boolean)
      .join(', '),
];

function entryTable(reply: SeriesJournal | PortfolioJournal): string {
  if ('symbol' in reply)
    return table(reply.entries, [
      ...LEADING,
      ['VaR 99%', ({ results }) => percent(results[0].var)],
      ['ES 97.5%', ({ results }) => percent(results[1].es)],
      ['short VaR 99%', ({ shortResults }) => percent(shortResults[0].var)],
      ['return', (entry) => percent(entry.return)],
      NOTES,
    ]);
  return table(reply.entries, [
    ...LEADING,
    ['version', ({ version }) => String(version)],
    ['<in', ({ baseCurrency }) => baseCurrency],
    ['VaR 99%', ({ results }) => amount(results[0].varAmount)],
    ['ES 97.5%', ({ results }) => amount(results[1].esAmount)],
    ['profit', ({ profit }) => amount(profit)],
    NOTES,
  ]);
}

export function showJournal(reply: SeriesJournal | PortfolioJournal): string {
  const { entries, days, exceptions, zone } = reply;
  return [
    `${printable('symbol' in reply ? reply.symbol : reply.portfolio)}: the one-day forecasts that were in force`,
    '',
    entries.length > 0 ? entryTable(reply) : 'There is no entry.',
    '',
    zone === null
      ? 'No day has an outcome yet. A running service adds an entry at each close.'
      : `${count(exceptions, 'exception')} at 99% in the last ${count(days, 'day')}: the Basel zone is ${zone}.`,
  ].join('\n');
}

export function showExplanation(reply: Reply<'explainVar'> | Reply<'explainPortfolioVar'>): string {
  const { since, asOf, from, to, causes } = reply;
  const [subject, unit, figure] =
    'symbol' in reply ? [reply.symbol, '', percent] : [reply.portfolio, ` in ${reply.baseCurrency}`, amount];
  const signed = (change: number): string => `${change > 0 ? '+' : ''}${figure(change)}`;
  const lines = table(causes, [
    ['<cause', ({ cause }) => cause],
    ['change', ({ change }) => signed(change)],
    ['<why', ({ detail }) => detail],
  ]).split('\n');
  return [
    `${printable(subject)}: the one-day ${level(reply.confidence)} VaR${unit} was ${figure(from)} as of ${since}, and is ${figure(to)} as of ${asOf} (${signed(reply.change)})`,
    ...(causes.length > 0 ? ['', ...lines.map((line) => wrap(line, lines[0].indexOf('why')))] : []),
  ].join('\n');
}
