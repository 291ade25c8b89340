import {
  type Constraint,
  type Likelihood,
  LogSum,
  type Parameter,
} from '../../numerics/optimiser/likelihood.js';
import { digamma, logGamma } from '../../numerics/special-functions.js';
import { mean } from '../../numerics/statistics.js';
import { longRunLimit, nelsonCao } from './constraints.js';
import { componentsOf, LAGS, LONGEST_LAG, type MemComponent, type Slot, slotsOf } from './layout.js';

/** A component with less weight, or a higher shape, could close in on a few days and make the likelihood unbounded. */
const LEAST_WEIGHT = 0.05;
const HIGHEST_SHAPE = 5000;

/** One component's log-density of each day, and its derivatives by γ, ω, each α and β. */
class ComponentTerms {
  readonly logDensities: Float64Array;
  readonly slopes: Float64Array;
  readonly width: number;

  /** `padded` is the series after LONGEST_LAG copies of its mean. */
  constructor(
    private readonly padded: Float64Array,
    private readonly logs: Float64Array,
    private readonly lags: readonly number[],
  ) {
    this.width = lags.length + 3;
    this.logDensities = new Float64Array(logs.length);
    this.slopes = new Float64Array(logs.length * this.width);
  }

  /** False where a mean is not positive. */
  evaluate({ weight, shape, omega, alpha1, alpha2, alpha6, beta }: MemComponent): boolean {
    const { padded, logs, logDensities, slopes, width } = this;
    const hasSixth = this.lags.includes(LONGEST_LAG);
    const constant = Math.log(weight) + shape * Math.log(shape) - logGamma(shape);
    const shapeConstant = Math.log(shape) + 1 - digamma(shape);
    let mu = padded[0];
    let byOmega = 0;
    let byAlpha1 = 0;
    let byAlpha2 = 0;
    let byAlpha6 = 0;
    let byBeta = 0;
    for (let t = 0, at = 0; t < logs.length; t++, at += width) {
      if (!(mu > 0)) return false;
      const now = t + LONGEST_LAG;
      const error = padded[now] / mu;
      const kernel = Math.log(error) - error;
      logDensities[t] = constant + shape * kernel - logs[t];
      const byMu = (shape * (error - 1)) / mu;
      slopes[at] = shapeConstant + kernel;
      slopes[at + 1] = byMu * byOmega;
      slopes[at + 2] = byMu * byAlpha1;
      slopes[at + 3] = byMu * byAlpha2;
      if (hasSixth) slopes[at + 4] = byMu * byAlpha6;
      slopes[at + width - 1] = byMu * byBeta;
      byOmega = 1 + beta * byOmega;
      byAlpha1 = padded[now] + beta * byAlpha1;
      byAlpha2 = padded[now - 1] + beta * byAlpha2;
      byAlpha6 = padded[t + 1] + beta * byAlpha6;
      byBeta = mu + beta * byBeta;
      mu = omega + alpha1 * padded[now] + alpha2 * padded[now - 1] + alpha6 * padded[t + 1] + beta * mu;
    }
    return true;
  }
}

function componentParameters(index: number, level: number): Parameter[] {
  const i = index + 1;
  return [
    { name: `gamma${i}`, lower: 0.2, upper: HIGHEST_SHAPE },
    { name: `omega${i}`, lower: 1e-6 * level },
    ...LAGS[index].map((lag) => ({ name: `alpha${i}${lag}`, ...(lag === 1 && { lower: 0 }) })),
    { name: `beta${i}1`, lower: 0, upper: 0.995 },
  ];
}

/**
 * Σ log(π f₁ + (1 − π) f₂), where f_i is the gamma density of shape γ_i and mean μ_it (Lanne 2006). With one component it
 * is the plain multiplicative error model. Means and values before the first day are the series' mean.
 */
export class MemLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly constraints: Constraint[];
  readonly longRunLimit: Constraint;
  readonly observations: number;
  readonly slots: Slot[];
  private readonly terms: ComponentTerms[];

  constructor(series: Float64Array, components: 1 | 2) {
    const level = mean(series);
    const padded = new Float64Array(LONGEST_LAG + series.length).fill(level);
    padded.set(series, LONGEST_LAG);
    const logs = series.map(Math.log);
    this.observations = series.length;
    this.slots = slotsOf(components);
    this.terms = this.slots.map((_, i) => new ComponentTerms(padded, logs, LAGS[i]));
    this.parameters = [
      ...(components === 2 ? [{ name: 'pi', lower: LEAST_WEIGHT, upper: 1 - LEAST_WEIGHT }] : []),
      ...this.slots.flatMap((_, i) => componentParameters(i, level)),
    ];
    this.longRunLimit = longRunLimit(this.slots, level);
    this.constraints = [...this.slots.flatMap(nelsonCao), this.longRunLimit];
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const { terms, slots } = this;
    if (!componentsOf(values, slots).every((component, i) => terms[i].evaluate(component))) return -Infinity;
    const [first, second] = terms as [ComponentTerms, ComponentTerms?];
    const width = values.length;
    const pi = values[0];
    const score = new Float64Array(width);
    const remainders = new LogSum();
    let total = 0;
    gradient.fill(0);
    for (let t = 0; t < this.observations; t++) {
      // The probability that the day came from the first component.
      let share = 1;
      if (second) {
        const gap = first.logDensities[t] - second.logDensities[t];
        const odds = Math.exp(-Math.abs(gap));
        total += gap > 0 ? first.logDensities[t] : second.logDensities[t];
        remainders.add(1 + odds);
        share = (gap > 0 ? 1 : odds) / (1 + odds);
        score[0] = share / pi - (1 - share) / (1 - pi);
        for (let j = 0; j < second.width; j++)
          score[width - second.width + j] = (1 - share) * second.slopes[t * second.width + j];
      } else total += first.logDensities[t];
      for (let j = 0; j < first.width; j++)
        score[(second ? 1 : 0) + j] = share * first.slopes[t * first.width + j];
      for (let j = 0; j < width; j++) gradient[j] += score[j];
      scores?.set(score, t * width);
    }
    return total + remainders.total;
  }
}
