import { minimum } from './statistics.js';

/** The value of rank `rank` (0 is the least), by Hoare's selection. It reorders `values` around that rank. */
export function selectInPlace(values: Float64Array, rank: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[(low + high) >>> 1];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (rank <= j) high = j;
    else if (rank >= i) low = i;
    else break;
  }
  return values[rank];
}

/** Interpolates between order statistics, as R and numpy do by default (type 7 of Hyndman and Fan 1996). */
export function sampleQuantile(values: ArrayLike<number>, probability: number): number {
  const copy = Float64Array.from(values);
  const position = probability * (copy.length - 1);
  const rank = Math.floor(position);
  const below = selectInPlace(copy, rank);
  return position === rank ? below : below + (position - rank) * (minimum(copy.subarray(rank + 1)) - below);
}

export function median(values: ArrayLike<number>): number {
  return sampleQuantile(values, 0.5);
}

/** The index of the first of the sorted values that is at least `value`; their number if none is. */
export function firstAtLeast(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A permutation of 0 to n − 1. Equal values are ranked in their order. */
export function ranks(values: ArrayLike<number>): number[] {
  const sorted = new Float64Array(values).sort();
  const tiesSeen = new Uint32Array(values.length);
  const found: number[] = [];
  for (let i = 0; i < values.length; i++) {
    const rank = firstAtLeast(sorted, values[i]);
    found.push(rank + tiesSeen[rank]++);
  }
  return found;
}
