import type { Distribution } from '../../numerics/distributions/distribution.js';
import { chiSquare } from '../../numerics/distributions/gamma.js';
import { tabulate, type TabulatedDistribution } from '../../numerics/distributions/tabulated.js';
import { maximum, meanSquare } from '../../numerics/statistics.js';
import { hasNight, type History } from '../../realized/history.js';
import { Problem } from '../../problem.js';
import { count } from '../../wording.js';
import { type Columns, estimate, type Estimation, type Estimator } from '../estimator.js';
import { PERCENT, PERCENT_SQUARED } from '../model.js';
import { fitGarch } from '../parts/garch/fit-garch.js';
import type { GarchEquation } from '../parts/garch/garch-likelihood.js';
import { errorDistribution } from '../parts/errors/error-distribution.js';
import { GarchVariance, NO_GARCH } from '../parts/garch/garch-variance.js';
import { matchMeanSquare, type Trim } from './trim.js';

/** The effects of yesterday's C and J, by the sign of its intraday return. Equation 22 has one for C and none for J. */
type DayEffects = Record<'betaCP' | 'betaCN' | 'betaJP' | 'betaJN', number>;

export interface NightParameters {
  equation: GarchEquation;
  effects: DayEffects;
  /** The window's mean of ε²/σ². A t with barely 2 degrees of freedom overstates the variance. */
  correction: number;
  /** Makes the mean square of simulated shocks equal to `correction`. */
  trim: Trim;
  /** Of a simulated night as it feeds the recursion: its square is at most twice the window's largest. */
  cap: number;
}

const LEAST_NIGHTS = 100;
const PART = 'overnight';

/** GARCH(1,1)-t with yesterday's variation (Andersen, Bollerslev and Huang 2007, 21 and 22). Null without nights. */
export function fitNight(
  window: History,
  estimator: Estimator,
  unrestricted: boolean,
): NightParameters | null {
  if (!hasNight(window)) return null;
  const { days } = window;
  const rows: number[] = [];
  for (let row = 1; row < days.length; row++) if (!Number.isNaN(days.overnightReturn[row])) rows.push(row);
  const nights = Float64Array.from(rows).map((row) => days.overnightReturn[row] * PERCENT);
  const moved = nights.filter((night) => night !== 0).length;
  if (moved === 0) return null;
  const cap = Math.SQRT2 * maximum(nights.map(Math.abs));
  if (moved < Math.max(LEAST_NIGHTS, nights.length / 2)) return constantNight(estimator, nights, moved, cap);

  const yesterday = (field: 'continuous' | 'jump', rose?: boolean): Float64Array =>
    Float64Array.from(rows).map((row) =>
      rose === undefined || rose === !(days.intradayReturn[row - 1] < 0)
        ? days[field][row - 1] * PERCENT_SQUARED
        : 0,
    );
  if (
    unrestricted &&
    rows.filter((row) => Number.isNaN(days.intradayReturn[row - 1])).length > rows.length / 10
  ) {
    const detail =
      'The unrestricted night needs intradayReturn, which the series lacks. Supply it, or leave the option night out.';
    throw new Problem('unprocessable', 'missing_field', detail);
  }
  const variance: Columns = unrestricted
    ? {
        betaCP: yesterday('continuous', true),
        betaCN: yesterday('continuous', false),
        betaJP: yesterday('jump', true),
        betaJN: yesterday('jump', false),
      }
    : { betaC: yesterday('continuous') };
  const { equation, estimation, filter } = fitGarch(estimator, PART, {
    outcomes: nights,
    recursion: 'garch11',
    variance,
    errors: 't',
  });
  const { residuals, variances } = filter();
  if (unrestricted) testAsymmetry(estimation);
  const [betaCP, betaCN = betaCP, betaJP = 0, betaJN = 0] = equation.variance;
  const shocks = residuals.map((error, t) => Math.abs(error) / Math.sqrt(variances[t]));
  const correction = meanSquare(shocks);
  const trim = matchMeanSquare(equation.degreesOfFreedom, correction, Math.SQRT2 * maximum(shocks));
  return { equation, effects: { betaCP, betaCN, betaJP, betaJN }, correction, trim, cap };
}

function constantNight(
  estimator: Estimator,
  nights: Float64Array,
  moved: number,
  cap: number,
): NightParameters {
  const detail = `The price moved on only ${moved} of the window's ${count(nights.length, 'known night')}, so the night's variance is held constant.`;
  estimator.warn('simpler_form', detail);
  const omega = meanSquare(nights);
  estimator.record(PART, [estimate('omega', omega)], nights.length);
  return {
    equation: { mean: [0], garch: { ...NO_GARCH, omega }, variance: [], degreesOfFreedom: null },
    effects: { betaCP: 0, betaCN: 0, betaJP: 0, betaJN: 0 },
    correction: 1,
    trim: matchMeanSquare(null, 1, cap / Math.sqrt(omega)),
    cap,
  };
}

/** The Wald test of β_CP = β_CN, which is χ²(1). */
function testAsymmetry({ part, values, covariance }: Estimation): void {
  if (!covariance) return;
  const up = part.parameters.findIndex(({ name }) => name === 'betaCP');
  const down = up + 1;
  const spread = covariance.get(up, up) + covariance.get(down, down) - 2 * covariance.get(up, down);
  const statistic = spread > 0 ? (values[up] - values[down]) ** 2 / spread : 0;
  part.diagnostics.push({ name: 'waldAsymmetry', statistic, pValue: chiSquare(1).sf(statistic) });
}

function within(value: number, limit: number): number {
  return Math.max(-limit, Math.min(value, limit));
}

/** The overnight part as it moves on: a night, then the trading day after it. */
export class Night {
  last = 0;
  private readonly recursion: GarchVariance;
  private readonly shock: Distribution;
  private shocks: TabulatedDistribution | undefined;
  private dayEffect = 0;

  constructor(private readonly parameters: NightParameters) {
    this.recursion = new GarchVariance(parameters.equation.garch);
    this.shock = errorDistribution(parameters.equation);
  }

  private get variance(): number {
    return this.recursion.next + this.dayEffect;
  }

  get expectedSquare(): number {
    const { equation, correction } = this.parameters;
    return equation.mean[0] ** 2 + correction * this.variance;
  }

  addNight(night: number): void {
    this.last = night;
    this.recursion.add(night - this.parameters.equation.mean[0], this.variance);
  }

  /** Moves on by the night of the given rank, and returns it. */
  drawNight(rank: number): number {
    const { equation, trim, cap } = this.parameters;
    const shock = trim.scale * within((this.shocks ??= tabulate(this.shock)).quantile(rank), trim.limit);
    const night = equation.mean[0] + Math.sqrt(this.variance) * shock;
    this.addNight(within(night, cap));
    return (this.last = night);
  }

  addDay(continuous: number, jump: number, fell: boolean): void {
    const { betaCP, betaCN, betaJP, betaJN } = this.parameters.effects;
    this.dayEffect = fell ? betaCN * continuous + betaJN * jump : betaCP * continuous + betaJP * jump;
  }

  copyFrom(origin: Night): void {
    this.recursion.copyFrom(origin.recursion);
    this.dayEffect = origin.dayEffect;
  }
}
