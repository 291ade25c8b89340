import { pitUniformity } from '../../evaluation/statistics/pit.js';
import { mean, meanSquare, variance } from '../../numerics/statistics.js';
import { estimate, type Estimator } from '../estimator.js';
import { isConstant, maximizeOrSimplify } from '../parts/fitting/nested-form.js';
import { limitDrift } from './drift.js';
import { SquaredGammaMixture } from './gamma-mixture.js';
import { componentsOf } from './layout.js';
import { MemLikelihood } from './likelihood.js';
import { type Mem, MemRecursion } from './recursion.js';

/** A gamma of this shape is all but a single point. */
const POINT_SHAPE = 1e6;

/** Starting values: the first component's weight, and each one's α₁, α₂, β and shape as a multiple of a single gamma's. */
// prettier-ignore
const STARTS = [
  { weight: 0.8,  first: [0.35, -0.18, 0.8, 1.6],  second: [0.55, -0.2, 0.6, 0.5] },
  { weight: 0.5,  first: [0.25, -0.15, 0.88, 2],   second: [0.6, 0, 0.3, 0.8] },
  { weight: 0.92, first: [0.4, -0.1, 0.65, 1.5],   second: [0.3, -0.2, 0.85, 0.2] },
  { weight: 0.3,  first: [0.5, 0, 0.4, 0.6],       second: [0.3, -0.15, 0.83, 1.6] },
];

/** Maximum likelihood of the mixture-MEM(1,6;1,2), on any series. Values below the positive `floor` count as it. */
export function fitMem(estimator: Estimator, name: string, values: Float64Array, floor: number): Mem {
  const series = values.map((value) => Math.max(value, floor));
  const first = mean(series);
  if (isConstant(series)) {
    estimator.warn('simpler_form', `The part "${name}" is the same on every day, so it has a constant mean.`);
    return fitConstantMean(estimator, name, series, floor);
  }
  for (const count of [2, 1] as const) {
    const likelihood = new MemLikelihood(series, count);
    const simpler = count === 2 ? 'a single gamma component' : 'a constant mean';
    const free = maximizeOrSimplify(estimator, name, likelihood, startsOf(series, count), simpler);
    if (!free) continue;

    const estimation = limitDrift(estimator, likelihood, series, free);
    const mem = { components: componentsOf(estimation.values, likelihood.slots), first, floor };
    if (estimator.inference) {
      // A mixture has no residuals of its own, so its transforms are tested (Lanne 2006).
      const transforms = probabilityTransforms(mem, series);
      estimator.diagnose(estimation.part, () => transforms.map((transform) => transform - 0.5));
      const uniformity = pitUniformity(Array.from(transforms));
      if (uniformity) estimation.part.diagnostics.push({ name: 'pitUniformity', ...uniformity });
    }
    return mem;
  }
  return fitConstantMean(estimator, name, series, floor);
}

function startsOf(series: Float64Array, components: 1 | 2): number[][] {
  const level = mean(series);
  // A gamma's logarithm has a variance of about 1/γ, and a day's change holds somewhat less than two errors.
  const shape = 1.5 / meanSquare(series.subarray(1).map((value, t) => Math.log(value / series[t])));
  const start = ([alpha1, alpha2, beta, multiple]: number[], ...alpha6: number[]): number[] => [
    multiple * shape,
    level * (1 - alpha1 - alpha2 - beta),
    alpha1,
    alpha2,
    ...alpha6,
    beta,
  ];
  return STARTS.map(({ weight, first, second }) =>
    components === 2 ? [weight, ...start(first, 0), ...start(second)] : start(first, 0),
  );
}

function probabilityTransforms(mem: Mem, series: Float64Array): Float64Array {
  const recursion = new MemRecursion(mem);
  return series.map((value) => {
    const transform = new SquaredGammaMixture(recursion.mixture()).cdf(value * value);
    recursion.observe(value);
    return transform;
  });
}

/** Independent gamma values, by their moments. */
function fitConstantMean(estimator: Estimator, name: string, series: Float64Array, floor: number): Mem {
  const omega = mean(series);
  const shape = Math.min(POINT_SHAPE, omega ** 2 / variance(series));
  estimator.record(name, [estimate('gamma1', shape), estimate('omega1', omega)], series.length);
  return {
    components: [{ weight: 1, shape, omega, alpha1: 0, alpha2: 0, alpha6: 0, beta: 0 }],
    first: omega,
    floor,
  };
}
