import { FARTHEST_TAIL, sliceBetween } from '../../numerics/distributions/slices.js';
import { quickExp } from '../../numerics/exponential.js';
import { solveIncreasing } from '../../numerics/root.js';
import { dot } from '../../numerics/statistics.js';
import { type Leg, termValue } from '../holdings.js';
import { type FactorTerms, factorTerms } from './factor-terms.js';
import type { LinearBook } from './linear-book.js';
import type { MarginalRisk, Profit } from './profit.js';

const CELLS = 40;

/** The book is valued in full at these values of its two factors. */
interface Point {
  z: number;
  eta: number;
  weight: number;
}

/** A place where the profit passes a level, with its density there as the weight. */
interface Crossing extends Point {
  /** The probability that the crossing adds to the cdf: negative where the profit falls with z. */
  probability: number;
}

/**
 * The profit of a book that is not riskless, under weighted scenarios. The book is valued in full along a grid of its
 * first factor, once for each value of its second, and probabilities come from the first factor's distribution. So
 * there is no simulation, and no error that depends on a seed.
 */
export class WeightedProfit implements Profit {
  private readonly terms: FactorTerms;
  private readonly amounts: Float64Array;
  private readonly grid: Float64Array;
  /** For each value of the second factor, the profit at each point of the grid. */
  private readonly curves: Float64Array[];
  private readonly risks = new Map<number, MarginalRisk>();
  private places: Map<number, number> | undefined;

  constructor(private readonly book: LinearBook) {
    const { shock, nodes } = (this.terms = factorTerms(book));
    this.amounts = Float64Array.from(book.legs, ({ amount }) => amount);
    const [low, high] = [shock.quantile(FARTHEST_TAIL), shock.upperQuantile(FARTHEST_TAIL)].map(Math.asinh);
    this.grid = Float64Array.from({ length: CELLS + 1 }, (_, at) =>
      Math.sinh(low + ((high - low) * at) / CELLS),
    );
    this.curves = nodes.map(({ value }) => this.grid.map((z) => this.profitAt(z, value)));
  }

  get mean(): number {
    return dot(this.amounts, this.meanReturns(this.pointsBelow(Infinity)));
  }

  /** The points stand at the means of their cells, so the variance within the cells is added, to the first order. */
  get variance(): number {
    const { mean } = this;
    let [between, ofFactor] = [0, 0];
    for (const { z, eta, weight } of this.pointsBelow(Infinity)) {
      between += weight * (this.profitAt(z, eta) - mean) ** 2;
      ofFactor += weight * z * z;
    }
    return between + (1 - ofFactor) * this.book.direction.deviation ** 2;
  }

  cdf(x: number): number {
    const { nodes } = this.terms;
    const endsBelow = nodes.reduce(
      (total, { weight }, at) => total + weight * Number(this.curves[at][CELLS] <= x),
      0,
    );
    return this.crossings(x).reduce((total, { probability }) => total + probability, endsBelow);
  }

  pdf(x: number): number {
    return this.crossings(x).reduce((total, { weight }) => total + weight, 0);
  }

  /** Beyond the grid, where it would be 0, the density is that of the first-order profit. */
  logPdf(x: number): number {
    const [density, { deviation }] = [this.pdf(x), this.book.direction];
    return density > 0 ? Math.log(density) : this.terms.shock.logPdf(x / deviation) - Math.log(deviation);
  }

  /** The book is valued again where the grid puts the quantile, which removes the error of the straight lines. */
  quantile(probability: number): number {
    return dot(this.amounts, this.meanReturns(this.crossings(this.levelOf(probability))));
  }

  marginalRisk(tail: number): MarginalRisk {
    const known = this.risks.get(tail);
    if (known) return known;
    const level = this.levelOf(tail);
    const [ofVar, ofEs] = [this.crossings(level), this.pointsBelow(level)].map((points) => {
      const returns = this.meanReturns(points);
      const loss = -dot(this.amounts, returns);
      return returns.map(
        (value, at) => loss * termValue(this.book.legs[at].term, this.book.pullSlopes) - value,
      );
    });
    const risk = { var: ofVar, es: ofEs };
    this.risks.set(tail, risk);
    return risk;
  }

