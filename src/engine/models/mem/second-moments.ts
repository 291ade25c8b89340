import { type Mem, MemRecursion } from './recursion.js';

/** For each day ahead, E v² and the variance of the surprise u = v − E v, at the means that no surprise would give. */
function withoutSurprises(
  recursion: MemRecursion,
  days: number,
): Record<'squares' | 'surprises', Float64Array> {
  const [squares, surprises] = [new Float64Array(days), new Float64Array(days)];
  for (let ahead = 0; ahead < days; ahead++) {
    const { mean, meanSquare } = recursion;
    squares[ahead] = meanSquare;
    surprises[ahead] = meanSquare - mean * mean;
    recursion.add(mean);
  }
  return { squares, surprises };
}

/** What a surprise of variance 1 adds to those two, from the day after it on. */
function afterSurprise({ components }: Mem, days: number): ReturnType<typeof withoutSurprises> {
  const recursion = new MemRecursion({
    components: components.map((component) => ({ ...component, omega: 0 })),
    first: 0,
    floor: 0,
  });
  recursion.add(1);
  return withoutSurprises(recursion, days);
}

/**
 * E v² of each of the next days. The means are linear in the surprises, which are uncorrelated, and E v² is quadratic in
 * the means, so each earlier day adds its surprise's variance times the response to it.
 */
export function meanSquares(mem: Mem, origin: MemRecursion, days: number): Float64Array {
  const recursion = new MemRecursion(mem);
  recursion.copyFrom(origin);
  const { squares, surprises } = withoutSurprises(recursion, days);
  const response = afterSurprise(mem, days);
  for (let from = 0; from < days; from++) {
    for (let ahead = from + 1; ahead < days; ahead++) {
      squares[ahead] += surprises[from] * response.squares[ahead - from - 1];
      surprises[ahead] += surprises[from] * response.surprises[ahead - from - 1];
    }
  }
  return squares;
}

/** E v and E v² of the days after an origin, worked out as far as paths ask for them. */
export class MomentsAhead {
  private readonly origin: MemRecursion;
  private readonly withMeans: MemRecursion;
  private readonly means: number[] = [];
  private squares: Float64Array = new Float64Array();

  constructor(
    private readonly mem: Mem,
    origin: MemRecursion,
  ) {
    [this.origin, this.withMeans] = [new MemRecursion(mem), new MemRecursion(mem)];
    this.origin.copyFrom(origin);
    this.withMeans.copyFrom(origin);
  }

  mean(ahead: number): number {
    const { means, withMeans } = this;
    while (means.length <= ahead) {
      means.push(withMeans.mean);
      withMeans.add(withMeans.mean);
    }
    return means[ahead];
  }

  meanSquare(ahead: number): number {
    if (ahead >= this.squares.length) this.squares = meanSquares(this.mem, this.origin, 2 * ahead + 1);
    return this.squares[ahead];
  }
}
