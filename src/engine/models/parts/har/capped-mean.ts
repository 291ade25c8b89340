import type { Distribution } from '../../../numerics/distributions/distribution.js';
import { quickExp } from '../../../numerics/exponential.js';
import type { Address, Column } from '../../../numerics/lanes/kernels.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import { firstAtLeast } from '../../../numerics/selection.js';
import { sum } from '../../../numerics/statistics.js';

const NODES = 192;
const REACH = 6;
const STEPS_PER_UNIT_SPREAD = 256;
const LARGEST_TABULATED_SPREAD = 8;
const SPREAD_STEPS = LARGEST_TABULATED_SPREAD * STEPS_PER_UNIT_SPREAD;

/** The nodes of the quadrature are sinh(y) for these evenly spaced y, so they are dense at the centre and reach far. */
const POSITIONS = Float64Array.from({ length: NODES }, (_, i) => REACH * ((2 * i) / (NODES - 1) - 1));
/** The nodes for a distribution whose core has width 1. The last is Infinity, so that every search ends. */
const UNIT_NODES = Float64Array.of(...POSITIONS.map(Math.sinh), Infinity);
const GUIDE_STEPS_PER_UNIT = 16;
/** For x = 0, 1/16, 2/16 and so on, the number of nodes below x. Looking it up is faster than a binary search. */
const GUIDE = Uint8Array.from({ length: GUIDE_STEPS_PER_UNIT * Math.ceil(Math.sinh(REACH)) }, (_, step) =>
  firstAtLeast(UNIT_NODES, step / GUIDE_STEPS_PER_UNIT),
);

/** Counts the nodes below x. No step of the guide holds two nodes, so its count is at most one too low. */
function nodesBelow(x: number): number {
  const position = x * GUIDE_STEPS_PER_UNIT;
  if (!(position >= 0 && position < GUIDE.length)) return firstAtLeast(UNIT_NODES, x);
  const node = GUIDE[position | 0];
  return UNIT_NODES[node] < x ? node + 1 : node;
}

/**
 * Computes E min(exp(m + σz), cap): the mean of a variance whose logarithm has the mean m and the spread σ. The cap is
 * needed because the exponential of a t has no mean.
 *
 * The integral is a weighted sum over fixed nodes of z. A node at which the cap binds adds weight · cap, and each lower
 * one adds exp(m) · weight · exp(σ · node). Paths need the mean millions of times, so the running sums of the lower
 * terms are kept for a grid of σ and interpolated, which leaves only exp(m) to compute.
 */
export class CappedMean {
  private readonly nodes: Float64Array;
  private readonly weights: Float64Array;
  /** For each node, the total weight of it and of all the nodes above it. */
  readonly tailWeights = new Float64Array(NODES + 1);
  private readonly runningSums = new Array<Float64Array | undefined>(SPREAD_STEPS + 1).fill(undefined);
  readonly logCap: number;
  readonly coreWidth: number;

  constructor(
    shock: Distribution,
    readonly cap: number,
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

  /** For σ at this step of its grid, and for each k, the sum of weight · exp(σ · node) over the first k nodes. */
  sumsAtStep(step: number): Float64Array {
    return (this.runningSums[step] ??= this.sumsAt(step / STEPS_PER_UNIT_SPREAD));
  }

  private sumsAt(spread: number): Float64Array {
    const sums = new Float64Array(NODES + 1);
    for (let i = 0; i < NODES; i++)
      sums[i + 1] = sums[i] + this.weights[i] * quickExp(spread * this.nodes[i]);
    return sums;
  }
}

/** Copying one σ's sums into the kernels' memory costs about as much as computing this many lanes without them. */
const MISSES_WORTH_A_ROW = 8;

/**
 * Computes `scale` times `CappedMean.at` in every lane. The kernel reads the sums for each step of σ from a row in its
 * own memory. It reports a lane whose row is not there as missed, and that lane is computed here. Once a row has been
 * missed often enough, it is copied in.
 */
export class CappedMeanLanes {
  private readonly guide: Address;
  private readonly nodes: Address;
  private readonly tails: Address;
  private readonly uncapped: Column;
  /** For each step of σ, the address of its running sums paired with the next step's. */
  private readonly rows: Address;
  /** Every row points here until it is copied in. The NaNs make the kernel report a miss. */
  private readonly absentRow: Address;
  private readonly missesOfRow = new Int32Array(SPREAD_STEPS);

  constructor(
    private readonly lanes: Lanes,
    private readonly mean: CappedMean,
    private readonly scale: number,
  ) {
    this.guide = lanes.table(GUIDE);
    this.nodes = lanes.table(UNIT_NODES);
    this.tails = lanes.table(mean.tailWeights.map((weight) => scale * mean.cap * weight));
    this.uncapped = lanes.column();
    this.absentRow = lanes.table(new Float64Array(2 * (NODES + 1)).fill(NaN));
    this.rows = lanes.table(new Int32Array(SPREAD_STEPS).fill(this.absentRow));
  }

  write(to: Column, logMeans: Column, spreads: Column): void {
    const { lanes, mean, scale, uncapped } = this;
    const { kernels, doubles } = lanes;
    kernels.exponential(to, scale, logMeans);
    kernels.combine(uncapped, mean.logCap / mean.coreWidth, -1 / mean.coreWidth, logMeans, 0, logMeans);
    kernels.countBelow(uncapped, spreads, this.nodes, this.guide, GUIDE.length - 1, GUIDE_STEPS_PER_UNIT);
    const misses = kernels.weighRows(
      to,
      uncapped,
      spreads,
      this.rows,
      SPREAD_STEPS,
      STEPS_PER_UNIT_SPREAD,
      this.tails,
      lanes.misses,
    );
    for (let at = 0; at < misses; at++) {
      const lane = lanes.missed(at);
      const spread = doubles[spreads / 8 + lane];
      doubles[to / 8 + lane] = scale * mean.at(doubles[logMeans / 8 + lane], spread);
      if (spread < LARGEST_TABULATED_SPREAD) this.supplyRow((spread * STEPS_PER_UNIT_SPREAD) | 0);
    }
  }

  private supplyRow(step: number): void {
    const { lanes, mean } = this;
    const entry = this.rows / 4 + step;
    if (++this.missesOfRow[step] !== MISSES_WORTH_A_ROW) return;
    const [lower, upper] = [mean.sumsAtStep(step), mean.sumsAtStep(step + 1)];
    const start = (lanes.integers[entry] = lanes.reserve(16 * (NODES + 1))) / 8;
    for (let node = 0; node <= NODES; node++) {
      lanes.doubles[start + 2 * node] = lower[node];
      lanes.doubles[start + 2 * node + 1] = upper[node];
    }
  }
}
