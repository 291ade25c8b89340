import type { EpochDay } from '../market/dates.js';
import { type DayAhead, type OneDayLaws, PERCENT, PERCENT_SQUARED, type Process } from '../models/model.js';
import {
  type Density,
  type Distribution,
  lowerShortfall,
  type ProbabilityLaw,
  upperShortfall,
} from '../numerics/distributions/distribution.js';
import { PathMixture, smoothPositiveDraws } from '../numerics/distributions/path-mixture.js';
import { ScaledDensity, ScaledDistribution, ScaledLaw } from '../numerics/distributions/transformed.js';
import { mean, standardErrorOfMean, sum } from '../numerics/statistics.js';
import { Problem } from '../problem.js';
import type { Drift, RiskRequest, RiskResult, VarianceResult } from './contract.js';
import type { HorizonSample } from './paths.js';

/** What the horizons of one origin share, in percent. */
export interface Outlook {
  model: string;
  cumulative: boolean;
  shock: Process['shock'];
  returnVarianceRatio: Process['returnVarianceRatio'];
  tomorrow: DayAhead;
  laws: OneDayLaws;
  expectedVariances: Float64Array | undefined;
  /** Simulates at its first call. */
  sample(horizon: number): HorizonSample;
}

export type VarianceMoments = Pick<
  VarianceResult,
  'variance' | 'components' | 'jumpProbability' | 'monteCarloError'
>;

type Components = NonNullable<VarianceResult['components']>;

function scaleComponents({ continuous, jump, overnight }: Components, factor: number): Components {
  return { continuous: continuous * factor, jump: jump * factor, overnight: overnight * factor };
}

/**
 * The forecast of one horizon from one origin, in decimal units. Every route and every backtest reads this, so they
 * agree. Paths are simulated only if something asked for has no closed form.
 */
export class Prediction {
  private percentReturn: Distribution | undefined;

  constructor(
    private readonly outlook: Outlook,
    readonly horizon: number,
    readonly endDate: EpochDay,
  ) {}

  /** False for a series of variances alone, on which `returnLaw` and `risk` refuse. */
  get hasReturns(): boolean {
    return this.outlook.shock !== undefined;
  }

  /** The mean of the realized variance, and its parts. */
  moments(): VarianceMoments {
    const { outlook, horizon } = this;
    const { tomorrow, expectedVariances } = outlook;
    const hasComponents = !Number.isNaN(tomorrow.continuous);
    const hasJumps = !Number.isNaN(tomorrow.jumpProbability);
    if (horizon > 1 && expectedVariances) {
      const days = expectedVariances.subarray(outlook.cumulative ? 0 : horizon - 1, horizon);
      const variance = this.finite(sum(days)) / PERCENT_SQUARED;
      return {
        variance,
        ...(hasComponents && { components: scaleComponents(tomorrow, variance / tomorrow.variance) }),
        ...(hasJumps && { jumpProbability: 1 - (1 - tomorrow.jumpProbability) ** days.length }),
        monteCarloError: 0,
      };
    }
    const sample = horizon > 1 ? outlook.sample(horizon) : undefined;
    const [totals, paths] = sample ? [sample, sample.variances.length] : [tomorrow, 1];
    const unit = paths * PERCENT_SQUARED;
    return {
      variance: this.finite(sample ? mean(sample.variances) : tomorrow.variance) / PERCENT_SQUARED,
      ...(hasComponents && { components: scaleComponents(totals, 1 / unit) }),
      ...(hasJumps && { jumpProbability: totals.jumpProbability / paths }),
      monteCarloError: sample ? this.finite(standardErrorOfMean(sample.variances)) / PERCENT_SQUARED : 0,
    };
  }

  returnLaw(drift: Drift = 'fitted'): Distribution {
    const law = (this.percentReturn ??= this.buildReturnLaw());
    const scale = 1 / PERCENT;
    return new ScaledDistribution(law, drift === 'zero' ? -scale * law.mean : 0, scale);
  }

  /** Of the realized variance. A `variance` of 0 marks a single point, which cannot be scored. */
  varianceLaw(): Density {
    const { outlook, horizon } = this;
    const law =
      (horizon === 1 ? outlook.laws.realizedVariance : undefined) ??
      smoothPositiveDraws(
        outlook.sample(horizon).realizedVariances,
        this.moments().variance * PERCENT_SQUARED,
      );
    this.finite(law.variance);
    return new ScaledDensity(law, 0, 1 / PERCENT_SQUARED);
  }

  /** Of the continuous variation, or of the jump variation given a jump: one day ahead, where the model has it. */
  componentLaw(component: 'continuous' | 'jumpSize'): ProbabilityLaw | undefined {
    const law = this.horizon === 1 ? this.outlook.laws[component] : undefined;
    return law && new ScaledLaw(law, 0, 1 / PERCENT_SQUARED);
  }

  risk(confidence: number, side: RiskRequest['side'] = 'long', drift: Drift = 'fitted'): RiskResult {
    const law = this.returnLaw(drift);
    const tail = 1 - confidence;
    const quantile = side === 'long' ? law.quantile(tail) : law.upperQuantile(tail);
    const shortfall =
      side === 'long' ? -lowerShortfall(law, tail, quantile) : upperShortfall(law, tail, quantile);
    return {
      horizon: this.horizon,
      confidence,
      var: this.finite(side === 'long' ? -quantile : quantile),
      es: this.finite(shortfall),
      expectedReturn: law.mean,
      ...this.riskErrors(quantile - law.mean, tail, side),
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

  private buildReturnLaw(): Distribution {
    const { model, shock, returnVarianceRatio, tomorrow, laws } = this.outlook;
    if (!shock) {
      const detail = `The series has too few days with the field return, which ${model} needs for VaR and the density of returns. Send rows with return or close; variance can be forecast without them.`;
      throw new Problem('unprocessable', 'missing_field', detail);
    }
    if (this.horizon === 1)
      return laws.return ?? new ScaledDistribution(shock, tomorrow.location, tomorrow.scale);
    const { locations, scales, expectedReturn } = this.outlook.sample(this.horizon);
    // Under fat tails one path can rule the variance of the draws.
    const variance = returnVarianceRatio && returnVarianceRatio * this.moments().variance * PERCENT_SQUARED;
    const law = new PathMixture(shock, locations, scales, expectedReturn / scales.length, variance);
    this.finite(law.variance);
    return law;
  }

  private finite(value: number): number {
    if (Number.isFinite(value)) return value;
    const detail = `This fit of ${this.outlook.model} has no finite forecast at the horizon ${this.horizon}. Try a shorter horizon, a longer window or another model.`;
    throw new Problem('unprocessable', 'explosive_forecast', detail);
  }
}
