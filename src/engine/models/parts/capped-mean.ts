import type { Distribution } from '../../numerics/distributions/distribution.js';
import { quickExp } from '../../numerics/exponential.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { sum } from '../../numerics/statistics.js';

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
  return node + +(UNIT_NODES[node] < x);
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
    LARGEST_TABULATED_SPREAD * STEPS_PER_UNIT_SPREAD + 1,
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

  atEach(logMeans: Float64Array, spreads: Float64Array, into: Float64Array): void {
    for (let i = 0; i < into.length; i++) into[i] = this.at(logMeans[i], spreads[i]);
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
