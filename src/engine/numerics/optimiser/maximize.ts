import { crossProducts } from '../covariance.js';
import { dot } from '../statistics.js';
import type { Likelihood } from './likelihood.js';
import { quadraticStep, type StepLimit } from './quadratic-step.js';

export interface Optimum {
  values: Float64Array;
  logLikelihood: number;
  converged: boolean;
  evaluations: number;
  /** The estimate of minus the Hessian, by rows. With it, a nearby problem is solved in a few steps. */
  curvature: Float64Array;
}

interface Point {
  values: Float64Array;
  gradient: Float64Array;
  logLikelihood: number;
}

/** The gain that one more step promises. Its root is the distance to the optimum in standard errors. */
const CONVERGED_GAIN = 1e-7;
/** Enough, when rounding errors or a kink stop the search. */
const STALLED_GAIN = 1e-3;
/** Closer than this, the curvature in hand finishes sooner than a new one. */
const NEARLY_THERE = 1e-4;
const MOST_ITERATIONS = 400;
/** Curvature gathered far from the optimum misleads, so a long search renews it, at intervals that grow from this. */
const FIRST_RENEWAL = 9;

/**
 * Maximises within bounds and constraints by sequential quadratic programming with damped BFGS updates (Nocedal and
 * Wright 2006, chapter 18). The first curvature is the outer product of the scores (Berndt, Hall, Hall and Hausman
 * 1974), so the search is the same in any units and parameters need no scaling.
 */
export function maximize(
  problem: Likelihood,
  start: ArrayLike<number>,
  knownCurvature?: Float64Array,
): Optimum {
  const search = new Search(problem, start, knownCurvature);
  const converged = Number.isFinite(search.point.logLikelihood) && search.run();
  const { point, curvature, evaluations } = search;
  return { values: point.values, logLikelihood: point.logLikelihood, converged, evaluations, curvature };
}

class Search {
  point: Point;
  curvature: Float64Array;
  evaluations = 0;
  private stepsSinceRenewal = 1;
  /** The price of breaking each constraint, in log-likelihood. */
  private readonly penalties: number[];
  private readonly bounds: { index: number; sign: number; bound: number; normal: Float64Array }[] = [];

  constructor(
    private readonly problem: Likelihood,
    start: ArrayLike<number>,
    knownCurvature?: Float64Array,
  ) {
    const size = start.length;
    problem.parameters.forEach(({ lower, upper }, index) => {
      for (const [sign, bound] of [[-1, lower] as const, [1, upper] as const]) {
        if (bound === undefined) continue;
        const normal = new Float64Array(size);
        normal[index] = sign;
        this.bounds.push({ index, sign, bound, normal });
      }
    });
    this.penalties = (problem.constraints ?? []).map(() => 0);
    this.curvature = knownCurvature?.slice() ?? new Float64Array(size * size);
    const values = this.withinBounds(Float64Array.from(start));
    this.point = knownCurvature ? this.evaluate(values) : this.renewCurvature(values);
  }

