// Flags come from the operations' schemas, so the command line has every option of the API under the same name.
import { Option, type Command } from 'commander';
import type { TObject } from 'typebox';
import { readQuery } from '../api/query.js';
import { Problem } from '../engine/problem.js';
import { quote } from '../engine/wording.js';
import { flagOf } from './output/messages.js';

export type Flags = Record<string, unknown>;

interface Field {
  type?: string | string[];
  description?: string;
  default?: string | number | boolean | number[];
  enum?: (string | null)[];
}

export function gather(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Splits the value of a flag such as `--option errors=normal`. */
export function splitPair(text: string, flag: string, example: string): [string, string] {
  const at = text.indexOf('=');
  if (at > 0) return [text.slice(0, at), text.slice(at + 1)];
  throw new Problem(
    'invalid',
    'invalid_value',
    `${flag} is ${quote(text)}. Write it as in ${flag} ${example}.`,
  );
}

function optionOf(name: string, { type, description = '', default: fallback, enum: choices }: Field): Option {
  const [kind] = [type].flat();
  if (name === 'options')
    return new Option(
      '--option <name=value>',
      "One of the model's own options; `volcast models` lists them.",
    ).argParser(gather);
  const value =
    choices?.filter((choice) => choice !== null).join('|') ??
    { array: 'a,b,...', string: 'text', boolean: 'true|false' }[kind ?? ''] ??
    'number';
  const text =
    description
      .replace('GET /v1/models', '`volcast models`')
      .replace(/objects such as \{.*\}/, 'ids with options, such as garch:errors=normal') +
    (fallback === undefined ? '' : ` (default: ${[fallback].flat().join(',')})`);
  const option = new Option(`${flagOf(name)} <${value}>`, text);
  return kind === 'array' ? option.argParser(gather) : option;
}

/** Some of a schema's fields as flags, and the function that reads them back. */
export function addFlags(
  command: Command,
  heading: string,
  schema: TObject,
  names: readonly string[],
): (flags: Flags) => Flags {
  command.optionsGroup(heading);
  for (const name of names) command.addOption(optionOf(name, schema.properties[name]));
  return (flags) => {
    const given = (name: string): string[] => [flags[name] ?? []].flat() as string[];
    const pairs = names.flatMap((name) =>
      name === 'options'
        ? given('option').map((text): [string, string] => {
            const [option, value] = splitPair(text, '--option', 'errors=normal');
            return [`options.${option}`, value];
          })
        : given(name).map((text): [string, string] => [name, text]),
    );
    return readQuery(pairs, schema);
  };
}

/** The fields of an operation that a command takes from its flags. */
export function fieldsOf(schema: TObject, ...without: string[]): string[] {
  return Object.keys(schema.properties).filter(
    (name) => !['symbol', 'wait', 'limit', 'cursor', ...without].includes(name),
  );
}

export function addExamples(command: Command, ...examples: string[]): void {
  command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}
