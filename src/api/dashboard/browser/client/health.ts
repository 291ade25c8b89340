// Tells an outage from a slow reply or a request that failed by itself, by asking the service whether it is ready.
import { Observable } from '../observable.js';

/** `silent` does not answer at all. `unready` answers, but cannot reach its store. */
export type Outage = 'silent' | 'unready';

/** While there is one, what the page shows may be out of date. */
export const outage = new Observable<Outage | undefined>(undefined);

const PROBE_TIMEOUT_MS = 5000;
const PROBE_EVERY_MS = 1500;

async function probe(): Promise<Outage | undefined> {
  try {
    // Without credentials it has a connection of its own, and does not queue behind the requests that it is about.
    const { status, headers } = await fetch('./readyz', {
      cache: 'no-store',
      credentials: 'omit',
      redirect: 'manual',
      signal: AbortSignal.timeout(PROBE_TIMEOUT_MS),
    });
    if (status < 500) return undefined;
    return headers.get('content-type')?.includes('problem+json') ? 'unready' : 'silent';
  } catch {
    return 'silent';
  }
}

let probing: Promise<Outage | undefined> | undefined;
let nextProbe: ReturnType<typeof setTimeout> | undefined;

/** Asks now, and goes on asking for as long as an outage lasts. */
export function checkHealth(): Promise<Outage | undefined> {
  clearTimeout(nextProbe);
  return (probing ??= probe().then((found) => {
    probing = undefined;
    outage.set(found);
    if (found) nextProbe = setTimeout(() => void checkHealth(), PROBE_EVERY_MS);
    return found;
  }));
}

/** A service that hangs leaves its connections open, so its health is checked for as long as a reply is awaited. */
export async function watched<Reply>(reply: Promise<Reply>): Promise<Reply> {
  const timer = setInterval(() => void checkHealth(), PROBE_EVERY_MS);
  try {
    return await reply;
  } finally {
    clearInterval(timer);
  }
}
