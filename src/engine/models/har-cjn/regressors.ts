import { HarTerms } from '../parts/har/har-terms.js';
import { type HazardParameters, JumpHazard } from '../parts/jumps/hazard.js';

export const CONTINUOUS_TERMS = ['beta0', 'betaCD', 'betaCW', 'betaCM', 'betaJD', 'betaJW', 'betaJM'];
/** The first is for independent sizes, the first four for equation 19, and all nine for Liao's (2012) form. */
export const SIZE_TERMS = [
  'beta0',
  'betaCD',
  'betaCW',
  'betaCM',
  'betaSD',
  'betaSW',
  'betaSM',
  'lambda',
  'gamma',
];

export interface RegressorSettings {
  /** U of log(1 + J/U). */
  unit: number;
  /** Of C and of a jump's size, before their logarithms are taken. */
  floor: number;
  meanContinuous: number;
  meanSize: number;
  hazard: HazardParameters;
}

/** All that HAR-C, the hazard and HAR-J know of the past. The fit, the filter and the paths move the same object on. */
export class Regressors {
  /** In the order of `CONTINUOUS_TERMS` and `SIZE_TERMS`. */
  readonly ofContinuous = new Float64Array(CONTINUOUS_TERMS.length);
  readonly ofSize = new Float64Array(SIZE_TERMS.length);
  readonly hazard: JumpHazard;
  readonly continuous: HarTerms;
  readonly jumps = new HarTerms(0);
  /** Counted in jumps, not days. */
  private readonly sizes: HarTerms;

  constructor(private readonly settings: RegressorSettings) {
    this.hazard = new JumpHazard(settings.hazard);
    this.continuous = new HarTerms(settings.meanContinuous);
    this.sizes = new HarTerms(settings.meanSize);
    this.ofContinuous[0] = this.ofSize[0] = 1;
    this.refreshDays();
    this.refreshJumps();
  }

  floored(variation: number): number {
    return Math.max(variation, this.settings.floor);
  }

  /** `jump` is 0 on a day without one, and `effect` is the calendar's on that day's hazard. */
  add(continuous: number, jump: number, effect: number): void {
    this.continuous.add(this.floored(continuous));
    this.jumps.add(jump);
    this.hazard.add(jump > 0, effect);
    this.refreshDays();
    if (jump <= 0) return;
    this.sizes.add(this.floored(jump));
    this.refreshJumps();
  }

  private refreshDays(): void {
    const { ofContinuous, ofSize, continuous, jumps } = this;
    const { unit } = this.settings;
    ofContinuous[1] = ofSize[1] = Math.log(continuous.day);
    ofContinuous[2] = ofSize[2] = Math.log(continuous.week);
    ofContinuous[3] = ofSize[3] = Math.log(continuous.month);
    ofContinuous[4] = Math.log(1 + jumps.day / unit);
    ofContinuous[5] = Math.log(1 + jumps.week / unit);
    ofContinuous[6] = Math.log(1 + jumps.month / unit);
  }

  private refreshJumps(): void {
    const { ofSize, sizes, hazard } = this;
    ofSize[4] = Math.log(sizes.day);
    ofSize[5] = Math.log(sizes.week);
    ofSize[6] = Math.log(sizes.month);
    ofSize[7] = hazard.psi;
    ofSize[8] = hazard.lastDuration;
  }

  copyFrom(origin: Regressors): void {
    this.ofContinuous.set(origin.ofContinuous);
    this.ofSize.set(origin.ofSize);
    this.hazard.copyFrom(origin.hazard);
    this.continuous.copyFrom(origin.continuous);
    this.jumps.copyFrom(origin.jumps);
    this.sizes.copyFrom(origin.sizes);
  }
}
