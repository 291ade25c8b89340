import type { Likelihood, Parameter } from '../../numerics/optimiser/likelihood.js';
import { median } from '../../numerics/selection.js';
import { maximum, minimum, standardDeviation } from '../../numerics/statistics.js';

export const SIZE_FAMILIES = ['cauchy', 't', 'laplace', 'normal'] as const;
export type SizeFamily = (typeof SIZE_FAMILIES)[number];

/** A distribution of positive sizes that is even within each cell. */
export interface SizeCells {
  edges: number[];
  probabilities: number[];
}

const CELLS = 192;
/** The Laplace distribution's peak is rounded over this share of its scale, so that the likelihood has a gradient. */
const ROUNDING = 0.01;

/**
 * The log density at y up to a constant, with its derivatives by the two parameters written to `slopes`. They are the
 * location and the scale; the t is centred on 0, and has 1/ν in the place of a location.
 */
type Kernel = (y: number, first: number, scale: number, slopes: Float64Array) => number;

function locationScale(logDensity: (z: number) => number, slope: (z: number) => number): Kernel {
  return (y, location, scale, slopes) => {
    const z = (y - location) / scale;
    slopes[0] = -slope(z) / scale;
    slopes[1] = z * slopes[0];
    return logDensity(z);
  };
}

const KERNELS: Record<SizeFamily, Kernel> = {
  cauchy: locationScale(
    (z) => -Math.log1p(z * z),
    (z) => (-2 * z) / (1 + z * z),
  ),
  laplace: locationScale(
    (z) => -Math.hypot(z, ROUNDING),
    (z) => -z / Math.hypot(z, ROUNDING),
  ),
  normal: locationScale(
    (z) => (-z * z) / 2,
    (z) => -z,
  ),
  t(y, reciprocalNu, scale, slopes) {
    const nu = 1 / reciprocalNu;
    const square = (y / scale) ** 2;
    const logKernel = Math.log1p(square / nu);
    const weighted = ((nu + 1) * square) / (nu + square);
    slopes[0] = (nu * (nu * logKernel - weighted)) / 2;
    slopes[1] = weighted / scale;
    return (-(nu + 1) * logKernel) / 2;
  },
};

/**
 * The likelihood of the sizes of one sign's jumps, under a distribution truncated to the range from the smallest size
 * to `cap`: one term of f_J. The normalising integral is a sum over cells, which are narrowest near the smallest size.
 */
export class SizeLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly observations: number;
  readonly starts: number[][];
  private readonly kernel: Kernel;
  private readonly edges: number[];

  /** `side` ends the names of the parameters. */
  constructor(
    private readonly sizes: readonly number[],
    cap: number,
    family: SizeFamily,
    side: string,
  ) {
    const [smallest, typical, largest] = [minimum(sizes), median(sizes), maximum(sizes)];
    const reach = Math.asinh((cap - smallest) / typical);
    this.edges = Array.from(
      { length: CELLS + 1 },
      (_, i) => smallest + typical * Math.sinh((reach * i) / CELLS),
    );
    this.kernel = KERNELS[family];
    this.observations = sizes.length;

    // A Laplace distribution is the same for every location below the range, and the others would drift there without end.
    const location = { name: `mu${side}`, lower: family === 'laplace' ? smallest : 0, upper: largest };
    const tailWeight = { name: `nu${side}`, lower: 1 / 200, upper: 1, reciprocal: true };
    this.parameters = [
      family === 't' ? tailWeight : location,
      { name: `sigma${side}`, lower: typical / 10, upper: cap },
    ];
    const spread = standardDeviation(sizes);
    this.starts =
      family === 't'
        ? [
            [1 / 3, typical],
            [1 / 30, typical + spread],
          ]
        : [
            [typical, typical / 3],
            [smallest, spread],
            [(smallest + typical) / 2, typical],
          ];
  }

  /** The distribution, the logarithm of its normalising integral, and that logarithm's gradient. */
  private integrate([first, scale]: Float64Array): {
    probabilities: number[];
    logTotal: number;
    byValue: number[];
  } {
    const { edges } = this;
    const slopes = new Float64Array(2);
    const probabilities: number[] = [];
    let [total, byFirst, byScale] = [0, 0, 0];
    for (let cell = 0; cell < CELLS; cell++) {
      const density = Math.exp(this.kernel((edges[cell] + edges[cell + 1]) / 2, first, scale, slopes));
      const mass = density * (edges[cell + 1] - edges[cell]);
      probabilities.push(mass);
      total += mass;
      byFirst += mass * slopes[0];
      byScale += mass * slopes[1];
    }
    return {
      probabilities: probabilities.map((mass) => mass / total),
      logTotal: Math.log(total),
      byValue: [byFirst / total, byScale / total],
    };
  }

  cells(values: Float64Array): SizeCells {
    return { edges: this.edges, probabilities: this.integrate(values).probabilities };
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const { logTotal, byValue } = this.integrate(values);
    const slopes = new Float64Array(2);
    let total = 0;
    gradient.fill(0);
    this.sizes.forEach((size, t) => {
      total += this.kernel(size, values[0], values[1], slopes) - logTotal;
      for (let j = 0; j < 2; j++) {
        gradient[j] += slopes[j] - byValue[j];
        if (scores) scores[2 * t + j] = slopes[j] - byValue[j];
      }
    });
    return Number.isFinite(total) ? total : -Infinity;
  }
}
