import type { EpochDay } from '../../engine/market/dates.js';
import { bytesOf } from './days.js';

/* 16 calendar days as little-endian float64: for each day its date, its number of returns, and the returns. */
const DAYS_PER_CHUNK = 16;

export function intradayChunkOf(date: EpochDay): number {
  return Math.floor(date / DAYS_PER_CHUNK);
}

export function encodeIntradayReturns(days: ReadonlyMap<EpochDay, Float64Array>): Uint8Array {
  const inOrder = [...days].sort(([a], [b]) => a - b);
  return Buffer.concat(
    inOrder.flatMap(([date, returns]) => [bytesOf(Float64Array.of(date, returns.length)), bytesOf(returns)]),
  );
}

export function decodeIntradayReturns(chunks: Iterable<Uint8Array>): Map<EpochDay, Float64Array> {
  const days = new Map<EpochDay, Float64Array>();
  for (const bytes of chunks) {
    // Copied, because stored bytes need not be aligned.
    const values = new Float64Array(new Uint8Array(bytes).buffer);
    for (let at = 0; at < values.length; at += 2 + values[at + 1]) {
      days.set(values[at], values.subarray(at + 2, at + 2 + values[at + 1]));
    }
  }
  return days;
}
