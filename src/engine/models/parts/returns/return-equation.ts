import type { Distribution } from '../../../numerics/distributions/distribution.js';
import { tabulate, type TabulatedDistribution } from '../../../numerics/distributions/tabulated.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import type { Random } from '../../../numerics/random.js';
import type { Day } from '../../../realized/day.js';
import type { History } from '../../../realized/history.js';
import type { Estimator } from '../../estimator.js';
import type { ModelDescription, ModelOptions, OptionDescription } from '../../fit.js';
import { DayAhead, type Model, type PredictiveDistributions, PERCENT, type Process } from '../../model.js';
import type { PathBlock } from '../../path-block.js';
import { fitGarch } from '../garch/fit-garch.js';
import { errorDistribution } from '../errors/error-distribution.js';
import { MONTH } from '../har/har-terms.js';
import { nightSurprises } from './night-surprises.js';
import { type CoupledDraw, RankCoupling } from './rank-coupling.js';
import { ReturnPaths, type VarianceBlock } from './return-paths.js';
import { nightScale } from '../fitting/window-scale.js';

/** A `Process` that stops at variance: it sets nothing about the return. */
export interface VarianceProcess {
  /** Without this, its variances are those of the trading hours times the window's `nightScale`. */
  readonly drawsNight?: boolean;
  /** Returns the day's innovation, in any form that grows with the surprise: only its rank is used. */
  observe(row: number): number;
  expect(day: DayAhead): void;
  distributions(day: DayAhead): PredictiveDistributions;
  /**
   * The innovation is its distribution's quantile at `draw.varianceRank`. `day.return` is already drawn, if there are
   * returns.
   */
  simulate(day: DayAhead, draw: CoupledDraw, random: Random): void;
  copyFrom(origin: this): void;
  pathBlock?(lanes: Lanes): VarianceBlock;
  expectedVariances?(days: number): Float64Array;
  writeMeasures?(day: Day): void;
}

export interface VarianceModel<Parameters> extends ModelDescription {
  fit(window: History, estimator: Estimator, options: ModelOptions): Parameters;
  start(parameters: Parameters, history: History): VarianceProcess;
}

interface ReturnEquation {
  mu: number;
  /** s². */
  varianceRatio: number;
  degreesOfFreedom: number | null;
}

export interface WithReturns<Parameters> {
  variance: Parameters;
  /** Null for a series of variances alone. */
  returns: ReturnEquation | null;
  /** The share of the variance that stands for a night which the model does not draw itself. */
  nightShare: number;
  days: number;
}

/** What paths resample from the window. */
interface WindowDraws {
  coupling: RankCoupling;
  /** By row. */
  nights: Float64Array;
}

/** With fewer returns than this in the window, the tails cannot be estimated. */
export const LEAST_RETURNS = 100;

const RETURN_ERRORS_OPTION: OptionDescription = {
  name: 'returnErrors',
  type: 'string',
  summary: 'The distribution of the errors of the return equation. Left out, it is t.',
  choices: ['t', 'normal'],
};

/**
 * Completes a model of variance with r = μ + √(s² V) z, where V is its one-day forecast and z a unit-variance t
 * (Liao 2012). On paths, z is coupled with the variance's innovation by their ranks in the window, and the
 * night's share of the realized variance takes the surprise of the same day.
 */
export function withReturnEquation<Parameters>(
  model: VarianceModel<Parameters>,
): Model<WithReturns<Parameters>> {
  return {
    ...model,
    options: [...model.options, RETURN_ERRORS_OPTION],
    fit(window, estimator, options) {
      const variance = model.fit(window, estimator, options);
      const days = window.days.length;
      const process = model.start(variance, window);
      const nightShare = process.drawsNight ? 0 : 1 - 1 / nightScale(window);
      const filtered = filterWindow(process, window, days, true);
      if (filtered.rows.length < LEAST_RETURNS) return { variance, returns: null, nightShare, days };
      const { equation } = fitGarch(estimator, 'return', {
        outcomes: filtered.returns,
        recursion: 'none',
        variance: { s2: filtered.forecasts },
        errors: options.returnErrors === 'normal' ? 'normal' : 't',
      });
      const { mean, degreesOfFreedom } = equation;
      return {
        variance,
        returns: { mu: mean[0], varianceRatio: equation.variance[0], degreesOfFreedom },
        nightShare,
        days,
      };
    },
    start({ variance, returns, nightShare, days }, history) {
      const readWindow = (): WindowDraws => {
        const filtered = filterWindow(model.start(variance, history), history, days, returns !== null);
        const shocks = new Float64Array(filtered.rows.length);
        for (let t = 0; returns && t < shocks.length; t++)
          shocks[t] = (filtered.returns[t] - returns.mu) / Math.sqrt(filtered.forecasts[t]);
        return {
          coupling: new RankCoupling(shocks, filtered.innovations, filtered.rows),
          nights: nightSurprises(history.days.overnightReturn, filtered.rows, filtered.forecasts),
        };
      };
      return new ReturnProcess(model.start(variance, history), returns, nightShare, readWindow);
    },
  };
}

