import { pagesOf, type Store } from '../../store.js';
import { trimChanges } from './change-log.js';

const FIRST_SWEEP_MS = 60_000;
const SWEEP_EVERY_MS = 3_600_000;

/** Removes every series' old changes each hour, whether or not it is still written to. Gives the function that stops it. */
export function startChangeSweeper(store: Store, report: (error: unknown) => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  const sweep = async (): Promise<void> => {
    timer = setTimeout(start, SWEEP_EVERY_MS).unref();
    for await (const page of pagesOf(store, 'series')) {
      for (const record of page) if (timer) await trimChanges(store, record, Date.now());
      await new Promise(setImmediate);
      if (!timer) return;
    }
  };
  const start = (): void => void sweep().catch((error: unknown) => timer && report(error));
  timer = setTimeout(start, FIRST_SWEEP_MS).unref();
  return () => {
    clearTimeout(timer);
    timer = undefined;
  };
}
