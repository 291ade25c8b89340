/** A return's shock moves the log variance as if it were no larger than this, so that one wild day cannot swamp it. */
export const LARGEST_SHOCK = 5;

export function limitShock(shock: number): number {
  return Math.max(-LARGEST_SHOCK, Math.min(LARGEST_SHOCK, shock));
}
