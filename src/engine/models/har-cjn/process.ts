import type { Random } from '../../numerics/random.js';
import type { Day, DayTable } from '../../realized/day.js';
import type { History } from '../../realized/history.js';
import { type DayAhead, type PredictiveDistributions, PERCENT, PERCENT_SQUARED } from '../model.js';
import { MONTH } from '../parts/har/har-terms.js';
import { LogErrors, type LogRegression } from '../parts/har/log-regression.js';
import type { CoupledDraw } from '../parts/returns/rank-coupling.js';
import type { VarianceProcess } from '../parts/returns/return-equation.js';
import { CalendarEffects } from '../parts/jumps/calendar-terms.js';
import type { HarCjn } from './fit.js';
import { Night } from './night.js';
import { Regressors } from './regressors.js';

/** A regression's errors, with the regressors that give its mean. */
class LogPart extends LogErrors {
  private readonly coefficients: Float64Array;

  constructor(
    regression: LogRegression,
    private readonly regressors: Float64Array,
  ) {
    super(regression);
    this.coefficients = Float64Array.from(regression.mean);
  }

  get logMean(): number {
    const { coefficients, regressors } = this;
    let total = 0;
    for (let j = 0; j < coefficients.length; j++) total += coefficients[j] * regressors[j];
    return total;
  }
}

/** V = E C + hazard · E S + E night² (Andersen, Bollerslev and Huang 2007, 23). */
export class HarCjnProcess implements VarianceProcess {
  readonly drawsNight = true;
  private readonly days: DayTable;
  private readonly regressors: Regressors;
  private readonly calendar: CalendarEffects;
  private readonly continuous: LogPart;
  private readonly size: LogPart | undefined;
  private readonly night: Night | undefined;

  constructor(parameters: HarCjn, history: History) {
    this.days = history.days;
    this.regressors = new Regressors(parameters);
    this.calendar = new CalendarEffects(parameters.calendarTerms, parameters.hazard.effects, history);
    this.continuous = new LogPart(parameters.continuous, this.regressors.ofContinuous);
    this.size = parameters.size ? new LogPart(parameters.size, this.regressors.ofSize) : undefined;
    this.night = parameters.night ? new Night(parameters.night) : undefined;
  }

  observe(row: number): number {
    const { days, regressors, size } = this;
    const continuous = days.continuous[row] * PERCENT_SQUARED;
    const jump = days.jump[row] * PERCENT_SQUARED;
    const night = days.overnightReturn[row] * PERCENT;
    if (row > 0 && !Number.isNaN(night)) this.night?.addNight(night);
    let innovation = 0;
    if (row >= MONTH) {
      innovation = this.continuous.observe(
        Math.log(regressors.floored(continuous)) - this.continuous.logMean,
      );
      if (jump > 0) size?.observe(Math.log(regressors.floored(jump)) - size.logMean);
    }
    this.addDay(days.date[row], continuous, jump, days.intradayReturn[row] < 0);
    return innovation;
  }

  expect(day: DayAhead): void {
    const { continuous, size } = this;
    const { effect, warning } = this.calendar.on(day.date);
    day.warning = warning;
    day.jumpProbability = this.regressors.hazard.probability(effect);
    day.continuous = continuous.expected(continuous.logMean);
    day.jump = size ? day.jumpProbability * size.expected(size.logMean) : 0;
    day.overnight = this.night ? this.night.expectedSquare : 0;
    day.variance = day.continuous + day.jump + day.overnight;
  }

  distributions(): PredictiveDistributions {
    const { continuous, size } = this;
    return {
      continuous: continuous.distribution(continuous.logMean),
      jumpSize: size?.distribution(size.logMean),
    };
  }

  simulate(day: DayAhead, draw: CoupledDraw, random: Random): void {
    const { size } = this;
    const night = this.night ? this.night.drawNight(random.uniform()) : 0;
    const continuous = Math.exp(this.continuous.draw(this.continuous.logMean, draw.varianceRank));
    day.jumped = random.uniform() < day.jumpProbability;
    const jump = day.jumped && size ? Math.exp(size.draw(size.logMean, random.uniform())) : 0;
    day.realizedContinuous = continuous;
    day.realizedJump = jump;
    day.realizedVariance = continuous + jump + night * night;
    // A path has no intraday return of its own, so the whole day's gives the sign.
    this.addDay(day.date, continuous, jump, draw.returnRank < 0.5);
  }

  writeMeasures(day: Day): void {
    day.continuous = this.regressors.continuous.day / PERCENT_SQUARED;
    day.jump = this.regressors.jumps.day / PERCENT_SQUARED;
    day.rv = day.continuous + day.jump;
    day.overnightReturn = (this.night?.last ?? 0) / PERCENT;
    day.intradayReturn = day.return - day.overnightReturn;
  }

  private addDay(date: number, continuous: number, jump: number, fell: boolean): void {
    this.regressors.add(continuous, jump, this.calendar.on(date).effect);
    this.night?.addDay(continuous, jump, fell);
  }

  copyFrom(origin: this): void {
    this.regressors.copyFrom(origin.regressors);
    this.continuous.copyFrom(origin.continuous);
    if (origin.size) this.size?.copyFrom(origin.size);
    if (origin.night) this.night?.copyFrom(origin.night);
  }
}
