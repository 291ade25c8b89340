import type { EpochDay } from '../market/dates.js';
import {
  type DayAhead,
  type PredictiveDistributions,
  PERCENT,
  PERCENT_SQUARED,
  type Process,
} from '../models/model.js';
import {
  type Density,
  type Distribution,
  lowerShortfall,
  type BasicDistribution,
  upperShortfall,
} from '../numerics/distributions/distribution.js';
import { standardNormal } from '../numerics/distributions/normal.js';
import { PathMixture, smoothPositiveDraws } from '../numerics/distributions/path-mixture.js';
import {
  ScaledDensity,
  ScaledDistribution,
  ScaledBasicDistribution,
} from '../numerics/distributions/transformed.js';
import { dot, mean, standardErrorOfMean, sum } from '../numerics/statistics.js';
import { Problem } from '../problem.js';
import type { Drift, RiskRequest, RiskResult, VarianceResult } from './contract.js';
import type { HorizonSample } from './paths.js';

/** What the horizons of one origin share, in percent. */
export interface OriginForecast {
  model: string;
  cumulative: boolean;
  shock: Process['shock'];
  returnVarianceRatio: Process['returnVarianceRatio'];
  lastDayParts: Process['lastDayParts'];
  tomorrow: DayAhead;
  distributions: PredictiveDistributions;
  expectedVariances: Float64Array | undefined;
  /** Simulates at its first call. */
  sample(horizon: number): HorizonSample;
  /** Those of the first `volatilityPaths` paths. */
  realizedVariances(horizon: number): Float64Array;
}

export type VarianceMoments = Pick<
  VarianceResult,
  'variance' | 'components' | 'jumpProbability' | 'monteCarloError'
>;

type Components = NonNullable<VarianceResult['components']>;

function scaleComponents({ continuous, jump, overnight }: Components, factor: number): Components {
  return { continuous: continuous * factor, jump: jump * factor, overnight: overnight * factor };
}

/** Fewer draws than this give no density. */
const FEWEST_DRAWS = 20;
/** Evenly spaced normal scores. The trapezoidal rule over them converges very fast for a smooth quantile function. */
const SCORES = Array.from({ length: 41 }, (_, i) => (i - 20) / 4);

/** E √X = ∫ √Q(Φ(z)) φ(z) dz, where Q is the quantile function of X. */
function meanOfRoot(distribution: BasicDistribution): number {
  const weights = SCORES.map((z) => standardNormal.pdf(z));
  const roots = SCORES.map((z) => Math.sqrt(Math.max(0, distribution.quantile(standardNormal.cdf(z)))));
  return dot(weights, roots) / sum(weights);
}

function meanOfRoots(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.sqrt(values[i]);
  return total / values.length;
}

export function missingReturns(model: string): Problem {
  const detail = `The series has too few days with the field return, which ${model} needs for VaR and the density of returns. Send rows with return or close; variance can be forecast without them.`;
  return new Problem('unprocessable', 'missing_field', detail);
}

/**
 * The forecast of one horizon from one origin, in decimal units. Every route and every backtest reads this, so they
 * agree. Paths are simulated only if something asked for has no closed form.
 */
export class Prediction {
  private percentReturn: Distribution | undefined;

  constructor(
    private readonly forecast: OriginForecast,
    readonly horizon: number,
    readonly endDate: EpochDay,
  ) {}

  /** False for a series of variances alone, on which `returnDistribution` and `risk` refuse. */
  get hasReturns(): boolean {
    return this.forecast.shock !== undefined;
  }

  /** The mean of the realized variance, and its parts. */
  moments(): VarianceMoments {
    const { forecast, horizon } = this;
    const { tomorrow, expectedVariances } = forecast;
    const hasComponents = !Number.isNaN(tomorrow.continuous);
    const hasJumps = !Number.isNaN(tomorrow.jumpProbability);
    if (horizon > 1 && expectedVariances) {
      const days = expectedVariances.subarray(forecast.cumulative ? 0 : horizon - 1, horizon);
      const variance = this.finite(sum(days)) / PERCENT_SQUARED;
      return {
        variance,
        ...(hasComponents && { components: scaleComponents(tomorrow, variance / tomorrow.variance) }),
        ...(hasJumps && { jumpProbability: 1 - (1 - tomorrow.jumpProbability) ** days.length }),
        monteCarloError: 0,
      };
    }
    const sample = horizon > 1 ? forecast.sample(horizon) : undefined;
    const [totals, paths] = sample ? [sample, sample.variances.length] : [tomorrow, 1];
    const unit = paths * PERCENT_SQUARED;
    return {
      variance: this.finite(sample ? mean(sample.variances) : tomorrow.variance) / PERCENT_SQUARED,
      ...(hasComponents && { components: scaleComponents(totals, 1 / unit) }),
      ...(hasJumps && { jumpProbability: totals.jumpProbability / paths }),
      monteCarloError: sample ? this.finite(standardErrorOfMean(sample.variances)) / PERCENT_SQUARED : 0,
    };
  }

