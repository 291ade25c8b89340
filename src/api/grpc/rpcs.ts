// What gRPC offers: every operation, and the streams below. `npm run proto` derives proto/ from this.
import { watching } from '../../service/forecasts/watch.js';
import { jobReply, watchJob } from '../../service/jobs.js';
import { perform, type AnyOperation, type Call } from '../../service/operation.js';
import { OPERATIONS, type OperationName } from '../../service/operations.js';
import type { Service } from '../../service/service.js';
import { ROUTES } from '../rest/routes.js';

export interface Stream {
  summary: string;
  /** The operation whose request it takes and whose reply it sends. */
  operation: OperationName;
  run: (service: Service, input: unknown, signal: AbortSignal, call: Call) => AsyncIterable<unknown>;
  /** Its one reply is cut into several messages. */
  inParts?: true;
}

/** For an operation whose reply can pass the 4 MB that default clients take, and has no pages. */
function inParts(operation: OperationName): Stream {
  return {
    summary:
      'Sends a reply of any size in parts of about 1 MB, which give the whole when they are merged in order',
    operation,
    inParts: true,
    async *run(service, input, _signal, call) {
      yield await perform(service, OPERATIONS[operation] as AnyOperation, input, call);
    },
  };
}

export const STREAMS = {
  watchForecasts: {
    summary: 'Sends the VaR at each change',
    operation: 'getVar',
    run: watching(OPERATIONS.getVar),
  },
  watchLive: {
    summary: 'Sends the live risk at each change',
    operation: 'getLive',
    run: watching(OPERATIONS.getLive),
  },
  watchPortfolioLive: {
    summary: "Sends a portfolio's live risk when it has changed, at most once a second",
    operation: 'getPortfolioLive',
    run: watching(OPERATIONS.getPortfolioLive, 1000),
  },
  watchJob: { summary: 'Sends a job at each change', operation: 'cancelJob', run: watchJob },
  streamBookVar: inParts('getBookVar'),
  streamDensity: inParts('getDensity'),
  streamBacktest: inParts('getBacktest'),
  streamPortfolioLive: inParts('getPortfolioLive'),
  streamPortfolioVar: inParts('getPortfolioVar'),
  streamWhatIf: inParts('whatIf'),
  streamCovariance: inParts('getCovariance'),
  streamPortfolioBacktest: inParts('getPortfolioBacktest'),
} satisfies Record<string, Stream>;

export function describeRpcs(): object[] {
  const describe = (name: OperationName): object => {
    const [{ summary, input, output }, { tag, body, pending }] = [OPERATIONS[name], ROUTES[name]];
    return { name, summary, input, output, tag, body, job: pending && jobReply };
  };
  return [
    ...(Object.keys(OPERATIONS) as OperationName[]).map(describe),
    ...Object.entries(STREAMS).map(([name, stream]) => ({ ...describe(stream.operation), ...stream, name })),
  ];
}
