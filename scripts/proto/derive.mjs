// Derives the proto from the operations' schemas. The committed files pin every field's number and every message's name.
// What is released also keeps its type and its comment, and is only checked.
import { commentOf, importsOf, parse, print, valueType } from './files.mjs';
import { classify, describe, isNullable, shapeOf } from './schemas.mjs';

/** Released fields that carry an upload, and so have no schema. */
const UPLOADS = /^(AddPricesRequest\.(prices|packed)|PutRealizedRequest\.days|Price\.\w+)$/;
const FILE = {
  bytes: true,
  description: 'A file that the REST route reads as its body, or in a stream its next bytes.',
};
const RESET = {
  type: 'array',
  items: { type: 'string' },
  description: 'The fields to reset, as null does over REST.',
};
const PENDING = 'Set, in place of all else, when the result did not come within `wait`.';
const MATRIX_ROW = {
  title: 'MatrixRow',
  type: 'object',
  properties: { values: { type: 'array', items: { type: 'number' } } },
};

const capitalised = (name) => name[0].toUpperCase() + name.slice(1);
const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const singular = (name) => name.replace(/(?<!ser)ies$/, 'y').replace(/(?<!ie|[isu])s$/, '');
const loosely = (type) => type.replace('optional ', '').replace(/u?int\d+/, 'int');

class Derivation {
  faults = new Set();
  /** The messages, and as `Message.field` the fields, that some schema has led to. */
  reached = new Set();
  /** `{shape, name, usedAs}` for each use of a message, so that a new field of a known shape can share it. */
  uses = [];
  /** The first pass only follows what exists, to learn every shape before the second adds anything. */
  adding = false;

  constructor(proto, released) {
    Object.assign(this, { proto, released });
  }

  dependsOn(file, other) {
    return importsOf(this.proto, file).some((next) => next === other || this.dependsOn(next, other));
  }

  /** The name of a message for an object that has none: one of the same shape, else the first of `names` that is free. */
  nameFor(shape, { file, usedAs, names }) {
    const { messages } = this.proto;
    const alike = this.uses.filter(
      (use) =>
        use.shape === shape && use.usedAs !== 'request' && !this.dependsOn(messages.get(use.name).file, file),
    );
    const twin = alike.find((use) => use.usedAs === usedAs) ?? alike[0];
    return (
      (usedAs !== 'request' && shape !== '{}' && twin?.name) ||
      (names.find((name) => !messages.has(name)) ?? names.at(-1))
    );
  }

  /** Brings an object's message up to date, and gives its name. `place.current` is the name that it has so far. */
  message(schema, place) {
    const { messages } = this.proto;
    const { properties, required, title } = classify(schema, place.inRequest);
    const shape = shapeOf(schema);
    let name = place.isReleased ? place.current : (title ?? place.current);
    if (!messages.has(name)) {
      if (!this.adding) return undefined;
      name = title ?? this.nameFor(shape, place);
      const file = schema === MATRIX_ROW ? 'common.proto' : place.file;
      if (!messages.has(name)) messages.set(name, { name, file, comment: '', fields: new Map() });
    }
    this.reached.add(name);
    this.uses.push({ shape, name, usedAs: place.usedAs });
    for (const [key, field] of Object.entries({ ...properties, ...place.extras }))
      this.field(messages.get(name), key, field, place.inRequest, required.includes(key));
    return name;
  }

  /** A new scalar is always `optional`, so that a value that is left out or null never reads as zero. */
  typeOf(schema, place) {
    if (schema.bytes) return 'bytes';
    const { kind, type, values } = classify(schema, place.inRequest);
    if (kind === 'message') return this.message(schema, place);
    if (!values) return kind === 'scalar' ? `optional ${type}` : type;
    const inner = classify(values, place.inRequest);
    let element = 'google.protobuf.Value';
    if (values.items?.type === 'number') element = this.message(MATRIX_ROW, place);
    else if (!inner.values && !isNullable(values))
      element = this.typeOf(values, place)?.replace('optional ', '');
    return kind === 'list' ? `repeated ${element}` : `map<string, ${element}>`;
  }

  /** A whole number keeps the width that released fields of its name have, such as `horizon` and `seed`. */
  withUsualWidth(type, name) {
    const namesakes = [...this.released.messages.values()].map(({ fields }) => fields.get(name)?.type);
    return type.replace(/\bint64/, (width) => /\bu?int\d+/.exec(namesakes.join())?.[0] ?? width);
  }