  returnDistribution(drift: Drift = 'fitted'): Distribution {
    const distribution = (this.percentReturn ??= this.buildReturnDistribution());
    const scale = 1 / PERCENT;
    return new ScaledDistribution(distribution, drift === 'zero' ? -scale * distribution.mean : 0, scale);
  }

  /** Of the realized variance. A `variance` of 0 marks a single point, which cannot be scored. */
  varianceDistribution(): Density {
    const { forecast, horizon } = this;
    const distribution =
      (horizon === 1 ? forecast.distributions.realizedVariance : undefined) ??
      smoothPositiveDraws(
        forecast.sample(horizon).realizedVariances,
        this.moments().variance * PERCENT_SQUARED,
      );
    this.finite(distribution.variance);
    return new ScaledDensity(distribution, 0, 1 / PERCENT_SQUARED);
  }

  /**
   * E √RV, the forecast of Lanne (2006). It is exact one day ahead where the model has a closed form, and otherwise the
   * mean over paths. By Jensen's inequality it is at most √(E RV), which also bounds the error of simulation.
   */
  expectedVolatility(): number {
    const { forecast, horizon } = this;
    const { tomorrow, distributions } = forecast;
    let volatility = horizon === 1 ? tomorrow.volatility : NaN;
    if (Number.isNaN(volatility)) {
      const known = horizon === 1 ? distributions.realizedVariance : undefined;
      volatility = known ? meanOfRoot(known) : meanOfRoots(forecast.realizedVariances(horizon));
    }
    return Math.min(this.finite(volatility) / PERCENT, Math.sqrt(this.moments().variance));
  }

  /**
   * The distribution of the continuous variation, or of the jump variation given that there is a jump, in a model that has
   * them. Beyond one day it is a kernel density of the paths' values, and needs `withComponentDistributions`.
   */
  componentDistribution(component: 'continuous' | 'jumpSize'): BasicDistribution | undefined {
    let distribution = this.forecast.distributions[component];
    if (distribution && this.horizon > 1) {
      const { componentDraws } = this.forecast.sample(this.horizon);
      const draws =
        component === 'continuous'
          ? componentDraws?.continuous
          : componentDraws?.jump.filter((jump) => jump > 0);
      const smoothed =
        draws && draws.length >= FEWEST_DRAWS ? smoothPositiveDraws(draws, mean(draws)) : undefined;
      distribution = smoothed?.variance ? smoothed : undefined;
    }
    return distribution && new ScaledBasicDistribution(distribution, 0, 1 / PERCENT_SQUARED);
  }

  risk(confidence: number, side: RiskRequest['side'] = 'long', drift: Drift = 'fitted'): RiskResult {
    const distribution = this.returnDistribution(drift);
    const tail = 1 - confidence;
    const quantile = side === 'long' ? distribution.quantile(tail) : distribution.upperQuantile(tail);
    const shortfall =
      side === 'long'
        ? -lowerShortfall(distribution, tail, quantile)
        : upperShortfall(distribution, tail, quantile);
    return {
      horizon: this.horizon,
      confidence,
      var: this.finite(side === 'long' ? -quantile : quantile),
      es: this.finite(shortfall),
      expectedReturn: distribution.mean,
      ...this.riskErrors(quantile - distribution.mean, tail, side),
    };
  }

  /** `distance` is the quantile less the mean, which is the same with and without drift. */
  private riskErrors(
    distance: number,
    tail: number,
    side: RiskRequest['side'],
  ): Pick<RiskResult, 'monteCarloError' | 'esMonteCarloError'> {
    const paths = this.percentReturn;
    if (!(paths instanceof PathMixture)) return { monteCarloError: 0, esMonteCarloError: 0 };
    const quantile = distance * PERCENT + paths.mean;
    const excessError = paths.excessError(quantile, side === 'long' ? 'lower' : 'upper');
    return {
      monteCarloError: this.finite(paths.quantileError(quantile)) / PERCENT,
      esMonteCarloError: this.finite(excessError) / tail / PERCENT,
    };
  }

  private buildReturnDistribution(): Distribution {
    const { model, shock, returnVarianceRatio, tomorrow, distributions } = this.forecast;
    if (!shock) throw missingReturns(model);
    if (this.horizon === 1)
      return distributions.return ?? new ScaledDistribution(shock, tomorrow.location, tomorrow.scale);
    const { locations, scales, expectedReturn } = this.forecast.sample(this.horizon);
    const parts = this.forecast.lastDayParts?.(locations, scales) ?? [{ weight: 1, locations, scales }];
    // Under fat tails one path can rule the variance of the draws.
    const variance = returnVarianceRatio && returnVarianceRatio * this.moments().variance * PERCENT_SQUARED;
    const distribution = new PathMixture(shock, parts, expectedReturn / scales.length, variance);
    this.finite(distribution.variance);
    return distribution;
  }

  private finite(value: number): number {
    if (Number.isFinite(value)) return value;
    const detail = `This fit of ${this.forecast.model} has no finite forecast at the horizon ${this.horizon}. Try a shorter horizon, a longer window or another model.`;
    throw new Problem('unprocessable', 'explosive_forecast', detail);
  }
}
