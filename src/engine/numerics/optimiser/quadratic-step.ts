import { dot } from '../statistics.js';

/** normal · step ≤ room. */
export interface StepLimit {
  normal: Float64Array;
  room: number;
}

/** Keeps a direction that the data do not identify from making the matrix singular. */
const RIDGE = 1e-10;

/** Solves with a symmetric positive matrix, laid out by rows, through its Cholesky factor. */
function choleskySolver(matrix: ArrayLike<number>, size: number): (right: ArrayLike<number>) => number[] {
  const factor = new Array<number>(size * size).fill(0);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k];
      factor[i * size + j] =
        j < i ? rest / factor[j * size + j] : Math.sqrt(Math.max(rest, RIDGE * matrix[i * size + i]));
    }
  }
  return (right) => {
    const solution = new Array<number>(size).fill(0);
    for (let i = 0; i < size; i++) {
      let rest = right[i];
      for (let k = 0; k < i; k++) rest -= factor[i * size + k] * solution[k];
      solution[i] = rest / factor[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      let rest = solution[i];
      for (let k = i + 1; k < size; k++) rest -= factor[k * size + i] * solution[k];
      solution[i] = rest / factor[i * size + i];
    }
    return solution;
  };
}

/**
 * The step d that maximises g′d − ½ d′Bd within the limits, and each limit's Lagrange multiplier. The dual problem is
 * one of non-negative least squares, solved by the active set of Lawson and Hanson (1974, chapter 23).
 */
export function quadraticStep(
  curvature: Float64Array,
  gradient: Float64Array,
  limits: readonly StepLimit[],
): { step: number[]; multipliers: number[] } {
  const solve = choleskySolver(curvature, gradient.length);
  const freeStep = solve(gradient);
  const multipliers = limits.map(() => 0);
  const pushes: number[][] = [];
  let active: number[] = [];
  let step = freeStep;

  for (let round = 0; round < 3 * limits.length; round++) {
    let [worst, worstExcess] = [-1, 1e-10];
    for (let i = 0; i < limits.length; i++) {
      const excess = dot(limits[i].normal, step) - limits[i].room;
      if (excess <= 0 || active.includes(i)) continue;
      pushes[i] ??= solve(limits[i].normal);
      const scaled = excess / Math.sqrt(dot(limits[i].normal, pushes[i]));
      if (scaled > worstExcess) [worst, worstExcess] = [i, scaled];
    }
    if (worst < 0) break;
    active.push(worst);

    while (active.length > 0) {
      const coupling = active.flatMap((i) => active.map((j) => dot(limits[i].normal, pushes[j])));
      const excesses = active.map((i) => dot(limits[i].normal, freeStep) - limits[i].room);
      const targets = choleskySolver(coupling, active.length)(excesses);
      // Go toward the targets only as far as every multiplier stays positive, and release the first to reach 0.
      const reaches = active.map((i, at) =>
        targets[at] < 0 ? multipliers[i] / (multipliers[i] - targets[at]) : 1,
      );
      const reach = Math.min(...reaches);
      active.forEach((i, at) => (multipliers[i] += reach * (targets[at] - multipliers[i])));
      if (!(reach < 1)) break;
      const released = active[reaches.indexOf(reach)];
      multipliers[released] = 0;
      active = active.filter((i) => i !== released);
    }
    step = freeStep.map((free, j) => active.reduce((rest, i) => rest - multipliers[i] * pushes[i][j], free));
  }
  return { step, multipliers };
}
