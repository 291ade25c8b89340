// What a JSON schema is, in the terms of protobuf.

const SCALARS = { string: 'string', boolean: 'bool', number: 'double' };

const variantsOf = (schema) => schema.anyOf?.flatMap(variantsOf) ?? [schema];
const typesOf = (schema) =>
  variantsOf(schema).flatMap((each) => each.type ?? each.enum?.map((value) => typeof value) ?? 'any');

export const isNullable = (schema) => typesOf(schema).includes('null');

/**
 * `{kind}`, which is `scalar` (with a `type`), `message` (with `properties`), `list` or `map` (with the schema of
 * their `values`), or `json` for what protobuf has no type for. Of several forms, a request takes the full one.
 */
export function classify(schema, inRequest) {
  const variants = variantsOf(schema).filter(({ type }) => type !== 'null');
  const [type, other] = new Set(typesOf(schema).filter((each) => each !== 'null'));
  const objects = variants.filter(({ properties }) => properties);
  if (objects.length > 0 && (inRequest || !other)) {
    const properties = Object.assign({}, ...objects.map((each) => each.properties));
    const required = Object.keys(properties).filter((name) =>
      objects.every((each) => each.required?.includes(name)),
    );
    return { kind: 'message', properties, required, title: schema.title ?? objects[0].title };
  }
  const [{ items, additionalProperties, patternProperties = {}, minimum = 0, maximum = Infinity }] = variants;
  if (other || type === 'any') return { kind: 'json', type: 'google.protobuf.Value' };
  if (type === 'array') return { kind: 'list', values: items };
  if (type === 'object') {
    const values = Object.values(patternProperties)[0] ?? additionalProperties;
    const isPlain =
      typeof values?.type === 'string' && (values.properties || !/array|object/.test(values.type));
    return isPlain ? { kind: 'map', values } : { kind: 'json', type: 'google.protobuf.Struct' };
  }
  const isSmall = minimum >= -(2 ** 31) && maximum < 2 ** 31;
  return { kind: 'scalar', type: SCALARS[type] ?? (isSmall ? 'int32' : 'int64') };
}

/** Equal for objects with the same fields and types, whatever their descriptions and bounds. */
export function shapeOf(schema) {
  const { kind, type, properties, values } = classify(schema, true);
  if (properties)
    return `{${Object.entries(properties).map(([name, field]) => `${name}:${shapeOf(field)}`)}}`;
  return values ? `${kind}<${shapeOf(values)}>` : type;
}

/** A field's description, with its choices and its default. */
export function describe(schema) {
  const choices = (schema.items ?? schema).enum?.filter((value) => value !== null);
  const usual = schema.default === undefined ? '' : `By default ${[schema.default].flat().join(', ')}.`;
  return [schema.description?.replace(/\.?$/, '.'), choices && `One of ${choices.join(', ')}.`, usual]
    .filter(Boolean)
    .join(' ');
}