  run(): boolean {
    const constraints = this.problem.constraints ?? [];
    let renewAfter = FIRST_RENEWAL;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const { values, gradient } = this.point;
      const limits: StepLimit[] = [
        ...constraints.map((constraint) => ({
          normal: Float64Array.from(constraint.gradient(values)).map((slope) => -slope),
          room: constraint.slack(values),
        })),
        ...this.bounds.map(({ index, sign, bound, normal }) => ({
          normal,
          room: sign * (bound - values[index]),
        })),
      ];
      const { step, multipliers } = quadraticStep(this.curvature, gradient, limits);
      this.penalties.forEach((old, i) => (this.penalties[i] = Math.max(2 * multipliers[i], old / 2)));
      const gain = dot(gradient, step) + this.penalty(values);
      if (Math.abs(gain) < (this.problem.tolerance ?? CONVERGED_GAIN)) return true;

      const next = gain > 0 ? this.searchLine(step, gain, limits) : undefined;
      if (next) {
        this.updateCurvature(next);
        this.point = next;
        if (++this.stepsSinceRenewal < renewAfter || gain < NEARLY_THERE) continue;
        this.renewCurvature(next.values);
        renewAfter *= 1.25;
      } else if (this.stepsSinceRenewal > 0) this.renewCurvature(values);
      else return Math.abs(gain) < STALLED_GAIN;
    }
    return false;
  }

  private evaluate(values: Float64Array, scores?: Float64Array): Point {
    this.evaluations++;
    const gradient = new Float64Array(values.length);
    const logLikelihood = this.problem.evaluate(values, gradient, scores);
    const usable = Number.isFinite(logLikelihood + dot(gradient, gradient));
    return { values, gradient, logLikelihood: usable ? logLikelihood : -Infinity };
  }

  private withinBounds(values: Float64Array): Float64Array {
    for (const { index, sign, bound } of this.bounds)
      if (sign * (values[index] - bound) > 0) values[index] = bound;
    return values;
  }

  private penalty(values: Float64Array): number {
    return (this.problem.constraints ?? []).reduce(
      (total, constraint, i) => total + this.penalties[i] * Math.max(0, -constraint.slack(values)),
      0,
    );
  }

  private merit({ logLikelihood, values }: Point): number {
    return logLikelihood - this.penalty(values);
  }

  private along(step: number[], length: number): Point {
    return this.evaluate(this.withinBounds(this.point.values.map((value, j) => value + length * step[j])));
  }

  /** Backtracks, by the peak of a parabola, to a point that delivers some of the promised gain. */
  private searchLine(step: number[], gain: number, limits: readonly StepLimit[]): Point | undefined {
    for (let length = 1; length * gain > 1e-12;) {
      const trial = this.along(step, length);
      const rise = this.merit(trial) - this.merit(this.point);
      if (rise >= 1e-4 * length * gain) return length === 1 ? this.extend(trial, step, gain, limits) : trial;
      const peak = (length * gain) / (2 * (length * gain - rise));
      length *= peak > 0.1 ? Math.min(peak, 0.5) : 0.1;
    }
    return undefined;
  }

  /** Goes on while the slope has hardly eased (Wolfe's second condition). Without this, the search creeps along ridges. */
  private extend(reached: Point, step: number[], gain: number, limits: readonly StepLimit[]): Point {
    let [best, length] = [reached, 1];
    while (dot(best.gradient, step) > 0.8 * gain && length < 1000) {
      const longest = limits.reduce((least, { normal, room }) => {
        const approach = dot(normal, step);
        return approach > 1e-12 ? Math.min(least, room / approach) : least;
      }, 3 * length);
      if (longest < 1.5 * length) break;
      const trial = this.along(step, (length = longest));
      if (!(this.merit(trial) > this.merit(best))) break;
      best = trial;
    }
    return best;
  }

  private renewCurvature(values: Float64Array): Point {
    const size = values.length;
    const scores = new Float64Array(this.problem.observations * size);
    const point = this.evaluate(values, scores);
    this.curvature.set(crossProducts(scores, size).to1DArray());
    for (let at = 0; at < size * size; at += size + 1)
      this.curvature[at] = this.curvature[at] * (1 + 1e-6) || 1;
    this.stepsSinceRenewal = 0;
    return point;
  }

  /** BFGS, with Powell's damping to stay positive definite where the likelihood is not concave. */
  private updateCurvature(next: Point): void {
    const { curvature, point } = this;
    const size = next.values.length;
    const move = next.values.map((value, j) => value - point.values[j]);
    const predicted = move.map((_, i) => dot(move, curvature.subarray(i * size)));
    const seen = point.gradient.map((slope, j) => slope - next.gradient[j]);
    const [predictedBend, seenBend] = [dot(move, predicted), dot(move, seen)];
    if (!(predictedBend > 0)) return;
    const trust = seenBend < 0.2 * predictedBend ? (0.8 * predictedBend) / (predictedBend - seenBend) : 1;
    const change = seen.map((value, j) => trust * value + (1 - trust) * predicted[j]);
    const bend = dot(move, change);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        curvature[i * size + j] +=
          (change[i] * change[j]) / bend - (predicted[i] * predicted[j]) / predictedBend;
      }
    }
  }
}
