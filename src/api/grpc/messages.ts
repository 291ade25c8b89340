// From protobuf messages to an operation's input and upload.
import { isDeepStrictEqual } from 'node:util';
import type { TObject } from 'typebox';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import type { Spool, Upload } from '../../jobs/upload.js';
import type { Price } from './generated/volcast/v1/prices.js';
import type { Day } from './generated/volcast/v1/realized.js';
import { fromMessage } from './shapes.js';

type Fields = Record<string, unknown>;

/** The fields of a message that carry data, not options. */
interface Payload {
  prices?: Price[];
  packed?: Buffer;
  file?: Buffer;
  days?: Day[];
  reset?: string[];
}

const PAIR_BYTES = 16;

const CARRIERS = ['prices', 'packed', 'file', 'days', 'reset'];

/** Parts the fields that only gRPC has from those of the schema, which may use the same names. */
function split(message: object, { properties }: TObject): [carried: Payload, fields: Fields] {
  const [carried, fields]: Fields[] = [{}, {}];
  for (const [name, value] of Object.entries(message))
    (CARRIERS.includes(name) && !(name in properties) ? carried : fields)[name] = value;
  return [carried, fields];
}

/** The input that a REST client would have sent. `reset` stands for its nulls. */
export function inputOf(message: object, schema: TObject): Fields {
  const [{ reset = [] }, fields] = split(message, schema);
  let input = fromMessage(fields, schema) as Fields;
  for (const path of reset) {
    const inner = /^readOptions\.(.*)$/s.exec(path)?.[1];
    input =
      inner === undefined
        ? { ...input, [path]: null }
        : { ...input, readOptions: { ...(input.readOptions as Fields), [inner]: null } };
  }
  return input;
}

function packPrices(prices: readonly Price[]): Buffer {
  const pairs = Buffer.allocUnsafe(PAIR_BYTES * prices.length);
  prices.forEach(({ time, price }, row) => {
    pairs.writeDoubleLE(time, PAIR_BYTES * row);
    pairs.writeDoubleLE(price, PAIR_BYTES * row + 8);
  });
  return pairs;
}

/** JSON would turn NaN into null, which reads as unknown; as text it is refused with its row. */
function daysAsJson(days: readonly Day[]): Buffer {
  const rows = days.map(({ status: _status, ...day }) => day);
  return Buffer.from(
    JSON.stringify({ days: rows }, (_name, value: unknown) =>
      typeof value === 'number' && !Number.isFinite(value) ? String(value) : value,
    ),
  );
}

function piecesOf({ prices = [], packed, file, days = [] }: Payload): { form: string; bytes: Buffer }[] {
  if (packed && packed.length % PAIR_BYTES !== 0) {
    throw new Problem(
      'invalid',
      'invalid_packed',
      `packed has ${packed.length} bytes. Send whole pairs of little-endian doubles, ${PAIR_BYTES} bytes each.`,
    );
  }
  return [
    ...(prices.length > 0 ? [{ form: 'prices', bytes: packPrices(prices) }] : []),
    ...(packed?.length ? [{ form: 'prices', bytes: packed }] : []),
    ...(file?.length ? [{ form: 'file', bytes: file }] : []),
    ...(days.length > 0 ? [{ form: 'days', bytes: daysAsJson(days) }] : []),
  ];
}

/** Later messages may repeat the options of the first, but one batch has one set of them. */
function checkSameOptions(first: Fields, later: Fields): void {
  for (const [name, value] of Object.entries(later)) {
    if (value === '' || isDeepStrictEqual(value, first[name])) continue;
    const detail = `${name} is ${quote(first[name])} in the first message and ${quote(value)} in a later one. A stream is one batch: open another for this.`;
    throw new Problem('invalid', 'mixed_stream', detail);
  }
}

/** Gathers the messages of one call into its input and its upload. */
export async function collect(
  messages: AsyncIterable<object>,
  schema: TObject,
  spool: Spool,
): Promise<{ input: Fields; upload: Upload; hasUpload: boolean }> {
  let input: Fields | undefined;
  let firstForm: string | undefined;
  for await (const message of messages) {
    if (input) checkSameOptions(input, inputOf(message, schema));
    input ??= inputOf(message, schema);
    for (const { form, bytes } of piecesOf(split(message, schema)[0])) {
      if ((firstForm ??= form) !== form)
        throw new Problem('invalid', 'mixed_stream', `One call cannot send both ${firstForm} and ${form}.`);
      await spool.write(bytes);
    }
  }
  return {
    input: input ?? {},
    upload: await spool.finish(firstForm === 'prices' ? 'pairs' : 'file'),
    hasUpload: firstForm !== undefined,
  };
}
