/**
 * Deals the places 0 to `count` - 1 among takers, each place once. A taker walks a stretch of its own, and when that is
 * spent it takes from the far end of the longest stretch left.
 */
export function dealStretches(count: number, takers: number): Iterable<number>[] {
  const edge = (taker: number): number => Math.ceil((count * taker) / takers);
  const stretches = Array.from({ length: takers }, (_, taker) => ({
    next: edge(taker),
    end: edge(taker + 1),
  }));
  const longest = (): (typeof stretches)[number] =>
    stretches.reduce((best, each) => (each.end - each.next > best.end - best.next ? each : best));

  return stretches.map(function* (own): Generator<number> {
    while (own.next < own.end) yield own.next++;
    for (let other = longest(); other.next < other.end; other = longest()) yield --other.end;
  });
}
