/** An exponentially weighted mean with its centre of mass `days` back. The starting value counts as one day. */
export class Ewma {
  private readonly decay: number;
  private weight = 1;

  constructor(
    days: number,
    public value: number,
  ) {
    this.decay = days / (days + 1);
  }

  add(observed: number): void {
    this.weight = this.decay * this.weight + 1;
    this.value += (observed - this.value) / this.weight;
  }
}

/** The ratio up to `knee`, and knee · (1 + log(ratio/knee)) beyond: an outlier still counts, but cannot dominate. */
export function damp(ratio: number, knee: number): number {
  return ratio > knee ? knee * (1 + Math.log(ratio / knee)) : ratio;
}
