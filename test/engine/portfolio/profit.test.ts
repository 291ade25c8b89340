// Risk under given scenarios, against formulas and against plain simulation.
import { matchMarginal } from '../../../src/engine/portfolio/models/marginal.js';
import { SkewedT } from '../../../src/engine/numerics/distributions/skewed-t.js';
import { ScaledDistribution } from '../../../src/engine/numerics/distributions/transformed.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { sampleQuantile } from '../../../src/engine/numerics/selection.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { netLegs, profitOf, valueHoldings } from '../../../src/engine/portfolio/holdings.js';
import { weightedScenarios } from '../../../src/engine/portfolio/models/model.js';
import { BookRisk } from '../../../src/engine/portfolio/risk.js';
import { expectNear } from '../../support/books.js';

const Z = 2.3263478740408408;
const NORMAL_SHORTFALL = 2.665214220345808;

/** Members that load on one factor. Row 0 is the factor, and each other row one member's own part. */
function oneFactor(loadings: number[], volatilities: number[], shape = {}) {
  const rows = loadings.length + 1;
  const returns = loadings.map((loading, member) =>
    new Float64Array(rows).map((_, row) =>
      row === 0 ? loading : row === member + 1 ? Math.sqrt(1 - loading ** 2) : 0,
    ),
  );
  const marginals = volatilities.map((scale) => ({ mean: 0, scale, tailWeight: 0, skew: 0, ...shape }));
  return weightedScenarios(returns, new Float64Array(rows).fill(1 / rows), marginals);
}

function draws(loadings: number[], volatilities: number[], count: number) {
  const random = new Random(7);
  const market = new Float64Array(count).map(() => random.normal());
  return loadings.map((loading, at) =>
    market.map((move) => volatilities[at] * (loading * move + Math.sqrt(1 - loading ** 2) * random.normal())),
  );
}

const symbolsOf = (count: number) => Array.from({ length: count }, (_, at) => `S${at}`);
const hold = (values: number[]) =>
  valueHoldings(
    {
      baseCurrency: 'USD',
      cash: [],
      rates: {},
      positions: values.map((value, at) => ({ symbol: `S${at}`, value })),
    },
    symbolsOf(values.length),
    [],
  );

describe('small moves, for which the profit is linear', () => {
  const [loadings, volatilities, values] = [
    [0.8, 0.6, 0.9],
    [1e-4, 2e-4, 1.5e-4],
    [3e6, 1e6, -1.5e6],
  ];
  const covariance = (i: number, j: number) =>
    volatilities[i] * volatilities[j] * (i === j ? 1 : loadings[i] * loadings[j]);
  const slopes = (held: number[]) =>
    held.map((_, i) => held.reduce((total, value, j) => total + covariance(i, j) * value, 0));
  const deviation = (held: number[]) =>
    Math.sqrt(slopes(held).reduce((total, slope, i) => total + slope * held[i], 0));

  test.each([
    ['weighted', () => oneFactor(loadings, volatilities), 0.001],
    ['sampled', () => ({ kind: 'sampled' as const, returns: draws(loadings, volatilities, 100_000) }), 0.03],
  ])('%s scenarios give the normal VaR, ES and Euler components', (_, scenarios, tolerance) => {
    const { varAmount, esAmount, positions } = new BookRisk(scenarios(), hold(values)).allocate(0.99);
    const whole = Z * deviation(values);
    expectNear(varAmount, whole, tolerance);
    expectNear(esAmount, NORMAL_SHORTFALL * deviation(values), tolerance);
    positions.forEach((position, i) => {
      const share = (values[i] * slopes(values)[i]) / deviation(values) ** 2;
      expect(Math.abs(position.componentVar / varAmount - share)).toBeLessThan(2 * tolerance);
      expect(Math.abs(position.componentEs / esAmount - share)).toBeLessThan(2 * tolerance);
      expectNear(position.standaloneVar, Z * volatilities[i] * Math.abs(values[i]), tolerance);
      expect(Math.abs(position.incrementalVar - whole + Z * deviation(values.with(i, 0)))).toBeLessThan(
        tolerance * whole,
      );
    });
  });
});

