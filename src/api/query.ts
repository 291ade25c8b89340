import type { TObject } from 'typebox';
import { Problem } from '../engine/problem.js';
import { quote } from '../engine/wording.js';

interface Field {
  type?: string | string[];
  items?: Field;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+ -]?\d+)?$/i;
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['', true],
  ['false', false],
  ['0', false],
]);

/** Text that is not of the field's type stays text, for the schema to refuse by name. */
function scalarOf(text: string, field: Field): unknown {
  const [type] = [field.type].flat();
  if (type === 'boolean') return BOOLEANS.get(text.toLowerCase()) ?? text;
  if ((type === 'number' || type === 'integer') && NUMBER.test(text.trim()))
    return Number(text.trim().replace(' ', '+'));
  return text;
}

/** Reads named texts, as of a query string, into an operation's input: lists are comma-separated, and `options.x` nests. */
export function readQuery(
  query: Iterable<readonly [string, string]>,
  schema: TObject,
): Record<string, unknown> {
  const fields = new Map(Object.entries(schema.properties as Record<string, Field>));
  const input = new Map<string, unknown>();
  const options = new Map<string, string>();
  for (const [name, text] of query) {
    const field = fields.get(name) ?? {};
    const option = fields.has('options') ? /^options(?:\.(.*)|\[(.*)\])$/s.exec(name) : null;
    if (field.items) {
      const { items } = field;
      input.set(name, [
        ...((input.get(name) as unknown[] | undefined) ?? []),
        ...text.split(',').map((each) => scalarOf(each.trim(), items)),
      ]);
    } else if (option ? options.has(option[1] ?? option[2]) : input.has(name)) {
      throw new Problem('invalid', 'repeated_option', `${quote(name)} is given more than once. Keep one.`);
    } else if (option) {
      options.set(option[1] ?? option[2], text);
    } else {
      input.set(name, scalarOf(text, field));
    }
  }
  if (options.size > 0 && !input.has('options')) input.set('options', Object.fromEntries(options));
  return Object.fromEntries(input);
}
