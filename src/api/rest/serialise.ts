import { createHash } from 'node:crypto';
import { pacer } from '../../service/turns.js';

export interface Serialised {
  body: string | Buffer;
  etag: string;
}

const PIECE_CHARACTERS = 65_536;

/** The text that `JSON.stringify` gives, with the items of the reply's own lists one at a time. */
function* jsonPieces(output: object): Generator<string> {
  let separator = '';
  yield '{';
  for (const [name, value] of Object.entries(output)) {
    if (value === undefined) continue;
    yield `${separator}${JSON.stringify(name)}:`;
    separator = ',';
    if (!Array.isArray(value)) {
      yield JSON.stringify(value);
      continue;
    }
    yield '[';
    for (const [at, item] of value.entries()) yield `${at > 0 ? ',' : ''}${JSON.stringify(item ?? null)}`;
    yield ']';
  }
  yield '}';
}

/** Writes a reply as JSON and hashes it. A long one is done in slices, between which other requests are served. */
export async function serialise(output: object, caller: string | undefined): Promise<Serialised> {
  const [hash, pause] = [createHash('sha256'), pacer(caller)];
  const written: Buffer[] = [];
  let text = '';
  for (const piece of jsonPieces(output)) {
    text += piece;
    if (text.length < PIECE_CHARACTERS) continue;
    written.push(Buffer.from(text));
    hash.update(written[written.length - 1]);
    text = '';
    await pause();
  }
  const etag = `"${hash.update(text).digest('hex').slice(0, 30)}"`;
  return { body: written.length > 0 ? Buffer.concat([...written, Buffer.from(text)]) : text, etag };
}
