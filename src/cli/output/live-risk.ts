// The risk of a series or a portfolio within its day, for people.
import { count } from '../../engine/wording.js';
import type { Reply } from '../../library/series.js';
import { SPELLS } from '../../service/live/schemas.js';
import { coverageNotes, type Terms } from './headings.js';
import { printable } from './messages.js';
import { limitTables, MOST_ROWS } from './portfolio-risk.js';
import { amount, level, percent, table } from './table.js';

type Single = Reply<'getLive'>;
type Book = Reply<'getPortfolioLive'>;

const PERIODS = { atOpen: 'At the open', restOfDay: 'Rest of the day', nextDay: 'Next day' };

function heading(name: string, { date, at, state, lastPriceAt, asOf }: Single | Book): string[] {
  const last = lastPriceAt === null ? 'It has had no price yet.' : `Its last price is of ${lastPriceAt}.`;
  const day = state === 'open' ? `${date} is open.` : `The market is closed, and the day is ${date}.`;
  return [`${printable(name)} at ${at}, since the close of ${asOf}`, `${day} ${last}`];
}

function periods({ results }: Single | Book): string {
  const rows = results.flatMap(({ confidence, breached, ...spells }) =>
    SPELLS.map((period) => ({ confidence, breached, period, ...spells[period] })),
  );
  return table(rows, [
    ['<Period', (row) => PERIODS[row.period]],
    ['Confidence', (row) => level(row.confidence)],
    ['VaR', (row) => percent(row.var)],
    ['ES', (row) => percent(row.es)],
    ['VaR amount', (row) => amount(row.varAmount)],
    ['ES amount', (row) => amount(row.esAmount)],
    ['<So far', (row) => (row.breached && row.period === 'atOpen' ? 'BREACHED' : '')],
  ]);
}

export function showLive(reply: Single, terms: Terms): string {
  const { symbol, returnSoFar, profitSoFar, varianceSoFar, expectedVarianceSoFar, position = 0 } = reply;
  const profit = profitSoFar === undefined ? '' : `, a profit of ${amount(profitSoFar)}`;
  const [seen, expected] = [varianceSoFar, expectedVarianceSoFar].map((variance) =>
    percent(Math.sqrt(variance)),
  );
  const lines = [
    ...heading(symbol, reply),
    `So far: a return of ${percent(returnSoFar)}${profit}, and a volatility of ${seen} where ${expected} was expected.`,
    `Losses of a ${position < 0 ? 'short' : 'long'} position. Percentages are log returns.`,
    ...coverageNotes(terms),
  ];
  return `${lines.join('\n')}\n\n${periods(reply)}`;
}

export function showPortfolioLive(reply: Book): string {
  const { portfolio = '', baseCurrency, profitSoFar, grossExposure, positions, results } = reply;
  const lines = [
    ...heading(portfolio, reply),
    `So far: a profit of ${amount(profitSoFar)} ${baseCurrency}. Percentages are of the gross exposure, now ${amount(grossExposure)}.`,
  ];
  const [{ confidence, restOfDay, nextDay }] = results;
  const rows = positions
    .map((position, row) => ({ ...position, rest: restOfDay.positions[row], next: nextDay.positions[row] }))
    .sort((a, b) => Math.abs(b.profitSoFar) - Math.abs(a.profitSoFar))
    .slice(0, MOST_ROWS)
    .sort((a, b) => a.profitSoFar - b.profitSoFar);
  const cut =
    positions.length > MOST_ROWS
      ? ` These are the ${MOST_ROWS} largest of ${count(positions.length, 'row')}, and --csv has all.`
      : '';
  return [
    lines.join('\n'),
    periods(reply),
    ...limitTables(reply),
    `Each position's profit, and its part of the ${level(confidence)} VaR.${cut}`,
    table(rows, [
      ['<Position', (row) => row.symbol],
      ['<Group', (row) => row.group ?? ''],
      ['<Market', (row) => row.state],
      ['Exposure', (row) => amount(row.exposure)],
      ['Return', (row) => percent(row.returnSoFar)],
      ['Profit', (row) => amount(row.profitSoFar)],
      ['Rest of the day', (row) => amount(row.rest.componentVar)],
      ['Next day', (row) => amount(row.next.componentVar)],
    ]),
  ].join('\n\n');
}
