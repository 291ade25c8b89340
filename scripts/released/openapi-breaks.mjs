// What would break a client that was written against an earlier OpenAPI document.
import { isDeepStrictEqual } from 'node:util';

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];

const lacking = (values, among) => values.filter((value) => !among.includes(value));

/** The types of `narrow` that `wide` does not allow. */
function typesBeyond(narrow, wide) {
  if (!wide.type) return [];
  const allowed = [wide.type].flat().flatMap((type) => (type === 'number' ? [type, 'integer'] : type));
  return lacking([narrow.type ?? 'anything'].flat(), allowed);
}

/** A request must accept all that it did, and mean the same by what is left out. */
function* tightenings(was, is) {
  for (const type of typesBeyond(was, is)) yield `refuses ${type}`;
  if (is.enum) for (const value of lacking(was.enum ?? ['other values'], is.enum)) yield `refuses ${value}`;
  for (const bound of LOWER_BOUNDS) if (is[bound] > (was[bound] ?? -Infinity)) yield `has a higher ${bound}`;
  for (const bound of UPPER_BOUNDS) if (is[bound] < (was[bound] ?? Infinity)) yield `has a lower ${bound}`;
  for (const rule of ['pattern', 'format', 'const', 'multipleOf', 'uniqueItems'])
    if (rule in is && is[rule] !== was[rule]) yield `has a new ${rule}`;
  for (const name of lacking(is.required ?? [], was.required ?? [])) yield `requires ${name}`;
  if (is.additionalProperties === false && was.additionalProperties !== false) yield 'refuses other fields';
  if ('default' in was && !isDeepStrictEqual(was.default, is.default)) yield 'has another default';
}

/** A reply must hold all that it did. It may gain fields, and values of an enumeration. */
function* losses(was, is) {
  for (const type of typesBeyond(is, was)) yield `may be ${type}`;
  for (const name of lacking(was.required ?? [], is.required ?? [])) yield `may lack ${name}`;
  if (is.enum) for (const value of lacking(was.enum ?? [], is.enum)) yield `is never ${value}`;
}

function* schemaBreaks(was, is, path, check) {
  if (!is) return yield `${path} is gone`;
  if (was.anyOf || is.anyOf) {
    const fits = (old, form) => schemaBreaks(old, form, path, check).next().done;
    const [olds, forms] = [was.anyOf ?? [was], is.anyOf ?? [is]];
    const holds =
      check === tightenings
        ? olds.every((old) => forms.some((form) => fits(old, form)))
        : forms.every((form) => olds.some((old) => fits(old, form)));
    if (!holds) yield `${path} has changed its forms`;
    return;
  }
  for (const fault of check(was, is)) yield `${path} ${fault}`;
  for (const [name, field] of Object.entries(was.properties ?? {}))
    yield* schemaBreaks(field, is.properties?.[name], `${path}.${name}`, check);
  for (const part of ['items', 'additionalProperties', 'propertyNames'])
    if (typeof (was[part] ?? is[part]) === 'object')
      yield* schemaBreaks(was[part] ?? {}, is[part] ?? {}, `${path}[]`, check);
}

function* contentBreaks(was, is, path, check) {
  if (was && !is) return yield `${path} is gone`;
  for (const [type, { schema }] of Object.entries(was?.content ?? {}))
    yield* schemaBreaks(
      schema,
      is.content?.[type]?.schema,
      type.includes('json') ? path : `${path} as ${type}`,
      check,
    );
}

/** The parameters as the schema of one object. */
const parametersOf = ({ parameters = [] }) => ({
  properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
  required: parameters.filter(({ required }) => required).map(({ name }) => name),
});

function* operationBreaks(was, is) {
  const name = was.operationId;
  if (is?.operationId !== name) return yield `${name} is gone`;
  yield* schemaBreaks(parametersOf(was), parametersOf(is), `${name} parameters`, tightenings);
  yield* contentBreaks(was.requestBody, is.requestBody, `${name} body`, tightenings);
  if (is.requestBody?.required && !was.requestBody?.required) yield `${name} requires a body`;
  for (const [status, reply] of Object.entries(was.responses))
    yield* contentBreaks(reply, is.responses[status], `${name} reply ${status}`, losses);
}

export function openApiBreaks(released, present) {
  return Object.entries(released.paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, was]) => [
      ...operationBreaks(was, present.paths[path]?.[method]),
    ]),
  );
}
