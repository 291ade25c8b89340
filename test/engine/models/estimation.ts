import { inverse, Matrix } from 'ml-matrix';
import { DayAhead } from '../../../src/engine/models/model.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { blankDay } from '../../../src/engine/realized/day.js';
import { expectNear } from '../../support/reference.js';
import { distanceFromUniform, predictLatest, processAfter } from './samples.js';

/** Standard errors from the inverse Hessian, which other packages report. */
export function hessianErrors(likelihood, optimum: number[]): number[] {
  const values = Float64Array.from(optimum);
  const gradientAt = (j, step) => {
    const gradient = new Float64Array(values.length);
    likelihood.evaluate(values.with(j, values[j] + step), gradient);
    return Array.from(gradient);
  };
  const rows = optimum.map((_, j) =>
    Matrix.rowVector(gradientAt(j, -1e-6))
      .sub([gradientAt(j, 1e-6)])
      .div(2e-6)
      .getRow(0),
  );
  return inverse(new Matrix(rows)).diag().map(Math.sqrt);
}

/** The history with no jumps but `count` of the given size. */
export function withJumps(history, count: number, size: number) {
  const { continuous } = history.days;
  const jump = continuous.map((_, row) => (row % 17 === 5 && row < 17 * count ? size : 0));
  return {
    ...history,
    days: { ...history.days, jump, rv: continuous.map((value, row) => value + jump[row]) },
  };
}

/**
 * Tomorrow's simulated C and jump sizes follow the stated distributions, whose densities are the slopes of their cdfs.
 */
export function expectComponentDistributions(fit, history) {
  const [origin, walker] = [processAfter(fit, history), processAfter(fit, history)];
  const [random, ahead] = [new Random(3), new DayAhead()];
  const days = Array.from({ length: 8000 }, () => {
    walker.copyFrom(origin);
    walker.expect(ahead);
    walker.simulate(ahead, random);
    const day = blankDay(0);
    walker.writeMeasures!(day);
    return day;
  });
  const draws = {
    continuous: days.map((day) => day.continuous),
    jumpSize: days.map((day) => day.jump).filter((jump) => jump > 0),
  };
  const [prediction] = predictLatest(fit, history);
  for (const component of ['continuous', 'jumpSize'] as const) {
    const distribution = prediction.componentDistribution(component)!;
    expect(draws[component].length).toBeGreaterThan(300);
    expect(distanceFromUniform(draws[component].map((value) => distribution.cdf(value)))).toBeLessThan(2.2);
    for (const probability of [0.01, 0.5, 0.99]) {
      const x = distribution.quantile(probability);
      const slope = (distribution.cdf(1.0001 * x) - distribution.cdf(0.9999 * x)) / (0.0002 * x);
      expectNear(
        [distribution.cdf(x), Math.exp(distribution.logPdf(x))],
        [probability, slope],
        { rel: 1e-5 },
        component,
      );
    }
  }
}

/** Adjusts a `marketSample` to have large jumps on about a sixth of its days, some of them in a row. */
export const plantJumps = (value: number, day: number, step: number) =>
  step === 30 && (day * day) % 23 < 3 ? 0.008 * Math.sign(value) + 2 * value : value;
