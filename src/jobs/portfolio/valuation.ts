// What is read from a set of scenarios. It needs no store, and runs on the event loop when it is light.
import { describeDensity } from '../../engine/forecast/density.js';
import type { DensityResult } from '../../engine/forecast/contract.js';
import { covarianceOf, type Covariance } from '../../engine/portfolio/covariance.js';
import { checkDrift } from '../../engine/portfolio/drift.js';
import { grossExposure, profitOf, valueHoldings } from '../../engine/portfolio/holdings.js';
import { coveredBy, type Limit, lossUnder } from '../../engine/portfolio/limits.js';
import type { Portfolio } from '../../engine/portfolio/portfolio.js';
import { type AllocatedRisk, BookRisk, type TailRisk } from '../../engine/portfolio/risk.js';
import { type Scenarios, withoutDrift } from '../../engine/portfolio/scenarios.js';
import { Problem, type Warning } from '../../engine/problem.js';
import type { TaskContext } from '../tasks/index.js';
import type { ScenarioSet } from './scenarios.js';

interface Valuation {
  set: ScenarioSet;
  /** Those of the set. */
  horizons: number[];
  portfolio: Portfolio;
  drift?: 'fitted' | 'zero';
}

export interface Valued<Result> {
  grossExposure: number;
  netExposure: number;
  results: Result[];
}

export type PortfolioRisk = AllocatedRisk & {
  horizon: number;
  confidence: number;
  var: number;
  es: number;
  before?: TailRisk;
};

const driftless = new WeakMap<Scenarios, Scenarios>();

function withDrift(fitted: Scenarios, drift: Valuation['drift']): Scenarios {
  if (drift !== 'zero') return fitted;
  if (!driftless.has(fitted)) driftless.set(fitted, withoutDrift(fitted));
  return driftless.get(fitted) as Scenarios;
}

function booksOf({ set, portfolio, drift }: Valuation): Valued<BookRisk> {
  const holdings = valueHoldings(portfolio, set.symbols, set.closes);
  const results = set.scenarios.map((fitted) => new BookRisk(withDrift(fitted, drift), holdings));
  const netExposure = holdings.reduce((total, { exposure }) => total + exposure, 0);
  return { grossExposure: grossExposure(holdings), netExposure, results };
}

/** One trade after another is tried on the same stored portfolio, whose record is then the same object. */
const untraded = new WeakMap<Portfolio, WeakMap<Scenarios, BookRisk[]>>();

function booksBefore(valuation: Valuation): BookRisk[] {
  const known = untraded.get(valuation.portfolio) ?? new WeakMap<Scenarios, BookRisk[]>();
  const key = withDrift(valuation.set.scenarios[0], valuation.drift);
  const books = known.get(key) ?? booksOf(valuation).results;
  untraded.set(valuation.portfolio, known.set(key, books));
  return books;
}

function checkFinite(...amounts: number[]): void {
  if (amounts.every(Number.isFinite)) return;
  const detail =
    'The loss of a short position is too large to state at this horizon. Choose a shorter one, and check the members for bad prices.';
  throw new Problem('unprocessable', 'forecast_not_finite', detail);
}

/** `before` is the same portfolio before some trades, under its own scenarios. */
export function portfolioRisk(
  _context: TaskContext,
  {
    confidences,
    before,
    ...valuation
  }: Valuation & { confidences: number[]; before?: Pick<Valuation, 'set' | 'portfolio'> },
): Promise<Valued<PortfolioRisk> & { warnings?: Warning[] }> {
  const { results: books, ...exposures } = booksOf(valuation);
  const earlier = before && booksBefore({ ...valuation, ...before });
  const gross = exposures.grossExposure || 1;
  const results = books.flatMap((book, at) =>
    confidences.map((confidence): PortfolioRisk => {
      const { varAmount, esAmount, ...allocation } = book.allocate(confidence);
      checkFinite(varAmount, esAmount, allocation.undiversifiedVarAmount);
      return {
        horizon: valuation.horizons[at],
        confidence,
        varAmount,
        esAmount,
        var: varAmount / gross,
        es: esAmount / gross,
        ...(earlier && { before: earlier[at].tailRisk(confidence) }),
        ...allocation,
      };
    }),
  );
  // The lowest confidence has the VaR that a mean changes most.
  const lowest = confidences.indexOf(Math.min(...confidences));
  const warnings = books.flatMap(
    ({ scenarios, holdings }, at) =>
      checkDrift(scenarios, holdings, results[at * confidences.length + lowest]) ?? [],
  );
  return Promise.resolve({ ...exposures, results, ...(warnings.length > 0 && { warnings: [warnings[0]] }) });
}

/** What each row would have booked on the day `asOf`, had it been held from the close before. */
export function lastDayProfits(
  { symbols, closes, lastReturns }: ScenarioSet,
  portfolio: Portfolio,
): { group?: string; profit: number }[] {
  const closesBefore = closes.map((close, member) => close * Math.exp(-lastReturns[member]));
  return valueHoldings(portfolio, symbols, closesBefore).map(({ group, legs }) => ({
    group,
    profit: profitOf(legs, lastReturns),
  }));
}

/** The figure that each limit is on. The set has one horizon, which is that of the limits. */
export function portfolioLimits(
  _context: TaskContext,
  { set, portfolio, drift, limits }: Valuation & { limits: Limit[] },
): Promise<number[]> {
  const holdings = valueHoldings(portfolio, set.symbols, set.closes);
  const books = new Map<string | undefined, BookRisk>();
  const values = limits.map((limit) => {
    const { measure, group, confidence } = limit;
    if (confidence === undefined) return lossUnder(limit, lastDayProfits(set, portfolio));
    const covered = coveredBy(limit, holdings);
    if (covered.length === 0) return 0;
    const book = books.get(group) ?? new BookRisk(withDrift(set.scenarios[0], drift), covered);
    books.set(group, book);
    return book.tailRisk(confidence)[measure === 'es' ? 'esAmount' : 'varAmount'];
  });
  checkFinite(...values);
  return Promise.resolve(values);
}

export function portfolioDensity(
  _context: TaskContext,
  { quantiles, points, ...valuation }: Valuation & { quantiles: number[]; points: number },
): Promise<Valued<DensityResult>> {
  const { results: books, ...exposures } = booksOf(valuation);
  const results = books.map(({ profit }, at) => {
    const result = {
      horizon: valuation.horizons[at],
      ...describeDensity(profit, { target: 'return', quantiles, points }),
    };
    checkFinite(result.mean, result.standardDeviation);
    return result;
  });
  return Promise.resolve({ ...exposures, results });
}

export function portfolioCovariance(
  _context: TaskContext,
  { set, symbols }: { set: ScenarioSet; symbols: string[] },
): Promise<Covariance> {
  return Promise.resolve(
    covarianceOf(
      set.scenarios[0],
      symbols.map((symbol) => set.symbols.indexOf(symbol)),
    ),
  );
}
