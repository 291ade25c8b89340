// What gRPC offers: every operation, and the streams below. `npm run proto` derives proto/ from this.
import { watchForecasts } from '../../service/forecasts/watch.js';
import { jobReply, watchJob } from '../../service/jobs.js';
import type { Call } from '../../service/operation.js';
import { OPERATIONS, type OperationName } from '../../service/operations.js';
import type { Service } from '../../service/service.js';
import { ROUTES } from '../rest/routes.js';

export interface Stream {
  summary: string;
  /** The operation whose request it takes and whose reply it sends. */
  watches: OperationName;
  run: (service: Service, input: unknown, signal: AbortSignal, call: Call) => AsyncIterable<object>;
}

export const STREAMS = {
  watchForecasts: { summary: 'Sends the VaR at each change', watches: 'getVar', run: watchForecasts },
  watchJob: { summary: 'Sends a job at each change', watches: 'cancelJob', run: watchJob },
} satisfies Record<string, Stream>;

export function describeRpcs(): object[] {
  const describe = (name: OperationName): object => {
    const [{ summary, input, output }, { tag, body, pending }] = [OPERATIONS[name], ROUTES[name]];
    return { name, summary, input, output, tag, body, job: pending && jobReply };
  };
  return [
    ...(Object.keys(OPERATIONS) as OperationName[]).map(describe),
    ...Object.entries(STREAMS).map(([name, stream]) => ({ ...describe(stream.watches), ...stream, name })),
  ];
}
