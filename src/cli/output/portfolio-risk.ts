// A portfolio's risk and its contributions, for people.
import { count } from '../../engine/wording.js';
import type { Reply } from '../../library/series.js';
import { printable } from './messages.js';
import { amount, type Column, level, percent, share, table } from './table.js';

type Risk = Reply<'getPortfolioVar'>;
type Result = Risk['results'][number];
type Part = Omit<Result['groups'][number], 'group'>;

/** A table of more rows is for a spreadsheet. */
export const MOST_ROWS = 40;

function contributions({ horizon, confidence, varAmount, positions, groups }: Result): string[] {
  const columns: Column<Part>[] = [
    ['Exposure', (row) => amount(row.exposure)],
    ['VaR alone', (row) => amount(row.standaloneVar)],
    ['Part of VaR', (row) => amount(row.componentVar)],
    [
      'Share',
      (row) =>
        row.componentVar < 0 ? `-${share(-row.componentVar, varAmount)}` : share(row.componentVar, varAmount),
    ],
    ['Part of ES', (row) => amount(row.componentEs)],
  ];
  const largest = <Row extends Part>(rows: Row[]): Row[] =>
    rows
      .toSorted((a, b) => Math.abs(b.componentVar) - Math.abs(a.componentVar))
      .slice(0, MOST_ROWS)
      .sort((a, b) => b.componentVar - a.componentVar);
  const cut =
    positions.length > MOST_ROWS
      ? ` These are the ${MOST_ROWS} largest of ${count(positions.length, 'row')}, and --csv has all.`
      : '';
  return [
    `Contributions to the ${horizon}-day ${level(confidence)} VaR. A negative part is a hedge.${cut}`,
    table(largest(positions), [
      ['<Position', (row) => row.symbol],
      ['<Group', (row) => row.group ?? ''],
      ...columns,
      ['VaR without it', (row) => amount(varAmount - row.incrementalVar)],
    ]),
    ...(groups.length > 0 ? [table(largest(groups), [['<Group', (row) => row.group], ...columns])] : []),
  ];
}

/** One table, or none for a portfolio without limits. */
export function limitTables({ limits = [] }: Pick<Risk, 'limits'>): string[] {
  if (limits.length === 0) return [];
  return [
    table(limits, [
      ['<Limit on', (row) => ({ var: 'VaR', es: 'ES', loss: 'Loss' })[row.measure]],
      ['<Group', (row) => row.group ?? ''],
      ['Days', (row) => String(row.horizon ?? '')],
      ['Confidence', (row) => (row.confidence === undefined ? '' : level(row.confidence))],
      ['Amount', (row) => amount(row.amount)],
      ['Used', (row) => (row.used === null ? 'unknown' : share(row.used))],
      ['<State', (row) => (row.breached ? 'BREACHED' : '')],
    ]),
  ];
}

export function showPortfolioRisk({
  portfolio = '',
  asOf,
  forDate,
  model,
  baseCurrency,
  grossExposure,
  netExposure,
  stale,
  limits,
  results,
}: Risk): string {
  const heading = [
    `${printable(portfolio)} as of ${asOf}, from ${forDate} on (model ${model})`,
    `Losses in ${baseCurrency}, on a gross exposure of ${amount(grossExposure)} and a net one of ${amount(netExposure)}.`,
    ...(stale ? ["Stale: a market has closed again since its series' last full day."] : []),
  ];
  const totals = table(results, [
    ['Days', (row) => String(row.horizon)],
    ['Confidence', (row) => level(row.confidence)],
    ['VaR', (row) => amount(row.varAmount)],
    ['ES', (row) => amount(row.esAmount)],
    ['VaR of gross', (row) => percent(row.var)],
    ['Sum of VaRs alone', (row) => amount(row.undiversifiedVarAmount)],
  ]);
  return [heading.join('\n'), totals, ...limitTables({ limits }), ...contributions(results[0])].join('\n\n');
}
