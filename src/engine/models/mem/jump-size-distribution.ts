import type { BasicDistribution } from '../../numerics/distributions/distribution.js';
import type { Gamma } from '../../numerics/distributions/gamma.js';
import { maximum, sum } from '../../numerics/statistics.js';
import { invertEitherTail, type WeightedGamma } from './gamma-mixture.js';

/** Of the quadrature over each gamma of v. */
const NODES = 48;
/** The nodes reach to where a gamma's log-density has fallen by about this much. */
const LOG_REACH = 18;

/** Nodes even in log v, on which the trapezoidal rule converges geometrically. */
function quadrature({ weight, distribution }: WeightedGamma): { value: number; weight: number }[] {
  const reach = LOG_REACH / distribution.shape;
  const [low, high] = [-Math.sqrt(2 * reach) - reach, Math.log1p(Math.sqrt(2 * reach) + reach)];
  const logs = Array.from({ length: NODES }, (_, k) => low + ((high - low) * k) / (NODES - 1));
  const masses = logs.map((log) => Math.exp(distribution.shape * (log - Math.expm1(log))));
  const total = sum(masses);
  return logs.map((log, k) => ({
    value: distribution.mean * Math.exp(log),
    weight: (weight * masses[k]) / total,
  }));
}

/** The distribution of the jump variation (v + j)² − v², for independent mixtures of gammas v and j. */
export class JumpSizeDistribution implements BasicDistribution {
  private nodes: ReturnType<typeof quadrature> | undefined;

  constructor(
    private readonly volatilities: readonly WeightedGamma[],
    private readonly jumps: readonly WeightedGamma[],
  ) {}

  logPdf(x: number): number {
    if (!(x > 0)) return -Infinity;
    const logs = this.terms(
      x,
      (weight, distribution, j, v) => Math.log(weight / (2 * (v + j))) + distribution.logPdf(j),
    );
    const largest = maximum(logs);
    return largest + Math.log(sum(logs.map((log) => Math.exp(log - largest))));
  }

  pdf(x: number): number {
    return Math.exp(this.logPdf(x));
  }

  cdf(x: number): number {
    return x > 0
      ? Math.min(1, sum(this.terms(x, (weight, distribution, j) => weight * distribution.cdf(j))))
      : 0;
  }

  sf(x: number): number {
    return x > 0 ? sum(this.terms(x, (weight, distribution, j) => weight * distribution.sf(j))) : 1;
  }

  quantile(probability: number): number {
    const [v, j] = [this.volatilities[0].distribution.mean, this.jumps[0].distribution.mean];
    return invertEitherTail(this, probability, j * (2 * v + j));
  }

  /** One for each node v and distribution of j, at the j that gives the variation x. */
  private terms(
    x: number,
    term: (weight: number, distribution: Gamma, j: number, v: number) => number,
  ): number[] {
    this.nodes ??= this.volatilities.flatMap(quadrature);
    return this.nodes.flatMap(({ value: v, weight }) => {
      const j = x / (v + Math.sqrt(v * v + x));
      return this.jumps.map((jump) => term(weight * jump.weight, jump.distribution, j, v));
    });
  }
}