  /** Exact to the first order in the part's size, by its component. The rest is what its linear profit would add. */
  varWithout(part: readonly Leg[], tail: number): { var: number; approximate: boolean } {
    const { legs, direction } = this.book;
    const places = (this.places ??= new Map(legs.map(({ term }, at) => [term.key, at])));
    const perUnit = this.marginalRisk(tail).var;
    let [component, share] = [0, 0];
    const own = part.map(({ term, amount }) => {
      const at = places.get(term.key) as number;
      component += amount * perUnit[at];
      share += (amount * this.terms.first[at]) / direction.deviation;
      return { term: legs[at].term, amount };
    });
    const left = Math.sqrt(Math.max(0, 1 - 2 * share + this.book.varianceOf(own) / direction.deviation ** 2));
    return { var: dot(this.amounts, perUnit) * (left + share) - component, approximate: true };
  }

  private profitAt(z: number, eta: number): number {
    const { amounts } = this;
    const { levels, first, second } = this.terms;
    let total = 0;
    for (let at = 0; at < amounts.length; at++)
      total += amounts[at] * (quickExp(levels[at] + first[at] * z + second[at] * eta) - 1);
    return total;
  }

  /** Each leg's simple return, averaged over the points. */
  private meanReturns(points: readonly Point[]): Float64Array {
    const { levels, first, second } = this.terms;
    const total = points.reduce((sum, { weight }) => sum + weight, 0);
    const returns = new Float64Array(levels.length);
    for (const { z, eta, weight } of points) {
      for (let at = 0; at < returns.length; at++)
        returns[at] += (weight / total) * (quickExp(levels[at] + first[at] * z + second[at] * eta) - 1);
    }
    return returns;
  }

  /** The profit at which the cdf has this value. */
  private levelOf(probability: number): number {
    const { deviation } = this.book.direction;
    const start = this.profitAt(this.terms.shock.quantile(probability), 0) / deviation;
    const excess = (y: number): { value: number; slope: number } => ({
      value: this.cdf(y * deviation) - probability,
      slope: deviation * this.pdf(y * deviation),
    });
    return deviation * solveIncreasing(excess, start);
  }

  /** The profit need not rise with z all the way: a small short position in a wild asset can overtake a large long one. */
  private crossings(x: number): Crossing[] {
    const { grid } = this;
    const { shock, nodes } = this.terms;
    const found: Crossing[] = [];
    this.curves.forEach((curve, node) => {
      const { value: eta, weight } = nodes[node];
      for (let at = 0; at < CELLS; at++) {
        if (curve[at] <= x === curve[at + 1] <= x) continue;
        const slope = (curve[at + 1] - curve[at]) / (grid[at + 1] - grid[at]);
        const z = grid[at] + (x - curve[at]) / slope;
        const probability = weight * Math.sign(slope) * shock.cdf(z);
        found.push({ z, eta, weight: (weight * shock.pdf(z)) / Math.abs(slope), probability });
      }
    });
    return found;
  }

  /** One point for each cell, or part of one, in which the profit is at most x. What lies beyond the grid is a cell too. */
  private pointsBelow(x: number): Point[] {
    const { shock, nodes } = this.terms;
    const crossings = this.crossings(x);
    return nodes.flatMap(({ value: eta, weight }, node) => {
      const turns = crossings.filter((crossing) => crossing.eta === eta).map(({ z }) => z);
      const edges = [-Infinity, ...[...this.grid, ...turns].sort((a, b) => a - b), Infinity];
      const startsBelow = this.curves[node][0] <= x;
      return edges.slice(1).flatMap((edge, at) => {
        const passed = turns.filter((z) => z <= edges[at]).length;
        if (startsBelow !== (passed % 2 === 0)) return [];
        const { probability, mean } = sliceBetween(shock, edges[at], edge);
        return probability > 0 ? { z: mean, eta, weight: weight * probability } : [];
      });
    });
  }
}
