import type { Distribution } from './distribution.js';

const CELLS = 1024;
/** Nodes are even in x/(KNEE + |x|), which is dense near the centre and needs no logarithm to invert. */
const KNEE = 2;
const REACH = 62;
const EDGE = REACH / (KNEE + REACH);
const NODES = Float64Array.from({ length: CELLS + 1 }, (_, i) => {
  const squeezed = EDGE * ((2 * i) / CELLS - 1);
  return (KNEE * squeezed) / (1 - Math.abs(squeezed));
});
export const EVEN_STEPS = 2048;
/** In the outermost even steps of probability the quantile function bends too much for a straight line. */
export const TAIL_STEPS = 24;

function cellOf(x: number): number {
  return ((x / (KNEE + Math.abs(x)) / EDGE + 1) * (CELLS / 2)) | 0;
}

/** At x, the cubic with the given values and slopes at the ends of its cell. */
function hermite(values: Float64Array, slopes: Float64Array, x: number): number {
  const cell = cellOf(x);
  const width = NODES[cell + 1] - NODES[cell];
  const t = (x - NODES[cell]) / width;
  const rise = values[cell + 1] - values[cell];
  const bend = (1 - t) * (width * slopes[cell] - rise) - t * (width * slopes[cell + 1] - rise);
  return values[cell] + t * (rise + (1 - t) * bend);
}

/**
 * A smooth distribution with a mean near 0 and a variance near 1, tabulated so that it can be drawn from and averaged
 * over thousands of paths in a few nanoseconds each. The cdf is good to about 1e-8, and the rest to about 1e-4.
 */
export class TabulatedDistribution {
  private readonly densities: Float64Array;
  private readonly moments: Float64Array;
  private readonly probabilities = new Float64Array(CELLS + 1);
  private readonly partialMeans = new Float64Array(CELLS + 1);
  readonly evenQuantiles = new Float64Array(EVEN_STEPS + 1);

  constructor(readonly exact: Distribution) {
    this.densities = exact.isRough ? this.readNodes() : this.integrateDensity();
    this.moments = NODES.map((x, i) => x * this.densities[i]);
    for (let i = 1; i < EVEN_STEPS; i++) this.evenQuantiles[i] = this.searchQuantile(i / EVEN_STEPS);
  }

  /** Fills the table from the exact cdf. It gives the mean density of the two cells around each node. */
  private readNodes(): Float64Array {
    const { exact, probabilities, partialMeans } = this;
    NODES.forEach((x, i) => {
      probabilities[i] = exact.cdf(x);
      partialMeans[i] = exact.lowerPartialMean(x);
    });
    return NODES.map((_, i) => {
      const [from, to] = [Math.max(0, i - 1), Math.min(CELLS, i + 1)];
      return (probabilities[to] - probabilities[from]) / (NODES[to] - NODES[from]);
    });
  }

  /** Fills the table from the density, which costs far less than the cdf. It gives the density at each node. */
  private integrateDensity(): Float64Array {
    const { exact, probabilities, partialMeans } = this;
    const densities = NODES.map((x) => exact.pdf(x));
    const moments = NODES.map((x, i) => x * densities[i]);
    probabilities[0] = exact.cdf(-REACH);
    partialMeans[0] = exact.lowerPartialMean(-REACH);
    // Simpson's rule, cell by cell.
    for (let i = 0; i < CELLS; i++) {
      const middle = (NODES[i] + NODES[i + 1]) / 2;
      const weight = (NODES[i + 1] - NODES[i]) / 6;
      const density = exact.pdf(middle);
      probabilities[i + 1] = probabilities[i] + weight * (densities[i] + 4 * density + densities[i + 1]);
      partialMeans[i + 1] = partialMeans[i] + weight * (moments[i] + 4 * middle * density + moments[i + 1]);
    }
    const correction = (1 - exact.sf(REACH)) / probabilities[CELLS];
    for (let i = 0; i <= CELLS; i++) probabilities[i] *= correction;
    return densities;
  }

  /** E f(X), by the midpoint of each cell. The probability beyond the table counts as if it lay at its ends. */
  meanOf(f: (x: number) => number): number {
    const { probabilities } = this;
    let total = probabilities[0] * f(-REACH) + (1 - probabilities[CELLS]) * f(REACH);
    for (let i = 0; i < CELLS; i++)
      total += (probabilities[i + 1] - probabilities[i]) * f((NODES[i] + NODES[i + 1]) / 2);
    return total;
  }

  pdf(x: number): number {
    if (!(Math.abs(x) < REACH)) return this.exact.pdf(x);
    const cell = cellOf(x);
    const t = (x - NODES[cell]) / (NODES[cell + 1] - NODES[cell]);
    return this.densities[cell] + t * (this.densities[cell + 1] - this.densities[cell]);
  }

  cdf(x: number): number {
    return Math.abs(x) < REACH ? hermite(this.probabilities, this.densities, x) : this.exact.cdf(x);
  }

  lowerPartialMean(x: number): number {
    return Math.abs(x) < REACH ? hermite(this.partialMeans, this.moments, x) : this.exact.lowerPartialMean(x);
  }

  /** Turns a uniform number into a draw. */
  quantile(probability: number): number {
    const position = probability * EVEN_STEPS;
    const step = position | 0;
    if (step < TAIL_STEPS || step >= EVEN_STEPS - TAIL_STEPS) return this.searchQuantile(probability);
    const below = this.evenQuantiles[step];
    return below + (position - step) * (this.evenQuantiles[step + 1] - below);
  }

  private searchQuantile(probability: number): number {
    const { probabilities } = this;
    if (!(probability > probabilities[0] && probability <= probabilities[CELLS]))
      return this.exact.quantile(probability);
    // Halving without a branch, which would be mispredicted.
    let cell = 0;
    for (let half = CELLS >> 1; half > 0; half >>= 1)
      cell += half * +(probabilities[cell + half] < probability);
    const t = (probability - probabilities[cell]) / (probabilities[cell + 1] - probabilities[cell]);
    return NODES[cell] + t * (NODES[cell + 1] - NODES[cell]);
  }
}

const tables = new WeakMap<Distribution, TabulatedDistribution>();

/** The distribution's table, built at its first use. */
export function tabulate(distribution: Distribution): TabulatedDistribution {
  let table = tables.get(distribution);
  if (!table) tables.set(distribution, (table = new TabulatedDistribution(distribution)));
  return table;
}
