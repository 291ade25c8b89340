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
export function ranks(values: ArrayLike<number>): Int32Array {
  const keys = new Float64Array(values);
  let [order, spare] = [new Int32Array(keys.length), new Int32Array(keys.length)];
  for (let at = 0; at < order.length; at++) order[at] = at;
  for (let run = 1; run < keys.length; run *= 2) {
    mergeRuns(keys, order, spare, run);
    [order, spare] = [spare, order];
  }
  for (let rank = 0; rank < order.length; rank++) spare[order[rank]] = rank;
  return spare;
}

/** A pass of merge sort. It chooses by arithmetic, since a branch on shuffled values is mispredicted half the time. */
function mergeRuns(keys: Float64Array, from: Int32Array, to: Int32Array, run: number): void {
  for (let at = 0; at < from.length;) {
    const middle = Math.min(at + run, from.length);
    const end = Math.min(middle + run, from.length);
    const inOrder = middle === end || !(keys[from[middle]] < keys[from[middle - 1]]);
    let left = at;
    let right = middle;
    while (!inOrder && left < middle && right < end) {
      const swaps = +(keys[from[right]] < keys[from[left]]);
      to[at++] = from[left + swaps * (right - left)];
      left += 1 - swaps;
      right += swaps;
    }
    while (left < middle) to[at++] = from[left++];
    while (right < end) to[at++] = from[right++];
  }
}
