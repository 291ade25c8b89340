// Lets a command ask a running service for what it would otherwise compute from files.
import { Option, type Command } from 'commander';
import { ROUTES, type Route } from '../api/rest/routes.js';
import { Problem, type Warning } from '../engine/problem.js';
import { queryOf } from '../jobs/reference.js';
import type { Reply } from '../library/local-client.js';
import { MOST_WAIT_SECONDS } from '../service/fields.js';
import type { AnyOperation } from '../service/operation.js';
import { OPERATIONS, type OperationName } from '../service/operations.js';
import { checkSymbol } from '../store/series/symbol.js';
import { Client } from './client.js';
import type { Flags } from './flags.js';

/** The flags that `add` gives a command, with what it returns. */
export function flagsAddedBy<Result>(command: Command, add: () => Result): [string[], Result] {
  const [before, result] = [command.options.length, add()];
  return [command.options.slice(before).map((option) => option.attributeName()), result];
}

/** `fileFlags` say how to read files, so they are refused beside it. VOLCAST_URL must not turn a file's name into a symbol. */
export function addUrlFlag(command: Command, argument: string, fileFlags: readonly string[]): void {
  const description = `Ask the service at this address, in place of reading files. ${argument} A key goes in VOLCAST_KEY.`;
  command
    .optionsGroup('A running service:')
    .addOption(new Option('--url <url>', description).conflicts([...fileFlags]));
}

/** For a command that has no use without a service. */
export function addServiceFlag(command: Command): Command {
  return command
    .optionsGroup('The service:')
    .addOption(
      new Option('--url <url>', 'Its address. A key goes in VOLCAST_KEY.')
        .env('VOLCAST_URL')
        .default('http://127.0.0.1:8080'),
    );
}

/** Flags can change a request, but not what a service holds, so the other remedies keep the API's words. */
function forService<Trouble extends Pick<Warning, 'remedies'>>(trouble: Trouble): Trouble {
  const remedies = trouble.remedies?.filter(({ action }) =>
    ['set', 'change', 'unset', 'undo'].includes(action),
  );
  return { ...trouble, remedies };
}

export function serviceWarnings({ warnings = [] }: { warnings?: Warning[] }): Warning[] {
  return warnings.map(forService);
}

/** Gives the reply of an operation that takes no file, however long its job takes. */
export async function askService<Name extends OperationName>(
  { url }: Flags,
  name: Name,
  fields: Record<string, unknown>,
): Promise<Reply<Name>> {
  const operation = OPERATIONS[name] as AnyOperation;
  operation.check(fields);
  const query: Flags = {
    ...fields,
    ...('wait' in operation.input.properties && { wait: MOST_WAIT_SECONDS }),
  };
  const { method, path: template, body }: Route = ROUTES[name];
  const path = template.replace(/:(\w+)/g, (_, field: string) => {
    const value = query[field] as string;
    // A name such as .. would lead to another route.
    checkSymbol(value);
    query[field] = undefined;
    return encodeURIComponent(value);
  });
  const client = new Client(url as string, process.env.VOLCAST_KEY || undefined);
  for (;;) {
    const [search, json] = body ? [{}, JSON.stringify(query)] : [queryOf(query), undefined];
    const reply = await client.call<object>(method, path, search, json).catch((error: unknown) => {
      throw error instanceof Problem ? Problem.from(forService(error.toJSON())) : error;
    });
    if (!('progress' in reply && 'kind' in reply)) return reply as Reply<Name>;
  }
}

/** With `--url`, a series is named by the argument or by `--symbol`. */
export function symbolAsked(argument: string | undefined, { symbol = argument }: Flags): string {
  if (typeof symbol === 'string' && (argument ?? symbol) === symbol) return symbol;
  const detail =
    'With --url, name one series that the service holds, as in `SPY --url http://127.0.0.1:8080`.';
  throw new Problem('invalid', 'missing_value', detail);
}