  field(message, key, schema, inRequest, isRequired) {
    const name = snakeCase(key);
    const [path, field] = [`${message.name}.${name}`, message.fields.get(name)];
    const isReleased = this.released.messages.get(message.name)?.fields.has(name) && field;
    const stems = [
      message.name.replace(/^(Get|Put|List|Create|Add)(?=[A-Z])|(Request|Response)$/g, ''),
      message.name,
    ];
    const names = stems.map((stem) => stem + capitalised(singular(key)));
    const current = field && valueType(field.type);
    const type = this.typeOf(schema, {
      current,
      isReleased,
      inRequest,
      file: message.file,
      usedAs: key,
      names,
    });
    if (!this.adding) return;

    if (isReleased || this.reached.has(path)) {
      const needsPresence = type.startsWith('optional') && (isNullable(schema) || (inRequest && !isRequired));
      if (loosely(type) !== loosely(field.type) || (needsPresence && !field.type.startsWith('optional')))
        this.faults.add(`${path} is ${field.type}, but a schema needs ${type}.`);
    } else {
      const number =
        field?.number ?? Math.max(0, ...[...message.fields.values()].map((each) => each.number)) + 1;
      const comment = commentOf(describe(schema));
      message.fields.set(name, { name, number, comment, type: this.withUsualWidth(type, name) });
    }
    this.reached.add(path);
  }

  /** A server stream names the `operation` whose messages it uses. */
  rpc({ name: key, tag, summary, input, output, body, job, operation }) {
    const { rpcs, messages } = this.proto;
    const name = capitalised(key);
    const isReleased = this.released.rpcs.has(name);
    const known = rpcs.get(name) ?? (operation && rpcs.get(capitalised(operation)));
    const sibling = [...rpcs.values()].find((each) => each.tag === tag);
    const file = messages.get(sibling?.request)?.file ?? `${tag.toLowerCase().replace(/\W+/g, '_')}.proto`;
    const request = this.message(input, {
      current: known?.request,
      isReleased,
      inRequest: true,
      file,
      usedAs: 'request',
      names: [`${name}Request`],
      extras: {
        ...(body?.includes('file') && { file: FILE }),
        ...(Object.values(input.properties).some(isNullable) && { reset: RESET }),
      },
    });
    const reply = this.message(output, {
      current: known?.reply,
      isReleased,
      file,
      usedAs: 'reply',
      names: [`${name}Response`],
      extras: job && { job: { ...job, description: PENDING } },
    });
    if (isReleased) return void Object.assign(known, { tag });
    if (!this.adding) return;
    const [takes, gives] = [body === 'file', operation].map((isStream) => (isStream ? 'stream ' : ''));
    rpcs.set(name, { name, tag, comment: commentOf(`${summary}.`), takes, request, gives, reply });
  }

  /** Drops what no schema leads to any more. If it is released, that is a fault. */
  prune() {
    const { messages, rpcs } = this.proto;
    for (const [name, { tag }] of rpcs) {
      if (!tag && this.released.rpcs.has(name)) this.faults.add(`${name} is released, but has no operation.`);
      if (!tag) rpcs.delete(name);
    }
    for (const [name, { fields }] of messages) {
      const released = this.released.messages.get(name);
      if (!released && !this.reached.has(name)) messages.delete(name);
      for (const field of fields.keys()) {
        const path = `${name}.${field}`;
        if (this.reached.has(path) || UPLOADS.test(path)) continue;
        if (released?.fields.has(field)) this.faults.add(`${path} is released, but is in no schema.`);
        else fields.delete(field);
      }
    }
  }
}

/** The texts of the .proto files for these RPCs, from the present texts and the released ones, each by file name. */
export function deriveProto(rpcs, present, released) {
  const derivation = new Derivation(parse(present), parse(released));
  for (const adding of [false, true]) {
    derivation.adding = adding;
    for (const rpc of rpcs) derivation.rpc(rpc);
  }
  derivation.prune();
  if (derivation.faults.size > 0) {
    const remedy =
      'A released field must stay as it is. To part two objects that share a message, give one a `title`.';
    throw new Error([...derivation.faults, remedy].join('\n'));
  }
  return print(derivation.proto);
}