/** The window's days after the first month, each with its forecast and its innovation. */
function filterWindow(
  process: VarianceProcess,
  { days }: History,
  fittedDays: number,
  needsReturn: boolean,
): { rows: number[]; returns: Float64Array; forecasts: Float64Array; innovations: Float64Array } {
  const length = Math.min(fittedDays, days.length);
  const [returns, forecasts, innovations] = [0, 1, 2].map(() => new Float64Array(length));
  const rows: number[] = [];
  const day = new DayAhead();
  for (let row = 0; row < length; row++) {
    day.date = days.date[row];
    process.expect(day);
    const innovation = process.observe(row);
    if (row < MONTH || (needsReturn && Number.isNaN(days.return[row]))) continue;
    returns[rows.length] = days.return[row] * PERCENT;
    forecasts[rows.length] = day.variance;
    innovations[rows.length] = innovation;
    rows.push(row);
  }
  const kept = (values: Float64Array): Float64Array => values.subarray(0, rows.length);
  return { rows, returns: kept(returns), forecasts: kept(forecasts), innovations: kept(innovations) };
}

class ReturnProcess implements Process {
  readonly shock: Distribution | undefined;
  readonly returnVarianceRatio: number | undefined;
  readonly expectedVariances: Process['expectedVariances'];
  readonly writeMeasures: Process['writeMeasures'];
  /** Only paths need these two, so they are built at the first draw. */
  private draws: WindowDraws | undefined;
  private shocks: TabulatedDistribution | undefined;

  constructor(
    private readonly variance: VarianceProcess,
    private readonly equation: ReturnEquation | null,
    private readonly nightShare: number,
    private readonly readWindow: () => WindowDraws,
  ) {
    this.shock = equation ? errorDistribution(equation) : undefined;
    this.returnVarianceRatio = equation?.varianceRatio;
    this.expectedVariances = variance.expectedVariances?.bind(variance);
    this.writeMeasures = variance.writeMeasures?.bind(variance);
  }

  observe(row: number): void {
    this.variance.observe(row);
  }

  expect(day: DayAhead): void {
    this.variance.expect(day);
    // The model's own closed form has no randomness in the night, which lowers the mean of the root.
    if (this.nightShare > 0) day.volatility = NaN;
    if (!this.equation) return;
    day.expectedReturn = day.location = this.equation.mu;
    day.scale = Math.sqrt(this.equation.varianceRatio * day.variance);
  }

  distributions(day: DayAhead): PredictiveDistributions {
    const distributions = this.variance.distributions(day);
    // The model's own distribution has no randomness in the night.
    return this.nightShare > 0 ? { ...distributions, realizedVariance: undefined } : distributions;
  }

  simulate(day: DayAhead, random: Random): void {
    const { coupling, nights } = (this.draws ??= this.readWindow());
    coupling.draw(random, day.shockRank);
    if (this.shock) {
      day.return =
        day.location + day.scale * (this.shocks ??= tabulate(this.shock)).quantile(coupling.returnRank);
    }
    // The night grows with this path's own forecast, which `simulate` may replace by its mean.
    const { variance } = day;
    this.variance.simulate(day, coupling, random);
    const { nightShare } = this;
    day.realizedVariance =
      (1 - nightShare) * day.realizedVariance + nightShare * variance * nights[coupling.row];
  }

  copyFrom(origin: this): void {
    this.variance.copyFrom(origin.variance);
  }

  pathBlock(lanes: Lanes): PathBlock | undefined {
    const variances = this.variance.pathBlock?.(lanes);
    if (!variances) return undefined;
    const { shock, equation, nightShare } = this;
    const returns = shock && equation ? { ...equation, shocks: tabulate(shock) } : undefined;
    const draws = (this.draws ??= this.readWindow());
    return new ReturnPaths(lanes, variances, { ...draws, equation: returns, nightShare });
  }
}
