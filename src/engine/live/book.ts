// A portfolio's positions, as they were at the last close and as the prices since have left them.
import { grossExposure, type Holding, profitOf, termValue } from '../portfolio/holdings.js';
import { BookRisk, type TailRisk } from '../portfolio/risk.js';
import type { Scenarios } from '../portfolio/scenarios.js';

export interface BookSpell extends TailRisk {
  /** The amounts over the gross exposure. */
  var: number;
  es: number;
  positions: { symbol: string; componentVar: number; componentEs: number }[];
}

export interface MovedHolding extends Holding {
  /** The log return of its price in the base currency, and its profit, since the close. */
  move: number;
  profit: number;
}

/** Positions are not rebalanced, so each leg's amount has grown by its own return. `moves` is by member. */
export function moveHoldings(holdings: readonly Holding[], moves: ArrayLike<number>): MovedHolding[] {
  return holdings.map(({ symbol, group, legs }) => {
    const moved = legs.map(({ term, amount }) => ({
      term,
      amount: amount * Math.exp(termValue(term, moves)),
    }));
    const move = termValue(legs[0].term, moves);
    return { symbol, group, exposure: moved[0].amount, legs: moved, move, profit: profitOf(legs, moves) };
  });
}

/** One for each confidence. */
export function bookSpells(
  scenarios: Scenarios,
  holdings: readonly Holding[],
  confidences: readonly number[],
): BookSpell[] {
  const [book, gross] = [new BookRisk(scenarios, holdings), grossExposure(holdings) || 1];
  return confidences.map((confidence) => {
    const { varAmount, esAmount } = book.tailRisk(confidence);
    const positions = book
      .components(confidence)
      .map((parts, row) => ({ symbol: holdings[row].symbol, ...parts }));
    return { varAmount, esAmount, var: varAmount / gross, es: esAmount / gross, positions };
  });
}
