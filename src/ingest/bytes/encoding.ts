import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { roleOf } from '../columns/names.js';
import type { Chunks } from './chunks.js';
import { unsupportedFile } from './file-type.js';

const CODE_PAGES = [
  'windows-1252',
  'gbk',
  'windows-1251',
  'shift_jis',
  'big5',
  'euc-kr',
  'windows-1250',
  'windows-1254',
];

function namedEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    const detail = `The encoding ${quote(label)} is not known. Use utf-8, utf-16le, utf-16be, ${CODE_PAGES.join(', ')} or another WHATWG name.`;
    throw new Problem('invalid', 'unknown_encoding', detail);
  }
}

/** Digits and punctuation have a zero for their high byte. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const length = Math.min(head.length, 2048);
  const zeros = [0, 0];
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at % 2]++;
  if (zeros[1] > length / 4 && zeros[0] < length / 16) return 'utf-16le';
  return zeros[0] > length / 4 && zeros[1] < length / 16 ? 'utf-16be' : undefined;
}

/** The code page in which the most column names are known. Failing that, Chinese shows in runs of high bytes. */
function likeliestCodePage(head: Buffer): string {
  const start = head.subarray(0, 4096);
  const known = CODE_PAGES.map((page) => {
    const cells = new TextDecoder(page).decode(start).split(/[,;|\t\r\n ]/);
    return cells.filter((cell) => /[^ -~]/.test(cell) && /\p{L}{2}/u.test(cell) && roleOf(cell) !== undefined)
      .length;
  });
  if (Math.max(...known) > 0) return CODE_PAGES[known.indexOf(Math.max(...known))];
  const runs = head.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  return runs.filter((run) => run.length >= 4 && run.length % 2 === 0).length * 2 > runs.length
    ? 'gbk'
    : 'windows-1252';
}

/** A byte-order mark decides, then the user, then the bytes. */
export function detectEncoding(head: Buffer, whole: boolean, given: string | undefined): string {
  const named = given === undefined ? undefined : namedEncoding(given);
  const mark = head.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') throw unsupportedFile('UTF-32 text', 'Save it as UTF-8.');
  if (mark.startsWith('efbbbf')) return 'utf-8';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const evident = named ?? unmarkedUtf16(head);
  if (evident !== undefined) return evident;
  // The head may end within a character.
  const end = whole ? head.length : head.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0);
  return isUtf8(head.subarray(0, end)) ? 'utf-8' : likeliestCodePage(head);
}

export async function* toUtf8(chunks: Chunks, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}
