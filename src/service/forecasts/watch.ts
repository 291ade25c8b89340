import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../../engine/problem.js';
import { Pending, type Call } from '../operation.js';
import type { Service } from '../service.js';
import { getVar } from './forecasts.js';

/** Polling the cached VaR sees what any instance wrote and what the clock did, for one read of the store. */
const POLL_MS = 250;

/** Yields a series' VaR now, and again whenever it changes. A series that is still too short is waited for. */
export async function* watchForecasts(
  service: Service,
  given: unknown,
  signal: AbortSignal,
  call: Call,
): AsyncGenerator<object> {
  const input = getVar.check(given);
  let lastSent: string | undefined;
  while (!signal.aborted) {
    const reply = await getVar.run(service, input, call).catch((error: unknown) => {
      if (error instanceof Problem && error.code === 'not_enough_days') return undefined;
      throw error;
    });
    if (reply && !(reply instanceof Pending)) {
      const content = JSON.stringify({ ...reply, dataVersion: undefined });
      if (content !== lastSent) yield reply;
      lastSent = content;
    }
    await sleep(POLL_MS, undefined, { signal }).catch(() => undefined);
  }
}
