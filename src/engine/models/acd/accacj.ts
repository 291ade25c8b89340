import type { Random } from '../../numerics/random.js';
import type { Day, DayTable } from '../../realized/day.js';
import type { History } from '../../realized/history.js';
import { count } from '../../wording.js';
import type { Estimator } from '../estimator.js';
import { type DayAhead, inPercentSquared, type PredictiveDistributions, PERCENT_SQUARED } from '../model.js';
import { fitHazard, LEAST_JUMPS } from '../parts/jumps/fit-hazard.js';
import { type HazardParameters, JumpHazard } from '../parts/jumps/hazard.js';
import type { CoupledDraw } from '../parts/returns/rank-coupling.js';
import { type VarianceProcess, withReturnEquation } from '../parts/returns/return-equation.js';
import { FLOOR_SHARE, meanRv, nightScale } from '../parts/fitting/window-scale.js';
import type { AcdErrors } from './error-distributions.js';
import { errorsOption, fitAcd, fitConstantMean } from './fit-acd.js';
import {
  chooseCovariates,
  COVARIATE_OPTIONS,
  CovariateEffects,
  type HazardCovariates,
} from './hazard-covariates.js';
import { type Acd, AcdRecursion } from './recursion.js';

interface Accacj {
  continuous: Acd;
  hazard: HazardParameters;
  /** A fit that an earlier release stored has none. */
  covariates?: HazardCovariates;
  /** Null when the window has no jump. */
  sizes: Acd | null;
  nightScale: number;
}

class AccacjProcess implements VarianceProcess {
  private readonly continuous: AcdRecursion;
  private readonly hazard: JumpHazard;
  private readonly sizes: AcdRecursion | undefined;
  private readonly nightScale: number;
  private readonly effects: CovariateEffects;
  private readonly days: DayTable;
  private readonly drawn = { continuous: 0, jump: 0 };

  constructor(parameters: Accacj, history: History) {
    const { covariates = { calendar: [], lagged: [] }, hazard } = parameters;
    this.days = history.days;
    this.effects = new CovariateEffects(covariates, hazard.effects, history);
    this.continuous = new AcdRecursion(parameters.continuous);
    this.hazard = new JumpHazard(parameters.hazard);
    this.sizes = parameters.sizes ? new AcdRecursion(parameters.sizes) : undefined;
    this.nightScale = parameters.nightScale;
  }

  observe(row: number): number {
    const jump = this.days.jump[row] * PERCENT_SQUARED;
    const continuous = this.days.continuous[row] * PERCENT_SQUARED;
    this.hazard.add(jump > 0);
    this.effects.add(continuous, jump);
    if (jump > 0) this.sizes?.observe(jump);
    return this.continuous.observe(continuous);
  }

  expect(day: DayAhead): void {
    day.jumpProbability = this.hazard.probability(this.effects.on(day.date));
    this.writeMeans(day, this.continuous.mean, this.sizes ? this.sizes.mean : 0);
  }

  /** E RV = σ + hφ (27). */
  private writeMeans(day: DayAhead, sigma: number, phi: number): void {
    day.continuous = sigma;
    day.jump = day.jumpProbability * phi;
    day.overnight = (this.nightScale - 1) * (day.continuous + day.jump);
    day.variance = day.continuous + day.jump + day.overnight;
  }

  distributions(): PredictiveDistributions {
    return { continuous: this.continuous.distribution(), jumpSize: this.sizes?.distribution() };
  }

  simulate(day: DayAhead, draw: CoupledDraw, random: Random): void {
    // The means of σ and φ rest on paths too rare to be drawn. Given the days of the jumps, they are known exactly.
    // That fails for φ if the hazard depends on the drawn variation, since those days then say something about the sizes.
    const phi = this.effects.dependsOnVariation ? this.sizes?.mean : this.sizes?.meanOverDraws;
    this.writeMeans(day, this.continuous.meanOverDraws, phi ?? 0);
    day.jumped = random.uniform() < day.jumpProbability;
    this.hazard.add(day.jumped);
    const { drawn } = this;
    drawn.continuous = this.continuous.draw(draw.varianceRank);
    drawn.jump = day.jumped && this.sizes ? this.sizes.draw(random.uniform()) : 0;
    this.effects.add(drawn.continuous, drawn.jump);
    day.realizedContinuous = drawn.continuous;
    day.realizedJump = drawn.jump;
    day.realizedVariance = this.nightScale * (drawn.continuous + drawn.jump);
  }

  writeMeasures(day: Day): void {
    day.continuous = this.drawn.continuous / PERCENT_SQUARED;
    day.jump = this.drawn.jump / PERCENT_SQUARED;
    day.rv = day.continuous + day.jump;
  }

  copyFrom(origin: this): void {
    this.continuous.copyFrom(origin.continuous);
    this.hazard.copyFrom(origin.hazard);
    this.effects.copyFrom(origin.effects);
    if (origin.sizes) this.sizes?.copyFrom(origin.sizes);
  }
}

function fitSizes(estimator: Estimator, sizes: Float64Array, errors: AcdErrors, floor: number): Acd | null {
  if (sizes.length >= LEAST_JUMPS) return fitAcd(estimator, 'acj', sizes, errors, floor);
  const form = sizes.length > 0 ? 'they are independent and exponential' : 'no jump is forecast';
  estimator.warn(
    'simpler_form',
    `The window has ${count(sizes.length, 'jump')}. A model of their sizes needs ${LEAST_JUMPS}, so ${form}.`,
  );
  return sizes.length > 0 ? fitConstantMean(estimator, 'acj', sizes, floor) : null;
}

/** ACD models of the continuous variation (12, 13) and of jump sizes (20), with the hazard of a jump (15, 18). */
export const accacj = withReturnEquation<Accacj>({
  id: 'accacj',
  summary:
    'Autoregressive conditional models of continuous variation, of the hazard of a jump and of its size.',
  reference: 'Engle and Russell (1998); Hamilton and Jordà (2002)',
  needs: ['rv', 'continuous', 'jump'],
  minimumDays: 250,
  options: [
    errorsOption('errors', 'continuous variation'),
    errorsOption('jumpErrors', 'jump sizes'),
    ...COVARIATE_OPTIONS,
  ],
  fit(window, estimator, options) {
    const floor = FLOOR_SHARE * meanRv(window);
    const [continuous, jumps] = [window.days.continuous, window.days.jump].map(inPercentSquared);
    const occurred = jumps.map((jump) => (jump > 0 ? 1 : 0));
    const sizes = jumps.filter((jump) => jump > 0);
    const { covariates, columns, laggedNames } = chooseCovariates(window, options);
    return {
      covariates,
      continuous: fitAcd(estimator, 'acc', continuous, options.errors as AcdErrors, floor),
      hazard: fitHazard(estimator, 'ach', occurred, 'augmented', columns, laggedNames),
      sizes: fitSizes(estimator, sizes, options.jumpErrors as AcdErrors, floor),
      nightScale: nightScale(window),
    };
  },
  start: (parameters, history) => new AccacjProcess(parameters, history),
});
