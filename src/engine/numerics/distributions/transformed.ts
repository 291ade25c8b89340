import type { Density, Distribution, BasicDistribution } from './distribution.js';
import { standardNormal } from './normal.js';

/** The distribution of location + scale · X, for a positive scale. */
export class ScaledBasicDistribution<
  Base extends BasicDistribution = BasicDistribution,
> implements BasicDistribution {
  constructor(
    protected readonly base: Base,
    readonly location: number,
    readonly scale: number,
  ) {}

  protected standardize(x: number): number {
    return (x - this.location) / this.scale;
  }

  logPdf(x: number): number {
    return this.base.logPdf(this.standardize(x)) - Math.log(this.scale);
  }

  cdf(x: number): number {
    return this.base.cdf(this.standardize(x));
  }

  quantile(probability: number): number {
    return this.location + this.scale * this.base.quantile(probability);
  }
}

export class ScaledDensity<Base extends Density = Density>
  extends ScaledBasicDistribution<Base>
  implements Density
{
  get mean(): number {
    return this.location + this.scale * this.base.mean;
  }

  get variance(): number {
    return this.scale * this.scale * this.base.variance;
  }

  pdf(x: number): number {
    return this.base.pdf(this.standardize(x)) / this.scale;
  }
}

export class ScaledDistribution extends ScaledDensity<Distribution> implements Distribution {
  sf(x: number): number {
    return this.base.sf(this.standardize(x));
  }

  upperQuantile(tail: number): number {
    return this.location + this.scale * this.base.upperQuantile(tail);
  }

  lowerPartialMean(x: number): number {
    return this.location * this.cdf(x) + this.scale * this.base.lowerPartialMean(this.standardize(x));
  }

  upperPartialMean(x: number): number {
    return this.location * this.sf(x) + this.scale * this.base.upperPartialMean(this.standardize(x));
  }
}

/** The distribution of exp(X). */
export class ExponentiatedDistribution implements BasicDistribution {
  constructor(protected readonly logDistribution: BasicDistribution) {}

  logPdf(x: number): number {
    return x > 0 ? this.logDistribution.logPdf(Math.log(x)) - Math.log(x) : -Infinity;
  }

  cdf(x: number): number {
    return x > 0 ? this.logDistribution.cdf(Math.log(x)) : 0;
  }

  quantile(probability: number): number {
    return Math.exp(this.logDistribution.quantile(probability));
  }
}

/** The same with its moments, which the caller must know. */
export class ExponentiatedDensity extends ExponentiatedDistribution implements Density {
  constructor(
    private readonly logDensity: Density,
    readonly mean: number,
    readonly variance: number,
  ) {
    super(logDensity);
  }

  pdf(x: number): number {
    return x > 0 ? this.logDensity.pdf(Math.log(x)) / x : 0;
  }
}

/** The lognormal distribution with the given mean, and the given variance of its logarithm. */
export function logNormal(mean: number, logVariance: number): Density {
  const logDistribution = new ScaledDensity(
    standardNormal,
    Math.log(mean) - logVariance / 2,
    Math.sqrt(logVariance),
  );
  return new ExponentiatedDensity(logDistribution, mean, mean * mean * Math.expm1(logVariance));
}

/** All the probability at one value. It has no density to score. */
export function singlePoint(value: number): Density {
  return {
    mean: value,
    variance: 0,
    pdf: (x) => (x === value ? Infinity : 0),
    logPdf: (x) => (x === value ? Infinity : -Infinity),
    cdf: (x) => (x >= value ? 1 : 0),
    quantile: () => value,
  };
}
