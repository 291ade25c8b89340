import { MINUTE_MS } from '../../engine/market/dates.js';
import type { MinuteTable } from '../../engine/market/minute-table.js';

/** A longer distance between rows is a night or a hole, not their spacing. */
const LONGEST_SPACING_MINUTES = 12 * 60;

export interface Spacing {
  /** The commonest distance between minutes that hold a row; the shortest of equally common ones. */
  minutes: number;
  /** How often it occurs. */
  occurrences: number;
  /** How many distances within a day were seen. */
  distances: number;
  /** The greatest common divisor of them all. */
  divisor: number;
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Undefined when no two rows lie within a day of each other. */
export function measureSpacing({ length, lastTime }: MinuteTable): Spacing | undefined {
  if (length < 2) return undefined;
  const tally = new Uint32Array(LONGEST_SPACING_MINUTES + 1);
  for (let row = 1; row < length; row++) {
    const minutes = Math.max(1, Math.round((lastTime[row] - lastTime[row - 1]) / MINUTE_MS));
    if (minutes <= LONGEST_SPACING_MINUTES) tally[minutes]++;
  }
  const spacing: Spacing = { minutes: 0, occurrences: 0, distances: 0, divisor: 0 };
  for (let minutes = 1; minutes < tally.length; minutes++) {
    if (tally[minutes] === 0) continue;
    spacing.distances += tally[minutes];
    spacing.divisor = greatestCommonDivisor(minutes, spacing.divisor);
    if (tally[minutes] > spacing.occurrences)
      [spacing.minutes, spacing.occurrences] = [minutes, tally[minutes]];
  }
  return spacing.distances > 0 ? spacing : undefined;
}
