import type { Random } from '../../numerics/random.js';
import type { PriceProcess } from './presets.js';

export const PERCENT = 0.01;

/** Moves a `PriceProcess` on by Euler steps. Returns are in percent, and times in full trading days. */
export class JumpDiffusion {
  /** The variance of the latest diffusive move. */
  stepVariance = 0;
  /** Euler steps can take V below zero. It counts as zero there, and drifts back (full truncation). */
  private state: number;
  private intensity: number;
  private dayFactor = 1;
  /** The intensity still to be integrated before the next jump of each kind. */
  private untilPriceJump: number;
  private untilVarianceJump: number;

  /** Starts V at its long-run mean. */
  constructor(
    private readonly process: PriceProcess,
    private readonly random: Random,
  ) {
    const joint = process.jointJumpSlope === undefined ? 0 : process.jumpIntensity;
    const inflow = (joint + process.varianceJumpIntensity) * process.varianceJumpMean;
    this.state = process.baseVariance + (process.meanReversion > 0 ? inflow / process.meanReversion : 0);
    this.intensity = process.jumpIntensity;
    this.untilPriceJump = random.exponential();
    this.untilVarianceJump = random.exponential();
  }

  get variance(): number {
    return Math.max(0, this.state);
  }

  openDay(): void {
    const { dailyDispersion, intensityRecursion } = this.process;
    this.dayFactor = Math.exp(dailyDispersion * (this.random.normal() - dailyDispersion / 2));
    if (intensityRecursion === undefined) return;
    const { constant, persistence, varianceSlope } = intensityRecursion;
    this.intensity = constant + persistence * this.intensity + varianceSlope * this.variance * PERCENT ** 2;
  }

  /** The diffusive return over `dt`, whose variance the time of day multiplies by `activity`. */
  diffuse(dt: number, activity: number): number {
    const { drift, meanReversion, baseVariance, volatilityOfVariance, leverage } = this.process;
    const { variance, random } = this;
    const shock = random.normal();
    const varianceShock = leverage * shock + Math.sqrt(1 - leverage * leverage) * random.normal();
    this.state += meanReversion * (baseVariance - variance) * dt;
    this.state += volatilityOfVariance * Math.sqrt(variance * dt) * varianceShock;
    this.stepVariance = variance * dt * activity * this.dayFactor;
    return drift * dt + Math.sqrt(this.stepVariance) * shock;
  }

  /** The sum of the price jumps over `dt`, usually 0. */
  jump(dt: number): number {
    const { jumpMean, jumpDeviation, varianceJumpMean, varianceJumpIntensity, jointJumpSlope } = this.process;
    const { random } = this;
    this.untilVarianceJump -= varianceJumpIntensity * dt;
    for (; this.untilVarianceJump < 0; this.untilVarianceJump += random.exponential()) {
      this.state += varianceJumpMean * random.exponential();
    }
    let size = 0;
    this.untilPriceJump -= this.intensity * dt;
    for (; this.untilPriceJump < 0; this.untilPriceJump += random.exponential()) {
      size += jumpMean + jumpDeviation * random.normal();
      if (jointJumpSlope === undefined) continue;
      const varianceJump = varianceJumpMean * random.exponential();
      this.state += varianceJump;
      size += jointJumpSlope * varianceJump;
    }
    return size;
  }
}
