import type { Static, TObject } from 'typebox';
import type { SeriesOptions } from '../engine/market/series-options.js';
import type { Patch } from '../jobs/tasks/configure.js';
import type { Upload } from '../jobs/upload.js';
import type { JobReply } from './jobs.js';
import type { Service } from './service.js';
import { graderOf } from './severity.js';
import { takeSlice } from './turns.js';
import { validator } from './validate.js';

/** What a transport supplies besides the input's fields. */
export interface Call {
  /** Who asks: a key, or an address where there are no keys. Callers take turns at whatever is scarce. */
  caller?: string;
  /** Nobody waits for the answer, so its jobs give way to those for which someone does. */
  background?: boolean;
  /** The body of an operation that reads a file. */
  upload?: Upload;
  /** The options of a series that the upload creates, where a calendar alone does not say enough. */
  creation?: Patch<SeriesOptions>;
  /** A table is wanted whole, as for CSV, unless the input sets a limit. */
  whole?: boolean;
}

export type Row = Record<string, unknown>;

/** A reply as a table. `columns` head it even when there are no rows. */
export interface Table {
  columns: readonly string[];
  /** They are read once, so a long table can make them as they are sent. */
  rows: Iterable<Row>;
}

/** One thing that the service does. REST, gRPC and the command line only translate it. */
export interface Operation<Input = never, Output = unknown> {
  summary: string;
  /** The least key that may call it. */
  access: 'read' | 'write';
  input: TObject;
  output: TObject;
  /** Gives the input its type, or throws the Problem that says what is wrong with it. */
  check(input: unknown): Input;
  run(service: Service, input: Input, call: Call): Promise<Output>;
  table?(reply: Output): Table;
}

export type AnyOperation = Operation<unknown>;

interface Definition<Input extends TObject, Output extends TObject, Reply> {
  summary: string;
  access: Operation['access'];
  /** A read that costs microseconds when it is repeated. Any other read waits for its caller's turn at the event loop. */
  polled?: boolean;
  input: Input;
  output: Output;
  run: (service: Service, input: Static<Input>, call: Call) => Promise<Reply>;
  table?: (reply: Static<Output>) => Table;
}

/** An operation may answer with a job instead of its output, when that is not ready. */
export function defineOperation<
  Input extends TObject,
  Output extends TObject,
  Reply extends Static<Output> | Pending,
>(definition: Definition<Input, Output, Reply>): Operation<Static<Input>, Reply> {
  const { access, polled } = definition;
  const grade = graderOf(definition.output);
  const graded = (reply: Reply): Reply => {
    grade?.(reply);
    return reply;
  };
  const run: typeof definition.run = grade
    ? (service, input, call) => definition.run(service, input, call).then(graded)
    : definition.run;
  const inTurn: typeof run = (service, input, call) =>
    takeSlice(call.caller).then(() => run(service, input, call));
  return {
    ...definition,
    check: validator(definition.input),
    run: access === 'read' && !polled ? inTurn : run,
  };
}

/** Checks an input and runs the operation on it. */
export async function perform<Output>(
  service: Service,
  operation: Operation<unknown, Output>,
  input: unknown,
  call: Call = {},
): Promise<Output> {
  return operation.run(service, operation.check(input), call);
}

/** The reply of an operation whose result did not come within the caller's `wait`. */
export class Pending {
  constructor(readonly job: JobReply) {}
}

/** For an operation that waits more than once: gives the seconds that are left of the caller's `wait`. */
export function countDown(seconds: number): () => number {
  const deadline = Date.now() + 1000 * seconds;
  return () => Math.max(0, deadline - Date.now()) / 1000;
}
