// Today's holdings under returns from the past, or under shocks that the user chooses.
import { Matrix } from 'ml-matrix';
import { formatDate } from '../market/dates.js';
import { invertSymmetric } from '../numerics/covariance.js';
import { sampleQuantile } from '../numerics/selection.js';
import { addMultiple } from '../numerics/columns.js';
import { dot } from '../numerics/statistics.js';
import { type Holding, netLegs, profitOf, simpleReturns } from './holdings.js';
import type { JointDays } from './joint-days.js';
import { jointPast } from './models/auto.js';
import type { Origin } from './origin.js';
import { BookRisk, rowsByGroup, type TailRisk } from './risk.js';
import { weightedDot } from './scenarios.js';

export interface Revaluation {
  profit: number;
  positions: { symbol: string; group?: string; exposure: number; profit: number }[];
  groups: { group: string; profit: number }[];
}

export interface Spell {
  from: string;
  to: string;
  profit: number;
}

export const STRESSED_DAYS = 250;
/** A shock takes days to play out, so other series answer it as they do over this many. */
const SHOCK_DAYS = 10;

/** `returns` are the members' log returns. */
export function revalue(holdings: readonly Holding[], returns: readonly number[]): Revaluation {
  const positions = holdings.map(({ legs, ...holding }) => ({ ...holding, profit: profitOf(legs, returns) }));
  const groups = [...rowsByGroup(holdings)].map(([group, rows]) => ({
    group,
    profit: rows.reduce((total, row) => total + positions[row].profit, 0),
  }));
  return { profit: profitOf(netLegs(holdings), returns), positions, groups };
}

/** The profit over each run of `length` days up to `lastRow`, by the run's first row. */
function spellProfits(
  days: JointDays,
  lastRow: number,
  holdings: readonly Holding[],
  length: number,
): Float64Array {
  const profits = new Float64Array(Math.max(0, lastRow + 2 - length));
  const totals = days.returns.map((column) => {
    const sums = new Float64Array(profits.length);
    for (let day = 0; day < length; day++) addMultiple(sums, 1, column.subarray(day, day + sums.length));
    return sums;
  });
  for (const { term, amount } of netLegs(holdings)) addMultiple(profits, amount, simpleReturns(term, totals));
  return profits;
}

/** The `most` worst runs of `length` days that do not overlap, the worst first. */
export function worstSpells(
  days: JointDays,
  lastRow: number,
  holdings: readonly Holding[],
  length: number,
  most: number,
): Spell[] {
  const profits = spellProfits(days, lastRow, holdings, length);
  const chosen: number[] = [];
  for (const row of [...profits.keys()].sort((a, b) => profits[a] - profits[b])) {
    if (chosen.length < most && chosen.every((other) => Math.abs(other - row) >= length)) chosen.push(row);
  }
  return chosen.map((row) => ({
    from: formatDate(days.dates[row]),
    to: formatDate(days.dates[row + length - 1]),
    profit: profits[row],
  }));
}

/** Historical simulation over the 250 days in a row that give the highest VaR, the earliest of equals. None if there are fewer. */
export function stressedRisk(
  days: JointDays,
  lastRow: number,
  holdings: readonly Holding[],
  confidence: number,
): (TailRisk & { from: string; to: string }) | undefined {
  const profits = spellProfits(days, lastRow, holdings, 1);
  let [first, lowest] = [-1, Infinity];
  for (let row = 0; row + STRESSED_DAYS <= profits.length; row++) {
    const quantile = sampleQuantile(profits.subarray(row, row + STRESSED_DAYS), 1 - confidence);
    if (quantile < lowest) [first, lowest] = [row, quantile];
  }
  if (first < 0) return undefined;
  const returns = days.returns.map((column) => column.subarray(first, first + STRESSED_DAYS));
  return {
    from: formatDate(days.dates[first]),
    to: formatDate(days.dates[first + STRESSED_DAYS - 1]),
    ...new BookRisk({ kind: 'sampled', returns }, holdings).tailRisk(confidence),
  };
}

/**
 * Each member's expected log return, given those of some: Σ_os Σ_ss⁻¹ r_s, with the covariances of `auto`'s joint past.
 * Where shocked members are twins, the others answer the mean of their shocks.
 */
export function conditionalReturns(origin: Origin, shocks: ReadonlyMap<number, number>): number[] {
  const { returns, weights } = jointPast(origin, SHOCK_DAYS);
  const shocked = [...shocks.keys()].map((member) => returns[member]);
  const covariances = new Matrix(
    shocked.map((one) => shocked.map((other) => weightedDot(weights, one, other))),
  );
  const loadings = invertSymmetric(covariances)
    .inverse.mmul(Matrix.columnVector([...shocks.values()]))
    .getColumn(0);
  const combined = new Float64Array(weights.length);
  shocked.forEach((column, at) => addMultiple(combined, loadings[at], column));
  const weighted = combined.map((value, row) => value * weights[row]);
  return returns.map((column, member) => shocks.get(member) ?? dot(weighted, column));
}
