// The browser restores a scroll position at once, when a view that is still loading is too short for it. So the page does it.
const PATIENCE_MS = 10_000;

/** By the id that each entry of the history is given. */
const positions = new Map<number, number>();
let restoring = new AbortController();

function entryId(): number {
  if (typeof history.state !== 'number') history.replaceState(Math.random(), '');
  return history.state as number;
}

history.scrollRestoration = 'manual';
let entry = entryId();
let wanted = 0;

/** To be called when the URL has changed, while the old view is still drawn. */
export function leaveEntry(): void {
  positions.set(entry, scrollY);
  entry = entryId();
  wanted = positions.get(entry) ?? 0;
}

/** Goes to where the reader left this entry, or to the top, and holds that while the view grows, until the reader moves. */
export function restoreScroll(): void {
  restoring.abort();
  scrollTo(0, wanted);
  if (wanted === 0) return;
  const controller = (restoring = new AbortController());
  const signal = AbortSignal.any([controller.signal, AbortSignal.timeout(PATIENCE_MS)]);
  const observer = new ResizeObserver(() => (signal.aborted ? observer.disconnect() : scrollTo(0, wanted)));
  observer.observe(document.body);
  for (const type of ['wheel', 'pointerdown', 'keydown'])
    addEventListener(type, () => controller.abort(), { signal, passive: true });
}
