import type { Distribution } from '../numerics/distributions/distribution.js';
import { tabulate, type TabulatedDistribution } from '../numerics/distributions/tabulated.js';
import { singlePoint } from '../numerics/distributions/transformed.js';
import type { Lanes } from '../numerics/lanes/lanes.js';
import type { Random } from '../numerics/random.js';
import type { History } from '../realized/history.js';
import type { Estimator } from './estimator.js';
import type { ModelDescription } from './fit.js';
import {
  type DayAhead,
  inPercent,
  type Model,
  type PredictiveDistributions,
  PERCENT,
  type Process,
} from './model.js';
import { fitGarch } from './parts/garch/fit-garch.js';
import type { GarchEquation } from './parts/garch/garch-likelihood.js';
import { GarchPaths } from './parts/garch/garch-paths.js';
import {
  errorDistribution,
  type GarchCoefficients,
  GarchVariance,
  persistence,
} from './parts/garch/garch-variance.js';
import { LONG_RUN_LIMIT } from './parts/fitting/long-run-mean.js';
import type { PathBlock } from './path-block.js';

/** r_t = μ + √h_t z_t. */
export class GarchProcess implements Process {
  readonly shock: Distribution;
  readonly returnVarianceRatio = 1;
  private readonly mu: number;
  private readonly variance: GarchVariance;
  private readonly returns: Float64Array;
  private shocks: TabulatedDistribution | undefined;

  constructor(
    private readonly equation: GarchEquation,
    history: History,
  ) {
    this.shock = errorDistribution(equation.degreesOfFreedom);
    this.mu = equation.mean[0];
    this.variance = new GarchVariance(equation.garch);
    this.returns = history.days.return;
  }

  observe(row: number): void {
    this.variance.add(this.returns[row] * PERCENT - this.mu);
  }

  expect(day: DayAhead): void {
    day.variance = this.variance.next;
    day.expectedReturn = day.location = this.mu;
    day.scale = Math.sqrt(day.variance);
  }

  distributions(day: DayAhead): PredictiveDistributions {
    return { realizedVariance: singlePoint(day.variance) };
  }

  simulate(day: DayAhead, random: Random): void {
    const error = day.scale * (this.shocks ??= tabulate(this.shock)).quantile(day.drawShockRank(random));
    day.return = this.mu + error;
    day.realizedVariance = day.variance;
    this.variance.add(error);
  }

  copyFrom(origin: this): void {
    this.variance.copyFrom(origin.variance);
  }

  pathBlock(lanes: Lanes): PathBlock {
    return new GarchPaths(lanes, this.mu, this.variance, tabulate(this.shock));
  }

  /** E h_{t+1} = ω + (α + γ/2 + β) E h_t. */
  expectedVariances(days: number): Float64Array {
    const { garch } = this.equation;
    const variances = new Float64Array(days).fill(this.variance.next);
    for (let day = 1; day < days; day++)
      variances[day] = garch.omega + persistence(garch) * variances[day - 1];
    return variances;
  }
}

/** Warns when forecasts head for ω/(1 − persistence), and that is far above the window's variance. */
function checkLongRunVariance(estimator: Estimator, name: string, garch: GarchCoefficients): void {
  const multiple = garch.omega / (1 - persistence(garch)) / garch.backcast;
  if (multiple <= LONG_RUN_LIMIT) return;
  estimator.warn(
    'not_stationary',
    `The part "${name}" has a persistence of ${persistence(garch).toFixed(3)}, and its forecasts climb toward ` +
      `${multiple.toFixed(1)} times the window's variance. Distrust long horizons, or use a model of realized variance.`,
  );
}

function garchModel(
  recursion: 'garch11' | 'gjr',
  description: Pick<ModelDescription, 'id' | 'summary' | 'reference'>,
): Model<GarchEquation> {
  return {
    ...description,
    needs: ['return'],
    minimumDays: 250,
    options: [
      {
        name: 'errors',
        type: 'string',
        summary: 'The distribution of the errors.',
        default: 't',
        choices: ['t', 'normal'],
      },
    ],
    fit({ days }, estimator, options) {
      const { equation } = fitGarch(estimator, description.id, {
        outcomes: inPercent(days.return),
        recursion,
        errors: options.errors === 'normal' ? 'normal' : 't',
      });
      checkLongRunVariance(estimator, description.id, equation.garch);
      return equation;
    },
    start: (equation, history) => new GarchProcess(equation, history),
  };
}

export const garch = garchModel('garch11', {
  id: 'garch',
  summary: 'GARCH(1,1) of daily returns.',
  reference: 'Bollerslev (1986, 1987)',
});

export const gjrGarch = garchModel('gjr', {
  id: 'gjr-garch',
  summary: 'GARCH(1,1) of daily returns in which a fall moves the variance more than a rise.',
  reference: 'Glosten, Jagannathan and Runkle (1993)',
});
