import { hasNight, type History } from '../../realized/history.js';
import { type DayAhead, PERCENT_SQUARED } from '../model.js';
import { damp, Ewma } from './ewma.js';
import { LEAST_DAYS } from './window-scale.js';

const MEMORY_DAYS = 125;
/** A part this many times the whole day's forecast is damped, so that one jump does not set the shares for a year. */
const OUTLIER_RATIO = 10;

/** Splits a forecast by the parts' recent shares of the forecasts before it, and counts the days with a jump. */
export class Components {
  private readonly continuous = new Ewma(MEMORY_DAYS, 1);
  private readonly jump = new Ewma(MEMORY_DAYS, 0.05);
  private readonly overnight = new Ewma(MEMORY_DAYS, 0);
  private readonly jumpRate = new Ewma(MEMORY_DAYS, 0.2);
  private days = 0;

  constructor(private readonly history: History) {}

  observe(row: number, expected: number): void {
    const { continuous, jump, overnightReturn } = this.history.days;
    if (Number.isNaN(continuous[row] + jump[row])) return;
    const unit = expected / PERCENT_SQUARED;
    const night = hasNight(this.history) ? overnightReturn[row] || 0 : 0;
    this.continuous.add(damp(continuous[row] / unit, OUTLIER_RATIO));
    this.jump.add(damp(jump[row] / unit, OUTLIER_RATIO));
    this.overnight.add(damp((night * night) / unit, OUTLIER_RATIO));
    this.jumpRate.add(Number(jump[row] > 0));
    this.days++;
  }

  /** Leaves the day without components if the series does not split its variance. */
  split(day: DayAhead): void {
    if (this.days < LEAST_DAYS) return;
    const unit = day.variance / (this.continuous.value + this.jump.value + this.overnight.value);
    day.continuous = unit * this.continuous.value;
    day.jump = unit * this.jump.value;
    day.overnight = unit * this.overnight.value;
    day.jumpProbability = this.jumpRate.value;
  }
}
