// What can make a position's exposure other than its holder means.
import { readDate } from '../market/dates.js';
import type { SeriesOptions } from '../market/series-options.js';
import { adjustmentFactor } from '../realized/continuity.js';
import type { Portfolio, Position } from './portfolio.js';
import { aboutMember, foldWarnings, type PortfolioWarning } from './warnings.js';

/** Adjustments that change a close by less than this share, as a dividend's does, are not reported. */
const LEAST_RESTATEMENT = 0.02;

/**
 * A close is restated for every later adjustment, even one that is declared before its date. That suits a quantity as
 * it stands after a split, and misvalues one from before it by the split's whole factor.
 */
function restatement(rows: readonly Position[], options: SeriesOptions, asOf: string): string | undefined {
  if (!options.adjustments || !rows.some(({ quantity }) => quantity)) return undefined;
  const factor = adjustmentFactor(readDate(asOf, 'asOf'), options);
  if (Math.abs(factor - 1) < LEAST_RESTATEMENT) return undefined;
  return `Its quantity is valued at ${Number(factor.toPrecision(4))} times the close of ${asOf}, because of adjustments after that day. That is right for a quantity as it stands after a split. Otherwise give the position a value.`;
}

/** A row takes nothing from the others of its symbol, so a trade that leaves out a future's terms is not that future. */
function unlikeTerms(rows: readonly Position[], baseCurrency: string): string | undefined {
  if (rows.length < 2) return undefined;
  const currencies = new Set(rows.map(({ currency = baseCurrency }) => currency));
  if (currencies.size > 1)
    return `Its rows are in ${[...currencies].sort().join(' and ')}, though its prices are in one currency. A row that names none is in ${baseCurrency}, so name the currency in each.`;
  const counted = rows.filter(({ quantity }) => quantity !== undefined);
  if (
    counted.some(({ multiplier }) => multiplier === undefined) &&
    counted.some(({ multiplier = 1 }) => multiplier !== 1)
  )
    return 'Some of its rows have a multiplier, and those that name none count with 1. Give the multiplier in each.';
  if (
    !currencies.has(baseCurrency) &&
    rows.some(({ margined }) => margined) &&
    rows.some(({ margined }) => margined === undefined)
  )
    return 'Some of its rows are margined, and those that do not say so carry the currency risk of their whole value. Give margined in each.';
  return undefined;
}

export function valuationWarnings(
  { positions, baseCurrency }: Portfolio,
  series: readonly { symbol: string; options: SeriesOptions }[],
  asOf: string,
): PortfolioWarning[] {
  const bySymbol = new Map<string, Position[]>();
  for (const row of positions)
    (bySymbol.get(row.symbol) ?? bySymbol.set(row.symbol, []).get(row.symbol))?.push(row);
  const warnings: PortfolioWarning[] = [];
  for (const { symbol, options } of series) {
    const rows = bySymbol.get(symbol) ?? [];
    const [restated, unlike] = [restatement(rows, options, asOf), unlikeTerms(rows, baseCurrency)];
    if (restated) warnings.push(aboutMember(symbol, { code: 'close_restated', detail: restated }));
    if (unlike) warnings.push(aboutMember(symbol, { code: 'terms_differ', detail: unlike }));
  }
  return foldWarnings(warnings);
}
