// Where a message differs from the JSON of the same schema: protobuf has no list of lists, and no unset list or map.

/** The parts of a JSON schema that matter here. */
interface Shape {
  type?: string | string[];
  properties?: Record<string, Shape>;
  required?: readonly string[];
  items?: Shape;
  minItems?: number;
  additionalProperties?: Shape | boolean;
  patternProperties?: Record<string, Shape>;
}

const isMatrix = (shape?: Shape): boolean => shape?.items?.items?.type === 'number';

/** The shape of a map's values, where it travels as a protobuf map and not as a Struct. */
function mapValues({ patternProperties = {}, additionalProperties }: Shape = {}): Shape | undefined {
  const values = Object.values(patternProperties).at(0) ?? additionalProperties;
  if (typeof values !== 'object' || typeof values.type !== 'string') return undefined;
  return values.properties || !/array|object/.test(values.type) ? values : undefined;
}

const fieldOf = (shape: Shape | undefined, name: string): Shape | undefined =>
  shape?.properties?.[name] ?? mapValues(shape);

/** An empty list or map was left out, unless the schema requires the field and lets it be empty. */
function isUnset(value: unknown, name: string, parent?: Shape): boolean {
  if (value === undefined) return true;
  const shape = fieldOf(parent, name);
  const isEmpty = Array.isArray(value)
    ? value.length === 0
    : mapValues(shape) && Object.keys(value ?? {}).length === 0;
  return Boolean(isEmpty) && !(parent?.required?.includes(name) && !shape?.minItems);
}

export function fromMessage(value: unknown, shape?: Shape): unknown {
  if (Array.isArray(value))
    return value.map((each: { values: number[] }) =>
      isMatrix(shape) ? each.values : fromMessage(each, shape?.items),
    );
  if (typeof value !== 'object' || value === null) return value;
  const given = Object.entries(value).filter(([name, each]) => !isUnset(each, name, shape));
  return Object.fromEntries(given.map(([name, each]) => [name, fromMessage(each, fieldOf(shape, name))]));
}

const matrixHolders = new WeakMap<Shape, boolean>();

function holdsMatrix(shape: Shape | undefined): shape is Shape {
  if (!shape) return false;
  if (!matrixHolders.has(shape)) {
    const inner = [shape.items, mapValues(shape), ...Object.values(shape.properties ?? {})];
    matrixHolders.set(shape, isMatrix(shape) || inner.some(holdsMatrix));
  }
  return matrixHolders.get(shape) === true;
}

/** Wraps each row of a matrix in a message. A reply without matrices is not copied. */
export function toMessage(value: unknown, shape?: Shape): unknown {
  if (typeof value !== 'object' || value === null || !holdsMatrix(shape)) return value;
  if (Array.isArray(value))
    return value.map((each: unknown) => (isMatrix(shape) ? { values: each } : toMessage(each, shape.items)));
  return Object.fromEntries(
    Object.entries(value).map(([name, each]) => [name, toMessage(each, fieldOf(shape, name))]),
  );
}
