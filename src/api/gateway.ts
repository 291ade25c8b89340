import type { Logger } from 'pino';
import { internalError, Problem } from '../engine/problem.js';
import type { Service } from '../service/service.js';
import type { Guard } from './access/guard.js';
import type { Metrics } from './metrics.js';

export interface Tls {
  cert: Buffer;
  key: Buffer;
}

/** What both transports are built from. */
export interface Gateway {
  service: Service;
  guard: Guard;
  metrics: Metrics;
  log: Logger;
  tls?: Tls;
  /** Rejects with the reason while requests cannot be served. */
  checkReady: () => Promise<void>;
}

/** Anything but a Problem is a fault of ours: the log gets its stack, and the caller gets none of it. */
export function problemOf(error: unknown, log: Logger, operation: string): Problem {
  if (error instanceof Problem) return error;
  log.error({ err: error, operation }, 'request failed');
  return internalError();
}

/** Polling would drown the log, so a read that succeeds shows at the debug level only. */
export function logRequest(
  log: Logger,
  entry: {
    transport: string;
    operation: string;
    symbol?: string;
    status: number | string;
    code?: string;
    ms: number;
  },
  routine: boolean,
): void {
  if (routine) log.debug(entry, 'request');
  else log.info(entry, 'request');
}
