// Callers take turns at what requests use outside the job queue: the event loop, and the threads that serve reads.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../engine/problem.js';
import { count } from '../engine/wording.js';
import { FairQueue } from '../jobs/queues/fair-queue.js';
import { shareOf } from '../jobs/tiers.js';

/** A caller that hangs up leaves its place in line behind, so the line must have an end. */
const MOST_WAITING = 10_000;

/** Lets a few actions run at once, and takes the waiting ones from each caller in turn. */
export class Turns {
  private readonly waiting = new FairQueue<() => void>();

  constructor(private free: number) {}

  get contended(): boolean {
    return this.waiting.size > 0;
  }

  /** Resolves when it is the caller's turn, which lasts until `pass`. */
  async take(caller: string | undefined): Promise<void> {
    if (this.free > 0) return void this.free--;
    const share = shareOf({ caller });
    if (this.waiting.sizeOf(share.line) >= MOST_WAITING) {
      const detail = `You have ${count(MOST_WAITING, 'request')} waiting. Let them end before you send more.`;
      throw new Problem('busy', 'queue_full', detail);
    }
    await new Promise<void>((resolve) => this.waiting.add(resolve, share));
  }

  pass(): void {
    const next = this.waiting.take();
    if (next) next();
    else this.free++;
  }
}

const SLICE_MS = 2;
const LONGEST_REST_MS = 50;

const eventLoop = new Turns(1);

/**
 * Resolves when the caller may do one slice of bulky work on the event loop. A forecast needs about ten passes of the
 * loop, and would wait for a slice in each of them. So while slices compete, each is followed by a rest of its own length.
 */
export async function takeSlice(caller: string | undefined): Promise<void> {
  await eventLoop.take(caller);
  const started = performance.now();
  void nextTurn().then(async () => {
    const spent = performance.now() - started;
    if (spent > 1 && eventLoop.contended) await sleep(Math.min(spent, LONGEST_REST_MS));
    eventLoop.pass();
  });
}

/** Gives the function that a long loop awaits at each step. It lets others go first whenever a slice is used up. */
export function pacer(caller: string | undefined): () => Promise<void> | undefined {
  let since = performance.now();
  let paused: Promise<void> | undefined;
  return () => {
    if (!paused && performance.now() - since > SLICE_MS) {
      // The wait for one pass of the loop ends the caller's own slice, so that it does not compete with itself.
      paused = nextTurn()
        .then(() => takeSlice(caller))
        .finally(() => ([since, paused] = [performance.now(), undefined]));
    }
    return paused;
  };
}
