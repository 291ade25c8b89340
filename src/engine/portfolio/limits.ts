// Limits on a portfolio's risk, and how much of each is used.
import type { Portfolio } from './portfolio.js';

export const LIMIT_MEASURES = ['var', 'es', 'loss'] as const;

/** A limit on the VaR or the ES has a confidence and a horizon. A limit on the day's loss has neither. */
export interface Limit {
  measure: (typeof LIMIT_MEASURES)[number];
  /** In the base currency. */
  amount: number;
  /** The rows that it covers, taken as a portfolio of their own. Without a group, it covers all rows. */
  group?: string;
  confidence?: number;
  horizon?: number;
}

/** The three figures are null for a limit that could not be measured. */
export interface LimitUse extends Limit {
  value: number | null;
  used: number | null;
  breached: boolean | null;
}

/** A profit, or a VaR below zero, uses none of a limit. Reaching the amount is allowed, and passing it is a breach. */
export function useOf(limit: Limit, value: number | null): LimitUse {
  if (value === null) return { ...limit, value, used: null, breached: null };
  return { ...limit, value, used: Math.max(0, value) / limit.amount, breached: value > limit.amount };
}

export function coveredBy<Row extends { group?: string }>({ group }: Limit, rows: readonly Row[]): Row[] {
  return rows.filter((row) => group === undefined || row.group === group);
}

export function lossUnder(limit: Limit, rows: readonly { group?: string; profit: number }[]): number {
  return coveredBy(limit, rows).reduce((loss, { profit }) => loss - profit, 0);
}

/** The same limits, with those on the loss measured on these profits of the rows. */
export function withLosses(
  uses: readonly LimitUse[],
  rows: readonly { group?: string; profit: number }[],
): LimitUse[] {
  return uses.map((use) => (use.measure === 'loss' ? useOf(use, lossUnder(use, rows)) : use));
}

/** The groups that have a row with risk. Cash in the base currency has none. */
export function groupsOf({ positions, cash, baseCurrency }: Portfolio): Set<string> {
  const rows = [...positions, ...cash.filter(({ currency }) => currency !== baseCurrency)];
  return new Set(rows.flatMap(({ group }) => group ?? []));
}
