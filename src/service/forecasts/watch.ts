import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../../engine/problem.js';
import { Pending, type AnyOperation, type Call } from '../operation.js';
import type { Service } from '../service.js';

/** Polling a cached reply sees what any instance wrote and what the clock did, for one read of the store. */
const POLL_MS = 250;

type Watch = (service: Service, input: unknown, signal: AbortSignal, call: Call) => AsyncGenerator<object>;

/** Yields an operation's reply now, and again whenever its numbers change. A history that is still too short is waited for. */
export function watching(operation: AnyOperation, pollMs = POLL_MS): Watch {
  return async function* (service, given, signal, call) {
    const input = operation.check(given);
    let lastSent: string | undefined;
    while (!signal.aborted) {
      const reply = await operation.run(service, input, call).catch((error: unknown) => {
        if (error instanceof Problem && error.code === 'not_enough_days') return undefined;
        throw error;
      });
      if (reply && !(reply instanceof Pending)) {
        const content = JSON.stringify({ ...reply, dataVersion: undefined, at: undefined });
        if (content !== lastSent) yield reply;
        lastSent = content;
      }
      await sleep(pollMs, undefined, { signal }).catch(() => undefined);
    }
  };
}
