import type { Distribution } from '../../numerics/distributions/distribution.js';
import { quickExp } from '../../numerics/exponential.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { sum } from '../../numerics/statistics.js';
import { PATH } from '../whole-path.js';

const { variance: VARIANCE, logMean: LOG_MEAN, logSpread: LOG_SPREAD } = PATH;

const NODES = 192;
const REACH = 6;
const STEPS_PER_UNIT_SPREAD = 256;
const LARGEST_TABULATED_SPREAD = 8;

/** Even in y, and the nodes in units of the law's core. A last one of Infinity ends every search. */
const POSITIONS = Float64Array.from({ length: NODES }, (_, i) => REACH * ((2 * i) / (NODES - 1) - 1));
const UNIT_NODES = Float64Array.of(...POSITIONS.map(Math.sinh), Infinity);
/** The first node at or above each step of x from 0 on, which spares a path the mispredicted branches of a search. */
const GUIDE_STEPS_PER_UNIT = 16;
const GUIDE = Uint8Array.from({ length: GUIDE_STEPS_PER_UNIT * Math.ceil(Math.sinh(REACH)) }, (_, step) =>
  firstAtLeast(UNIT_NODES, step / GUIDE_STEPS_PER_UNIT),
);

/** The guide's steps are finer than the nodes, so it is short by one at most. */
function nodesBelow(x: number): number {
  const position = x * GUIDE_STEPS_PER_UNIT;
  if (!(position >= 0 && position < GUIDE.length)) return firstAtLeast(UNIT_NODES, x);
  const node = GUIDE[position | 0];
  return UNIT_NODES[node] < x ? node + 1 : node;
}

/**
 * E min(exp(m + σz), cap). The exponential of a t has no mean, hence the cap. The quadrature has nodes proportional to
 * sinh(y), for even y. Paths need it millions of times, so the running sums of weight · exp(σ · node) are kept for a grid
 * of σ, and one exponential is left to compute.
 */
export class CappedMean {
  private readonly nodes: Float64Array;
  private readonly weights: Float64Array;
  /** Of the nodes from each one on. */
  private readonly tailWeights = new Float64Array(NODES + 1);
  private readonly runningSums = new Array<Float64Array | undefined>(
    LARGEST_TABULATED_SPREAD * STEPS_PER_UNIT_SPREAD + 2,
  ).fill(undefined);
  private readonly logCap: number;
  private readonly coreWidth: number;

  constructor(
    shock: Distribution,
    private readonly cap: number,
  ) {
    this.coreWidth = 0.4 / shock.pdf(0);
    this.nodes = UNIT_NODES.map((node) => this.coreWidth * node);
    const masses = POSITIONS.map((y, i) => shock.pdf(this.nodes[i]) * Math.cosh(y));
    const total = sum(masses);
    this.weights = masses.map((mass) => mass / total);
    for (let i = NODES - 1; i >= 0; i--) this.tailWeights[i] = this.tailWeights[i + 1] + this.weights[i];
    this.logCap = Math.log(cap);
  }

  at(logMean: number, spread: number): number {
    const uncapped = nodesBelow((this.logCap - logMean) / (spread * this.coreWidth));
    let below: number;
    if (spread < LARGEST_TABULATED_SPREAD) {
      const position = spread * STEPS_PER_UNIT_SPREAD;
      const step = position | 0;
      const lower = this.sumsAtStep(step)[uncapped];
      below = lower + (position - step) * (this.sumsAtStep(step + 1)[uncapped] - lower);
    } else below = this.sumsAt(spread)[uncapped];
    return (below > 0 ? quickExp(logMean) * below : 0) + this.cap * this.tailWeights[uncapped];
  }

  /**
   * Writes `scale` times `at` to the variances of `PATH`. The usual case is spelled out, since V8 does not always
   * inline a method as long as `at`, and a call that boxes its numbers doubles the time of a path.
   */
  writePath(days: number, scale: number): void {
    const { runningSums, tailWeights, cap, logCap, coreWidth } = this;
    for (let day = 0; day < days; day++) {
      const logMean = LOG_MEAN[day];
      const spread = LOG_SPREAD[day];
      const position = Math.min(spread, LARGEST_TABULATED_SPREAD) * STEPS_PER_UNIT_SPREAD;
      const step = position | 0;
      const lower = runningSums[step];
      const upper = runningSums[step + 1];
      if (lower && upper && logMean < logCap) {
        const uncapped = nodesBelow((logCap - logMean) / (spread * coreWidth));
        const below = lower[uncapped] + (position - step) * (upper[uncapped] - lower[uncapped]);
        VARIANCE[day] = scale * (quickExp(logMean) * below + cap * tailWeights[uncapped]);
      } else VARIANCE[day] = scale * this.at(logMean, spread);
    }
  }

  private sumsAtStep(step: number): Float64Array {
    return (this.runningSums[step] ??= this.sumsAt(step / STEPS_PER_UNIT_SPREAD));
  }

  private sumsAt(spread: number): Float64Array {
    const sums = new Float64Array(NODES + 1);
    for (let i = 0; i < NODES; i++)
      sums[i + 1] = sums[i] + this.weights[i] * quickExp(spread * this.nodes[i]);
    return sums;
  }
}
