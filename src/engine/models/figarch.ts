import { blankColumns } from '../numerics/columns.js';
import { Convolution } from '../numerics/convolution.js';
import { atMost, MAXIMUM_PERSISTENCE } from '../numerics/optimiser/likelihood.js';
import { sum } from '../numerics/statistics.js';
import { garchFamilyModel, likelihoodOf } from './parts/garch/garch-family.js';
import type { VarianceRecursion, VarianceState } from './parts/garch/recursion.js';

/** The weights are cut off here, as in the paper and in arch. */
const LAGS = 1000;

interface Figarch {
  omega: number;
  phi: number;
  d: number;
  beta: number;
  backcast: number;
}

/**
 * The weights of h_t = ω/(1 − β) + Σ λ_i ε²_{t−i}, and then their derivatives by φ, d and β, each by lag from 0. They
 * are λ_i = β λ_{i−1} + δ_i − φ δ_{i−1}, where δ_i = δ_{i−1} (i − 1 − d)/i are those of 1 − (1 − L)^d, and both start
 * from −1 at lag 0 (Baillie, Bollerslev and Mikkelsen 1996).
 */
function lagWeights({ phi, d, beta }: Figarch): Float64Array[] {
  const columns = blankColumns(4, LAGS + 1);
  const [weights, byPhi, byD, byBeta] = columns;
  let last = (weights[0] = -1);
  let lastByD = 0;
  for (let i = 1; i <= LAGS; i++) {
    const delta = (last * (i - 1 - d)) / i;
    const deltaByD = (lastByD * (i - 1 - d) - last) / i;
    weights[i] = beta * weights[i - 1] + delta - phi * last;
    byPhi[i] = beta * byPhi[i - 1] - last;
    byD[i] = beta * byD[i - 1] + deltaByD - phi * lastByD;
    byBeta[i] = beta * byBeta[i - 1] + weights[i - 1];
    last = delta;
    lastByD = deltaByD;
  }
  weights[0] = 0;
  return columns;
}

/** A path shares what the days before its origin add to each of its variances, and sums over its own days only. */
class FigarchVariance implements VarianceState {
  private readonly weights: Float64Array;
  /** What the constant and the days before `squares` add to the variance of each day, from that of `squares[0]` on. */
  private inherited: Float64Array = new Float64Array(LAGS + 1);
  private readonly squares: number[] = [];
  private days = 0;
  private bequest: Float64Array | undefined;

  constructor(figarch: Figarch) {
    const { inherited } = this;
    [this.weights] = lagWeights(figarch);
    inherited[LAGS] = figarch.omega / (1 - figarch.beta);
    for (let day = LAGS; day > 0; day--)
      inherited[day - 1] = inherited[day] + this.weights[day] * figarch.backcast;
  }

  get next(): number {
    return this.knownPart(0);
  }

  add(error: number): void {
    this.squares[this.days++] = error * error;
    this.bequest = undefined;
  }

  copyFrom(origin: this): void {
    this.inherited = origin.bequest ??= origin.inherited.map((_, ahead) => origin.knownPart(ahead));
    this.days = 0;
    this.bequest = undefined;
  }

  /** The mean of a square that is still to come is that of its variance. */
  expectedVariances(days: number): Float64Array {
    const means = new Float64Array(days);
    for (let day = 0; day < days; day++) {
      means[day] = this.knownPart(day);
      for (let lag = 1; lag <= day; lag++) means[day] += this.weights[lag] * means[day - lag];
    }
    return means;
  }

  /** The part of the variance, `ahead` days after the next, that the days so far have settled. */
  private knownPart(ahead: number): number {
    const { weights, squares } = this;
    const day = this.days + ahead;
    const longest = Math.min(day, LAGS);
    let total = this.inherited[longest];
    for (let lag = ahead + 1; lag <= longest; lag++) total += weights[lag] * squares[day - lag];
    return total;
  }
}

function coefficientsOf([omega, phi, d, beta]: Float64Array, backcast: number): Figarch {
  return { omega, phi, d, beta, backcast };
}

/** A sum over 1,000 lags for each day would be slow, so the likelihood takes all of a sample's at once by convolution. */
export function figarchRecursion(backcast: number, days: number): VarianceRecursion {
  const convolution = new Convolution(days, LAGS + 1);
  const [variances, carry, byMean, ...byParameter] = blankColumns(7, days);
  const [byOmega, byPhi, byD, byBeta] = byParameter;
  return {
    parameters: [
      { name: 'omega', lower: 1e-6 * backcast },
      { name: 'phi', lower: 0 },
      { name: 'd', lower: 0, upper: 1 },
      { name: 'beta', lower: 0, upper: MAXIMUM_PERSISTENCE },
    ],
    starts: [
      [0.04 * backcast, 0.2, 0.4, 0.5],
      [0.4 * backcast, 0.1, 0.1, 0.1],
      [0.005 * backcast, 0.08, 0.8, 0.85],
    ],
    // φ ≤ (1 − d)/2 and β ≤ φ + d keep every weight positive.
    constraints: (all) => [atMost(all, { phi: 2, d: 1 }, 1), atMost(all, { beta: 1, phi: -1, d: -1 }, 0)],
    filter(values, errors) {
      const figarch = coefficientsOf(values, backcast);
      const columns = lagWeights(figarch);
      // Squares are taken less the backcast, so that those before the sample are 0.
      const excesses = convolution.transform(errors.map((error) => error * error - backcast));
      const firstPair = convolution.transform(columns[0], columns[1]);
      convolution.write(excesses, firstPair, variances, byPhi);
      convolution.write(excesses, convolution.transform(columns[2], columns[3]), byD, byBeta);
      convolution.write(convolution.transform(errors.map((error) => -2 * error)), firstPair, byMean);

      const level = figarch.omega / (1 - figarch.beta);
      const constants = [level, 0, 0, level / (1 - figarch.beta)];
      [variances, byPhi, byD, byBeta].forEach((column, j) => {
        const constant = constants[j] + backcast * sum(columns[j]);
        for (let t = 0; t < days; t++) column[t] += constant;
      });
      byOmega.fill(1 / (1 - figarch.beta));
      return { variances, carry, byParameter, byError: [], byMean };
    },
  };
}

export const figarch = garchFamilyModel<Figarch>({
  id: 'figarch',
  summary: 'Fractionally integrated GARCH(1,d,1): shocks to the variance fade slowly, as a power of the lag.',
  reference: 'Baillie, Bollerslev and Mikkelsen (1996)',
  likelihood: likelihoodOf(figarchRecursion),
  settle: ({ values, backcast }) => coefficientsOf(values, backcast),
  start: (coefficients) => new FigarchVariance(coefficients),
});