test.each([
  ['a long book', [0.7, 0.7, 0.7], [0.4, 0.3, 0.5], [1, 1, 1], 0.03],
  ['a short book', [0.7, 0.7, 0.7], [0.4, 0.3, 0.5], [-1, -1, -1], 0.04],
  ['a pair over ten days of coins', [0.95, 0.95], [0.25, 0.25], [1, -1], 0.02],
  ['a pair over a year of coins', [0.9, 0.9], [0.8, 0.8], [1, -1], 0.06],
  ['a calm long against a wild short', [0.97, 0.97], [0.1, 0.5], [8, -1], 0.1],
])('large moves: %s is valued as a simulation values it', (_, loadings, volatilities, values, tolerance) => {
  const [returns, legs] = [draws(loadings, volatilities, 200_000), netLegs(hold(values))];
  const profits = returns[0].map((_, row) =>
    profitOf(
      legs,
      returns.map((column) => column[row]),
    ),
  );
  const quantile = sampleQuantile(profits, 0.01);
  const book = new BookRisk(oneFactor(loadings, volatilities), hold(values));
  const { varAmount, esAmount } = book.tailRisk(0.99);
  expectNear(varAmount, -quantile, tolerance);
  expectNear(esAmount, -mean(profits.filter((profit) => profit <= quantile)), 2 * tolerance);
  expect(book.profit.cdf(-varAmount)).toBeCloseTo(0.01, 3);
});

test.each([1, -1])('one position on the side %d has its own skewed t, exactly', (side) => {
  const shock = new SkewedT(4, -0.2);
  const scenarios = oneFactor([0.5], [0.05], { tailWeight: 1 / 4, skew: -0.2, mean: 0.01 });
  const move = 0.01 + 0.05 * (side > 0 ? shock.quantile(0.025) : shock.upperQuantile(0.025));
  expectNear(new BookRisk(scenarios, hold([side])).tailRisk(0.975).varAmount, -side * Math.expm1(move), 1e-7);
});

// A component is the position's mean loss when the book loses its VaR. That is the slope to the first order in the moves.
test.each([
  [0.0002, 0.001],
  [0.02, 0.04],
])("at a volatility of %d, a hedged book's components are its VaR's slopes", (size, tolerance) => {
  const scenarios = {
    ...oneFactor([0.9, 0.95, 0.5], [size, 0.75 * size, 1.5 * size], { tailWeight: 0.2 }),
    volatilityGaps: Float64Array.of(0.3, -0.1, 0.05),
  };
  const values = [1, -1.1, 0.2];
  const varOf = (held: number[]) => new BookRisk(scenarios, hold(held)).tailRisk(0.99).varAmount;
  const { varAmount, positions } = new BookRisk(scenarios, hold(values)).allocate(0.99);
  positions.forEach(({ componentVar }, i) => {
    const slope =
      (varOf(values.with(i, values[i] * 1.001)) - varOf(values.with(i, values[i] * 0.999))) / 0.002;
    expect(Math.abs(componentVar - slope)).toBeLessThan(tolerance * varAmount);
  });
});

test('in a large book, the quick incremental VaR of a small row is that of a book without it', () => {
  const random = new Random(3);
  const [loadings, volatilities, values] = [0.9, 0.03, 2].map((most) =>
    symbolsOf(80).map(() => most * (0.3 + 0.7 * random.uniform())),
  );
  const scenarios = oneFactor(loadings, volatilities, { tailWeight: 0.2 });
  const { varAmount, positions } = new BookRisk(scenarios, hold(values)).allocate(0.99);
  for (const row of [0, 17, 79]) {
    const without = new BookRisk(scenarios, hold(values.with(row, 0))).tailRisk(0.99).varAmount;
    expectNear(positions[row].incrementalVar, varAmount - without, 0.003);
  }
});

test.each([
  [4, -0.3],
  [8, 0.1],
  [30, 0],
])('matching quantiles finds a skewed t of %d degrees and skew %d again', (degrees, skew) => {
  const found = matchMarginal(new ScaledDistribution(new SkewedT(degrees, skew), 0.002, 0.07));
  expect(found).toEqual({
    mean: 0.002,
    scale: expect.closeTo(0.07, 4),
    tailWeight: expect.closeTo(1 / degrees, 3),
    skew: expect.closeTo(skew, 3),
  });
});
