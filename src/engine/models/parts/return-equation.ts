import type { Distribution } from '../../numerics/distributions/distribution.js';
import { tabulate, type TabulatedLaw } from '../../numerics/distributions/tabulated.js';
import type { Random } from '../../numerics/random.js';
import type { Day } from '../../realized/day.js';
import type { History } from '../../realized/history.js';
import type { Estimator } from '../estimator.js';
import type { ModelDescription, ModelOptions } from '../fit.js';
import { DayAhead, type Model, type OneDayLaws, PERCENT, type Process } from '../model.js';
import { fitGarch } from './fit-garch.js';
import { errorLaw } from './garch-variance.js';
import { MONTH, ones } from './har-terms.js';
import { type CoupledDraw, RankCoupling } from './rank-coupling.js';

/** A `Process` that stops at variance: it sets nothing about the return. */
export interface VarianceProcess {
  /** Returns the day's innovation, in any form that grows with the surprise: only its rank is used. */
  observe(row: number): number;
  expect(day: DayAhead): void;
  laws(day: DayAhead): OneDayLaws;
  /** The innovation is its law's quantile at `draw.varianceRank`. `day.return` is already drawn, if there are returns. */
  simulate(day: DayAhead, draw: CoupledDraw, random: Random): void;
  copyFrom(origin: this): void;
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
  days: number;
}

/** With fewer returns than this in the window, the tails cannot be estimated. */
export const LEAST_RETURNS = 100;

/**
 * Completes a model of variance with r = μ + √(s² V) z, where V is its one-day forecast and z a unit-variance t
 * (Liao 2012). On paths, z is coupled with the variance's innovation by their ranks in the window.
 */
export function withReturnEquation<Parameters>(
  model: VarianceModel<Parameters>,
): Model<WithReturns<Parameters>> {
  return {
    ...model,
    fit(window, estimator, options) {
      const variance = model.fit(window, estimator, options);
      const days = window.days.length;
      const filtered = filterWindow(model.start(variance, window), window, days, true);
      if (filtered.rows.length < LEAST_RETURNS) return { variance, returns: null, days };
      const { equation } = fitGarch(estimator, 'return', {
        outcomes: filtered.returns,
        mean: { mu: ones(filtered.rows.length) },
        recursion: 'none',
        variance: { s2: filtered.forecasts },
        errors: 't',
      });
      const { mean, degreesOfFreedom } = equation;
      return {
        variance,
        returns: { mu: mean[0], varianceRatio: equation.variance[0], degreesOfFreedom },
        days,
      };
    },
    start({ variance, returns, days }, history) {
      const couple = (): RankCoupling => {
        const filtered = filterWindow(model.start(variance, history), history, days, returns !== null);
        const shocks = filtered.returns.map((value, t) =>
          returns ? (value - returns.mu) / Math.sqrt(filtered.forecasts[t]) : 0,
        );
        return new RankCoupling(shocks, filtered.innovations, filtered.rows);
      };
      return new ReturnProcess(model.start(variance, history), returns, couple);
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
  readonly expectedVariances: Process['expectedVariances'];
  readonly writeMeasures: Process['writeMeasures'];
  /** Only paths need these two, so they are built at the first draw. */
  private coupling: RankCoupling | undefined;
  private shocks: TabulatedLaw | undefined;

  constructor(
    private readonly variance: VarianceProcess,
    private readonly equation: ReturnEquation | null,
    private readonly couple: () => RankCoupling,
  ) {
    this.shock = equation ? errorLaw(equation.degreesOfFreedom) : undefined;
    this.expectedVariances = variance.expectedVariances?.bind(variance);
    this.writeMeasures = variance.writeMeasures?.bind(variance);
  }

  observe(row: number): void {
    this.variance.observe(row);
  }

  expect(day: DayAhead): void {
    this.variance.expect(day);
    if (!this.equation) return;
    day.expectedReturn = day.location = this.equation.mu;
    day.scale = Math.sqrt(this.equation.varianceRatio * day.variance);
  }

  laws(day: DayAhead): OneDayLaws {
    return this.variance.laws(day);
  }

  simulate(day: DayAhead, random: Random): void {
    const coupling = (this.coupling ??= this.couple());
    coupling.draw(random);
    if (this.shock) {
      day.return =
        day.location + day.scale * (this.shocks ??= tabulate(this.shock)).quantile(coupling.returnRank);
    }
    this.variance.simulate(day, coupling, random);
  }

  copyFrom(origin: this): void {
    this.variance.copyFrom(origin.variance);
  }
}
