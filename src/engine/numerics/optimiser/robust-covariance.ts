import { Matrix } from 'ml-matrix';
import { crossProducts, invertSymmetric, sandwich } from '../covariance.js';
import type { Likelihood } from './likelihood.js';

/**
 * H⁻¹ S H⁻¹, with H minus the Hessian (differences of the analytic gradient) and S the outer product of the scores
 * (White 1982; Bollerslev and Wooldridge 1992). Binding constraints are held, and a parameter at a bound gets zeros.
 */
export function robustCovariance(problem: Likelihood, values: Float64Array): Matrix {
  const size = values.length;
  const [gradient, moved] = [new Float64Array(size), new Float64Array(size)];
  const scores = new Float64Array(problem.observations * size);
  problem.evaluate(values, gradient, scores);
  const outer = crossProducts(scores, size);

  const steps = problem.parameters.map(({ lower = -Infinity, upper = Infinity }, j) => {
    const step = 1e-5 / Math.sqrt(outer.get(j, j));
    return values[j] - step > lower && values[j] + step < upper ? step : 0;
  });
  const hessian = new Matrix(size, size);
  steps.forEach((step, j) => {
    if (step === 0) return;
    if (!Number.isFinite(problem.evaluate(values.with(j, values[j] + step), moved))) return;
    for (let i = 0; i < size; i++) if (steps[i] > 0) hessian.set(i, j, (gradient[i] - moved[i]) / step);
  });

  let bread = invertSymmetric(hessian.add(hessian.transpose()).div(2)).inverse;
  for (const constraint of problem.constraints ?? []) {
    if (constraint.slack(values) > 1e-7) continue;
    const normal = Matrix.columnVector(Array.from(constraint.gradient(values)));
    const push = bread.mmul(normal);
    const stiffness = normal.dot(push);
    if (stiffness > 0) bread = bread.sub(push.mmul(push.transpose()).div(stiffness));
  }
  return sandwich(bread, outer);
}
