import {
  atMost,
  type Constraint,
  type Likelihood,
  LogSum,
  MAXIMUM_PERSISTENCE,
  type Parameter,
} from '../../../numerics/optimiser/likelihood.js';
import { maximum, mean, sum } from '../../../numerics/statistics.js';
import { count } from '../../../wording.js';
import { type Columns, estimate, type Estimator } from '../../estimator.js';
import { HAZARD_SHARPNESS, type HazardForm, hazardOf, type HazardParameters, JumpHazard } from './hazard.js';

/** With fewer jumps than this, a part takes its simpler form. */
export const LEAST_JUMPS = 30;

/** The past alone may not take the probability of a jump above this, unless nearly every day has a jump. */
const LARGEST_HAZARD = 0.9;

type MovingForm = Exclude<HazardForm, 'constant'>;

/** Σ I_t log h_t + (1 − I_t) log(1 − h_t). Parameters run: ω, α, β, δ (`daily` only), the covariates' effects. */
export class HazardLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly constraints: Constraint[];
  readonly observations: number;
  /** As of the last evaluation. */
  readonly hazards: Float64Array;
  private readonly columns: Float64Array[];
  private readonly frequency: number;

  constructor(
    private readonly jumps: Float64Array,
    private readonly form: MovingForm,
    covariates: Columns,
    lagged: readonly string[] = [],
  ) {
    this.observations = jumps.length;
    this.hazards = new Float64Array(jumps.length);
    this.columns = Object.values(covariates);
    this.frequency = mean(jumps);
    this.parameters = [
      form === 'plain' ? { name: 'omega', lower: 0 } : { name: form === 'augmented' ? 'delta0' : 'omega' },
      { name: 'alpha', lower: 0, upper: 1 },
      { name: 'beta', lower: 0, upper: MAXIMUM_PERSISTENCE },
      // A negative δ would lower ψ without end in a long spell, until a jump seemed certain.
      ...(form === 'daily' ? [{ name: 'delta', lower: 0, upper: 1 }] : []),
      ...Object.keys(covariates).map((name) => ({ name })),
    ];
    this.constraints =
      form === 'daily' ? [] : [atMost(this.parameters, { alpha: 1, beta: 1 }, MAXIMUM_PERSISTENCE)];
    if (form === 'daily' || lagged.length > 0) this.constraints.push(this.leastDuration(covariates, lagged));
  }

  /**
   * Keeps the hazard below `LARGEST_HAZARD` where ψ is lowest: after a run of daily jumps, and with each lagged
   * covariate at 0 or at its largest, whichever lowers ψ. ψ is then (ω + α)/(1 − β) in the daily form, and
   * δ₀ + α/(1 − β) + δ′z in the augmented one. The condition is multiplied by 1 − β, which keeps its slack of order 1.
   */
  private leastDuration(covariates: Columns, lagged: readonly string[]): Constraint {
    const least = 1 / Math.max(LARGEST_HAZARD, (1 + this.frequency) / 2);
    const largest = this.parameters.map(({ name }) =>
      lagged.includes(name) ? maximum(covariates[name]) : 0,
    );
    const daily = this.form === 'daily';
    const outside = (values: Float64Array): number =>
      (daily ? 0 : values[0]) + sum(values.map((value, j) => Math.min(0, value * largest[j]))) - least;
    return {
      slack: (values) => (daily ? values[0] : 0) + values[1] + (1 - values[2]) * outside(values),
      gradient: (values) => {
        const gradient = values.map((value, j) => (value < 0 ? (1 - values[2]) * largest[j] : 0));
        gradient.set([daily ? 1 : 1 - values[2], 1, -outside(values)]);
        return gradient;
      },
    };
  }

  read(values: ArrayLike<number>): HazardParameters {
    const { form, frequency } = this;
    const [omega, alpha, beta, ...rest] = Array.from(values);
    const daily = form === 'daily';
    return {
      form,
      omega,
      alpha,
      beta,
      delta: daily ? rest[0] : 0,
      effects: rest.slice(daily ? 1 : 0),
      frequency,
    };
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const { jumps, form, columns, hazards } = this;
    const parameters = this.read(values);
    const { beta, effects } = parameters;
    const state = new JumpHazard(parameters);
    const width = values.length;
    const firstEffect = width - columns.length;
    // ∂ψ_t/∂θ. In the daily form all of it carries over from day to day; in the others only α and β (and a plain ω) do.
    const slopes = new Float64Array(width);
    if (form === 'augmented') slopes.set([1, state.lastDuration / (1 - beta), state.psi / (1 - beta)]);
    const carry = form === 'daily' ? beta : 0;
    const logLikelihood = new LogSum();
    gradient.fill(0);

    for (let t = 0; t < jumps.length; t++) {
      let effect = 0;
      for (let j = 0; j < columns.length; j++) {
        effect += effects[j] * columns[j][t];
        slopes[firstEffect + j] = columns[j][t] + carry * slopes[firstEffect + j];
      }
      if (form === 'daily') {
        carryRecursion(slopes, beta, state.lastDuration, state.psi);
        slopes[3] = state.daysSinceJump + beta * slopes[3];
      }
      const psi = state.expectedDuration(effect);
      const hazard = (hazards[t] = hazardOf(psi));
      const jumped = jumps[t] > 0;
      logLikelihood.add(jumped ? hazard : 1 - hazard);

      const x = HAZARD_SHARPNESS * (psi - 1);
      const softening = x > 36 ? 1 : 1 / (1 + Math.exp(-x));
      const byPsi = softening * (jumped ? -hazard : (hazard * hazard) / (1 - hazard));
      for (let j = 0; j < width; j++) gradient[j] += byPsi * slopes[j];
      if (scores) for (let j = 0; j < width; j++) scores[t * width + j] = byPsi * slopes[j];

      if (jumped && state.hasJumped && form !== 'daily') {
        carryRecursion(slopes, beta, state.daysSinceJump + 1, state.psi);
        if (form === 'augmented') slopes[0] = 1;
      }
      state.add(jumped, effect);
    }
    return logLikelihood.total;
  }
}

