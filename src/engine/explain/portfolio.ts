// Why a portfolio's one-day VaR is not what it was some days ago.
import type { Holding } from '../portfolio/holdings.js';
import { weightedScenarios } from '../portfolio/models/model.js';
import { BookRisk } from '../portfolio/risk.js';
import type { Scenarios, WeightedScenarios } from '../portfolio/scenarios.js';
import { listNames } from '../wording.js';
import type { Cause, Explanation } from './causes.js';

export interface ValuedBook<Kind = WeightedScenarios> {
  holdings: Holding[];
  scenarios: Kind;
}

interface Stage {
  var: number;
  /** Euler's parts, with the lots of a symbol taken together. */
  bySymbol: Map<string, number>;
}

const MOST_POSITIONS_NAMED = 5;
const MOST_NAMES_IN_DETAIL = 3;
/** A symbol is not named for less than this share of the largest change. */
const LEAST_SHARE = 0.01;

function stageOf({ holdings, scenarios }: ValuedBook<Scenarios>, confidence: number): Stage {
  const book = new BookRisk(scenarios, holdings);
  const bySymbol = new Map<string, number>();
  book.components(confidence).forEach(({ componentVar }, row) => {
    const { symbol } = holdings[row];
    bySymbol.set(symbol, (bySymbol.get(symbol) ?? 0) + componentVar);
  });
  return { var: book.tailRisk(confidence).varAmount, bySymbol };
}

function step(cause: Cause['cause'], what: string, before: Stage, after: Stage): Cause {
  const changes = [...new Set([...before.bySymbol.keys(), ...after.bySymbol.keys()])]
    .map((symbol) => ({
      symbol,
      change: (after.bySymbol.get(symbol) ?? 0) - (before.bySymbol.get(symbol) ?? 0),
    }))
    .sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
  const positions = changes
    .filter(({ change }) => Math.abs(change) > LEAST_SHARE * Math.abs(changes[0].change))
    .slice(0, MOST_POSITIONS_NAMED);
  const names = listNames(positions.slice(0, MOST_NAMES_IN_DETAIL).map(({ symbol }) => symbol));
  return {
    cause,
    change: after.var - before.var,
    detail: `${what} It shows most in ${names}.`,
    positions,
  };
}

/**
 * The steps lead from the earlier forecast to the later one: the trades at the earlier closes and under the earlier
 * scenarios, then the closes, then each member's own distribution, and last the rows that give the correlations.
 * `before` has today's positions as of the earlier day, and `held` those of that day, where they are known.
 */
export function explainPortfolio(
  { held, before, after }: { held?: ValuedBook; before: ValuedBook; after: ValuedBook },
  confidence: number,
): Explanation {
  const { returns, weights } = before.scenarios;
  const { marginals, volatilityGaps } = after.scenarios;
  const withOldCorrelations = { ...weightedScenarios(returns, weights, marginals), volatilityGaps };
  const [traded, priced, scaled, to] = [
    before,
    { ...before, holdings: after.holdings },
    { ...after, scenarios: withOldCorrelations },
    after,
  ].map((book) => stageOf(book, confidence));
  const from = held ? stageOf(held, confidence) : traded;
  const causes = [
    step('trades', 'The positions changed.', from, traded),
    step('prices', 'Prices and exchange rates changed the exposures.', traded, priced),
    step('volatilities', "The members' own forecasts changed.", priced, scaled),
    step('correlations', 'The members now move together differently.', scaled, to),
  ];
  return { from: from.var, to: to.var, causes };
}
