const TWO_TO_32 = 2 ** 32;

/** A bijection of 32-bit integers in which each input bit flips each output bit half the time. */
function mix(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return x ^ (x >>> 15);
}

// The ziggurat of Marsaglia and Tsang (2000): 128 layers of equal area under exp(−x²/2).
const LAYERS = 128;
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;
const bell = (x: number): number => Math.exp(-0.5 * x * x);
const EDGES = new Float64Array(LAYERS + 1);
EDGES[0] = LAYER_AREA / bell(TAIL_START);
EDGES[1] = TAIL_START;
for (let layer = 2; layer < LAYERS; layer++) {
  EDGES[layer] = Math.sqrt(-2 * Math.log(LAYER_AREA / EDGES[layer - 1] + bell(EDGES[layer - 1])));
}

/** Before a day's first draw. */
export function counterOf(day: number): number {
  return day << 16;
}

/**
 * Seeded random numbers. Each is a hash of the seed, a stream and a counter, so that `seek` reaches the draws of
 * any path and day at once. Without `seek` it is an ordinary generator, with a period of 2³² draws. Not for secrets.
 */
export class Random {
  private readonly seedLow: number;
  private readonly seedHigh: number;
  /** The stream that was sought. */
  innerKey = 0;
  outerKey = 0;
  private counter = 0;

  /** `seed` is any safe integer. */
  constructor(seed: number, stream = 0) {
    this.seedLow = mix((seed | 0) ^ 0x243f6a88);
    this.seedHigh = mix((Math.floor(seed / TWO_TO_32) | 0) ^ mix(this.seedLow ^ 0x13198a2e));
    this.seek(stream);
  }

  /** Moves to the draws of one day of one path (or stream). A day has 65,536 of its own. */
  seek(path: number, day = 0): void {
    this.innerKey = mix((this.seedLow + path) | 0);
    this.outerKey = mix(this.seedHigh ^ this.innerKey);
    this.seekDay(day);
  }

  /** The same, staying on the path. */
  seekDay(day: number): void {
    this.counter = counterOf(day);
  }

  private bits(): number {
    this.counter = (this.counter + 1) | 0;
    return mix(mix(this.counter ^ this.innerKey) ^ this.outerKey);
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return (this.bits() + 0.5) / TWO_TO_32 + 0.5;
  }

  /** From 0 to `count` − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** With mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  normal(): number {
    for (;;) {
      const bits = this.bits();
      const layer = bits & (LAYERS - 1);
      const x = (((bits >> 7) + 0.5) / 2 ** 24) * EDGES[layer];
      if (Math.abs(x) < EDGES[layer + 1]) return x;
      if (layer === 0) return Math.sign(x) * this.normalTail();
      const bottom = bell(EDGES[layer]);
      if (bottom + this.uniform() * (bell(EDGES[layer + 1]) - bottom) < bell(x)) return x;
    }
  }

  private normalTail(): number {
    for (;;) {
      const excess = this.exponential() / TAIL_START;
      if (2 * this.exponential() > excess * excess) return TAIL_START + excess;
    }
  }

  /** With scale 1, by Marsaglia and Tsang (2000). */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const x = this.normal();
      const root = 1 + c * x;
      if (root <= 0) continue;
      const v = root * root * root;
      const u = this.uniform();
      if (u < 1 - 0.0331 * x * x * x * x || Math.log(u) < 0.5 * x * x + d * (1 - v + Math.log(v)))
        return d * v;
    }
  }

  /** Student's t, scaled to unit variance. */
  studentT(degreesOfFreedom: number): number {
    return this.normal() * Math.sqrt((degreesOfFreedom - 2) / (2 * this.gamma(degreesOfFreedom / 2)));
  }

  /** Takes time in proportion to the mean. */
  poisson(mean: number): number {
    let events = 0;
    for (let time = this.exponential(); time < mean; time += this.exponential()) events++;
    return events;
  }
}