/** Moves the derivatives of ψ by ω, α and β through one step of ψ ← ω + αd + βψ. */
function carryRecursion(slopes: Float64Array, beta: number, duration: number, psi: number): void {
  slopes[0] = 1 + beta * slopes[0];
  slopes[1] = duration + beta * slopes[1];
  slopes[2] = psi + beta * slopes[2];
}

/**
 * Fits the hazard of `jumps` (1 on a day with a jump, else 0). Row t of a covariate is known before day t; the plain
 * form takes none. `lagged` names the covariates that measure the day before, none of which may be negative.
 */
export function fitHazard(
  estimator: Estimator,
  name: string,
  jumps: Float64Array,
  form: MovingForm,
  covariates: Columns = {},
  lagged: readonly string[] = [],
): HazardParameters {
  const [days, jumpDays] = [jumps.length, sum(jumps)];
  if (Math.min(jumpDays, days - jumpDays) < LEAST_JUMPS)
    return constantHazard(estimator, name, jumpDays, days);

  const likelihood = new HazardLikelihood(jumps, form, covariates, lagged);
  const duration = days / jumpDays;
  // Durations say little, so the likelihood often has a peak of short memory and another of long.
  const starts = [
    [0.05, 0.9],
    [0.1, 0.3],
    [0.01, 0.985],
  ].map(([alpha, beta]) => {
    const omega = (duration * (1 - alpha - beta)) / (form === 'augmented' ? 1 - beta : 1);
    return likelihood.parameters.map((_, j) => [omega, alpha, beta][j] ?? 0);
  });
  const { values, part } = estimator.maximize(name, likelihood, starts);
  estimator.diagnose(part, () => {
    likelihood.evaluate(values, new Float64Array(values.length));
    return likelihood.hazards.map((hazard, t) => (jumps[t] - hazard) / Math.sqrt(hazard * (1 - hazard)));
  });
  return likelihood.read(values);
}

function constantHazard(
  estimator: Estimator,
  name: string,
  jumpDays: number,
  days: number,
): HazardParameters {
  estimator.warn(
    'simpler_form',
    `The window has ${count(jumpDays, 'day')} with a jump and ${days - jumpDays} without. A moving hazard needs ` +
      `${LEAST_JUMPS} of each, so the probability of a jump is held constant.`,
  );
  const frequency = jumpDays / days;
  const term = (outcomes: number): number => (outcomes > 0 ? outcomes * Math.log(outcomes / days) : 0);
  const error = Math.sqrt((frequency * (1 - frequency)) / days);
  estimator.record(
    name,
    [estimate('probability', frequency, error)],
    days,
    term(jumpDays) + term(days - jumpDays),
  );
  return { form: 'constant', omega: 0, alpha: 0, beta: 0, delta: 0, effects: [], frequency };
}
