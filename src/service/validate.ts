import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import type { Static, TObject } from 'typebox';
import { Problem } from '../engine/problem.js';
import { advise, optionName } from '../engine/remedy.js';
import { count, quote, suggestName } from '../engine/wording.js';

interface Described {
  description?: string;
  properties?: Record<string, Described>;
  items?: Described;
}

const NOUNS: Record<string, string> = {
  integer: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  null: 'null',
};
const COMPARISONS: Record<string, string> = { '<=': 'at most', '>=': 'at least', '<': 'below', '>': 'above' };

let ajv: Ajv | undefined;

function stepsOf({ instancePath }: ErrorObject): string[] {
  return instancePath.split('/').slice(1);
}

/** The description of the innermost field on the path that has one. It serves as the remedy. */
function remedyOf(schema: Described, steps: readonly string[]): string {
  let [remedy, field]: [string, Described | undefined] = ['', schema];
  for (const step of steps) {
    field = field?.items ?? field?.properties?.[step];
    if (field?.description) remedy = ` ${field.description}`;
  }
  return remedy;
}

function requirement({ keyword, params, message }: ErrorObject): string {
  const { type, comparison, limit } = params as {
    type: string | string[];
    comparison: string;
    limit: number;
  };
  if (keyword === 'type')
    return `must be ${[type]
      .flat()
      .map((each) => NOUNS[each])
      .join(' or ')}`;
  if (comparison) return `must be ${COMPARISONS[comparison]} ${limit}`;
  if (keyword === 'maxItems') return `may hold at most ${count(limit, 'value')}`;
  if (keyword === 'minItems') return `must hold at least ${count(limit, 'value')}`;
  if (keyword === 'minLength')
    return limit === 1 ? 'must not be empty' : `must have at least ${count(limit, 'character')}`;
  if (keyword === 'maxLength') return `may have at most ${count(limit, 'character')}`;
  if (keyword === 'maxProperties') return `may have at most ${count(limit, 'field')}`;
  return message ?? 'is not valid';
}

function explain(schema: Described, error: ErrorObject): Problem {
  const steps = stepsOf(error);
  const path = steps.filter((step) => !/^\d+$/.test(step)).join('.');
  const within = path === '' ? '' : ` in ${path}`;
  const params = error.params as {
    additionalProperty: string;
    missingProperty: string;
    allowedValues: unknown[];
  };
  if (error.keyword === 'additionalProperties') {
    const known = Object.keys((error.parentSchema as Described).properties ?? {});
    const typed = params.additionalProperty;
    return new Problem(
      'invalid',
      'unknown_field',
      `There is no field or option ${quote(typed)}${within}. ${suggestName(typed, known)}`,
    );
  }
  if (error.keyword === 'required') {
    const remedy = remedyOf(schema, [...steps, params.missingProperty]);
    return new Problem(
      'invalid',
      'missing_value',
      `${params.missingProperty} is required${within}.${remedy}`,
    );
  }
  const subject = advise`${path ? optionName(path) : 'The request'} ${/^\d+$/.test(steps.at(-1) ?? '') ? 'holds' : 'is'} ${quote(error.data)}`;
  if (error.keyword === 'enum') {
    const choices = params.allowedValues.filter((value) => typeof value === 'string');
    return new Problem(
      'invalid',
      'invalid_value',
      advise`${subject}. ${suggestName(quote(error.data).replaceAll('"', ''), choices)}`,
    );
  }
  return new Problem(
    'invalid',
    'invalid_value',
    advise`${subject}, but ${requirement(error)}.${remedyOf(schema, steps)}`,
  );
}

/** A check of inputs against a schema, compiled on first use so that start-up pays for none. */
export function validator<Schema extends TObject>(schema: Schema): (input: unknown) => Static<Schema> {
  let validate: ValidateFunction | undefined;
  return (input) => {
    ajv ??= new Ajv({
      verbose: true,
      allowUnionTypes: true,
      strictSchema: false,
      validateSchema: false,
      meta: false,
      ownProperties: true,
      // Optimising the generated code takes longer than it ever saves.
      code: { optimize: false },
    });
    validate ??= ajv.compile(schema);
    if (validate(input)) return input as Static<Schema>;
    // Of a choice between shapes, the deepest error is the one in the shape that was meant.
    const [deepest] = (validate.errors ?? []).toSorted(
      (a, b) =>
        stepsOf(b).length - stepsOf(a).length || Number(a.keyword === 'type') - Number(b.keyword === 'type'),
    );
    throw explain(schema, deepest);
  };
}
