import type { Distribution } from '../../numerics/distributions/distribution.js';
import { tabulate, type TabulatedDistribution } from '../../numerics/distributions/tabulated.js';
import type { Random } from '../../numerics/random.js';
import { maximum, mean, standardDeviation } from '../../numerics/statistics.js';
import type { DayTable } from '../../realized/day.js';
import type { History } from '../../realized/history.js';
import type { Estimator } from '../estimator.js';
import type { ModelOptions } from '../fit.js';
import {
  type DayAhead,
  inPercent,
  type Model,
  type PredictiveDistributions,
  PERCENT_SQUARED,
  type Process,
} from '../model.js';
import { ifConverged, refuseUnconverged } from '../parts/fitting/convergence.js';
import { errorDistribution } from '../parts/errors/error-distribution.js';
import { MONTH } from '../parts/har/har-terms.js';
import { LARGEST_SHOCK } from '../parts/garch/leverage.js';
import { checkMemory } from '../parts/fitting/stationarity.js';
import { FLOOR_SHARE, meanRv, nightScale } from '../parts/fitting/window-scale.js';
import {
  leverage,
  nextLogVariance,
  type RealizedGarchEquations,
  RealizedGarchLikelihood,
} from './likelihood.js';

interface RealizedGarch {
  equations: RealizedGarchEquations;
  /** Forecasts follow τ(z) no further than this |z|. */
  largestShock: number;
  /** E exp(τ(z) + u). */
  meanSurprise: number;
  floor: number;
  nightScale: number;
}

const QUADRATURE_CELLS = 1000;

function logMeasure(decimalRv: number, floor: number): number {
  return Math.log(Math.max(decimalRv * PERCENT_SQUARED, floor));
}

/** By the midpoint rule between the limits of z, beyond which τ is constant. */
function meanSurprise(equations: RealizedGarchEquations, largestShock: number): number {
  const distribution = errorDistribution(equations);
  const effect = (z: number): number => Math.exp(leverage(equations, z));
  const width = (2 * largestShock) / QUADRATURE_CELLS;
  let total = distribution.sf(largestShock) * (effect(-largestShock) + effect(largestShock));
  for (let cell = 0; cell < QUADRATURE_CELLS; cell++) {
    const z = (cell + 0.5) * width - largestShock;
    total += width * distribution.pdf(z) * effect(z);
  }
  return total * Math.exp(equations.sigmaU ** 2 / 2);
}

function fitRealizedGarch(window: History, estimator: Estimator, options: ModelOptions): RealizedGarch {
  const floor = FLOOR_SHARE * meanRv(window);
  const returns = inPercent(window.days.return);
  const logs = window.days.rv.map((rv) => logMeasure(rv, floor));
  // h starts as x does, at the ratio that the window's returns have to their measures.
  const logRatio = 2 * Math.log(standardDeviation(returns.map((value, t) => value * Math.exp(-logs[t] / 2))));
  const errors = options.errors === 'normal' ? 'normal' : 't';
  const likelihood = new RealizedGarchLikelihood(
    returns,
    logs,
    errors,
    mean(logs.subarray(0, MONTH)) + logRatio,
  );

  const [beta, gamma] = [0.55, 0.4];
  const omega = (1 - beta) * (mean(logs) + logRatio) - gamma * mean(logs);
  const start = [
    mean(returns),
    omega,
    beta,
    gamma,
    -logRatio,
    1,
    0,
    0,
    0.5,
    ...(errors === 't' ? [1 / 6] : []),
  ];
  const { values, part } =
    ifConverged(estimator, () => estimator.maximize('realized-garch', likelihood, [start])) ??
    refuseUnconverged('realized-garch');

  const equations = likelihood.equations(values);
  likelihood.evaluate(values, new Float64Array(values.length));
  estimator.diagnose(part, () => likelihood.shocks);
  estimator.diagnose(part, () => likelihood.measurementErrors, 'OfMeasure');
  const persistence = equations.beta + equations.phi * equations.gamma;
  part.diagnostics.push({ name: 'persistence', statistic: persistence, pValue: null });
  checkMemory(estimator, 'realized-garch', 1 / (1 - persistence));
  // exp τ(z) grows like exp z², so the tail of a t, beyond every z that τ was fitted on, would rule the mean of x.
  const seen = errors === 't' ? maximum(likelihood.shocks.map(Math.abs)) : Infinity;
  const largestShock = Math.min(LARGEST_SHOCK, seen);
  return {
    equations,
    largestShock,
    meanSurprise: meanSurprise(equations, largestShock),
    floor,
    nightScale: nightScale(window),
  };
}

class RealizedGarchProcess implements Process {
  readonly shock: Distribution;
  private logVariance: number;
  private shocks: TabulatedDistribution | undefined;

  constructor(
    private readonly parameters: RealizedGarch,
    private readonly days: DayTable,
  ) {
    this.shock = errorDistribution(parameters.equations);
    this.logVariance = parameters.equations.firstLogVariance;
  }

  observe(row: number): void {
    const { equations, floor } = this.parameters;
    this.logVariance = nextLogVariance(equations, this.logVariance, logMeasure(this.days.rv[row], floor));
  }

  expect(day: DayAhead): void {
    const { equations, meanSurprise, nightScale } = this.parameters;
    day.variance = nightScale * meanSurprise * Math.exp(equations.xi + equations.phi * this.logVariance);
    day.expectedReturn = day.location = equations.mu;
    day.scale = Math.exp(this.logVariance / 2);
  }

  distributions(): PredictiveDistributions {
    return {};
  }

  simulate(day: DayAhead, random: Random): void {
    const { equations, largestShock, nightScale } = this.parameters;
    const z = (this.shocks ??= tabulate(this.shock)).quantile(day.drawShockRank(random));
    const log =
      equations.xi +
      equations.phi * this.logVariance +
      leverage(equations, Math.max(-largestShock, Math.min(largestShock, z))) +
      equations.sigmaU * random.normal();
    day.return = day.location + day.scale * z;
    day.realizedVariance = nightScale * Math.exp(log);
    this.logVariance = nextLogVariance(equations, this.logVariance, log);
  }

  copyFrom(origin: this): void {
    this.logVariance = origin.logVariance;
  }
}

export const realizedGarch: Model<RealizedGarch> = {
  id: 'realized-garch',
  summary: 'Log-linear GARCH driven by realized variance, with an equation that ties the two together.',
  reference: 'Hansen, Huang and Shek (2012)',
  needs: ['return', 'rv'],
  minimumDays: 250,
  options: [
    {
      name: 'errors',
      type: 'string',
      summary: "The distribution of the return's errors. The paper's is normal.",
      default: 't',
      choices: ['t', 'normal'],
    },
  ],
  fit: fitRealizedGarch,
  start: (parameters, { days }) => new RealizedGarchProcess(parameters, days),
};
