/** Keys are ordered by their UTF-8 bytes. An empty range selects all of them. */
export interface KeyRange {
  /** The first key wanted. */
  from?: string;
  /** In place of `from`: the last key that is not wanted, as when reading the next page. */
  after?: string;
  /** The first key past the end. */
  before?: string;
  /** Gives the highest keys first, so that `limit` takes the last ones. */
  reverse?: boolean;
  limit?: number;
}

export function compareKeys(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

/** The least key that a range can hold. */
export function startOf({ from = '', after }: KeyRange): string {
  return after === undefined ? from : `${after}\0`;
}

export function keysIn(keys: Iterable<string>, range: KeyRange): string[] {
  const { before, reverse, limit } = range;
  const start = startOf(range);
  const within = [...keys]
    .filter((key) => compareKeys(key, start) >= 0 && (before === undefined || compareKeys(key, before) < 0))
    .sort(compareKeys);
  return (reverse ? within.reverse() : within).slice(0, limit);
}
