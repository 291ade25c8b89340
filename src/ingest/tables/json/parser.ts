import { Problem } from '../../../engine/problem.js';
import { quote } from '../../../engine/wording.js';
import {
  MAX_HELD_VALUES,
  MAX_JSON_DEPTH,
  MAX_LINE_BYTES,
  MEBIBYTE,
  tooLarge,
  tooManyValues,
} from '../../limits.js';

export type Json = string | number | boolean | null | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** An array or object that is still open. The outermost is the document, an array of its top-level values. */
export interface Frame {
  value: Json[] | JsonObject;
  /** In an object, the key of the member being read. */
  key: string;
  /** The number of values kept in it and below it. */
  held: number;
  /** How many of its members were taken as rows. */
  taken: number;
}

export interface JsonListener {
  /** Offers a complete member of the innermost frame. One that is taken is not kept. */
  take(value: Json, frames: Frame[]): boolean;
  /** The innermost frame is complete. True if it is used up, and need not be kept. */
  close(frames: Frame[]): boolean;
}

type Expected = 'value' | 'key' | 'colon' | 'comma';

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/y;
const WORD = /[\w.+-]+/y;
const NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/;
// Python writes NaN and Infinity, although JSON has neither.
const LITERALS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
]);
/** After this many rows, more of the same can be expected. */
const ROWS_BEFORE_RUNS = 8;

export function tooDeep(): Problem {
  return tooLarge(
    'json_too_deep',
    `The JSON is nested more than ${MAX_JSON_DEPTH} levels deep. Send the rows alone.`,
  );
}

function countLines(text: string, end: number): number {
  let lines = 0;
  for (let at = text.indexOf('\n'); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) lines++;
  return lines;
}

/** Parses JSON or NDJSON piece by piece, keeping only what its listener leaves. */
export class JsonParser {
  readonly frames: Frame[] = [{ value: [], key: '', held: 0, taken: 0 }];
  private expected: Expected = 'value';
  private text = '';
  private at = 0;
  private linesBefore = 0;
  private held = 0;
  private runTriedIn?: Frame;

  constructor(private readonly listener: JsonListener) {}

  write(piece: string, last: boolean): void {
    this.linesBefore += countLines(this.text, this.at);
    const text = (this.text = this.text.slice(this.at) + piece);
    this.at = 0;
    this.runTriedIn = undefined;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (code <= 32 || code === 0xfeff) this.at++;
      else if (!this.step(text[this.at], last)) break;
    }
    if (text.length - this.at > MAX_LINE_BYTES) throw this.tooLong();
    if (last && (this.frames.length > 1 || this.at < text.length)) {
      throw new Problem(
        'invalid',
        'invalid_json',
        'The JSON ends before it is complete. The upload was cut short: send it again.',
      );
    }
  }

  /** Reads one token. False if it may go on in the next piece. */
  private step(character: string, last: boolean): boolean {
    const { frames, expected } = this;
    const frame = frames[frames.length - 1];
    const inArray = Array.isArray(frame.value);
    if (
      frames.length > 1 &&
      character === (inArray ? ']' : '}') &&
      (expected === 'comma' || expected === (inArray ? 'value' : 'key'))
    ) {
      this.at++;
      const usedUp = this.listener.close(frames);
      frames.pop();
      this.held -= frame.held;
      if (usedUp) this.expected = frames.length > 1 ? 'comma' : 'value';
      else this.complete(frame.value, frame.held + 1);
    } else if (expected === 'comma' || expected === 'colon') {
      if (character !== (expected === 'comma' ? ',' : ':')) throw this.unexpected(`a ${expected}`);
      this.at++;
      this.expected = expected === 'comma' && !inArray ? 'key' : 'value';
    } else if (character === '"') {
      return this.readString(frame);
    } else if (expected === 'key') {
      throw this.unexpected('a name in double quotes');
    } else if (character === '{' || character === '[') {
      if (inArray && this.readRun(frame, character)) return true;
      if (frames.length > MAX_JSON_DEPTH) throw tooDeep();
      this.at++;
      frames.push({ value: character === '[' ? [] : {}, key: '', held: 0, taken: 0 });
      this.expected = character === '[' ? 'value' : 'key';
    } else if (character === ',' && frames.length === 1) {
      this.at++;
    } else {
      return this.readWord(last);
    }
    return true;
  }

  /** Hands the rest of the piece's rows to the native parser, which accepts them only if they are whole members. */
  private readRun(frame: Frame, opening: string): boolean {
    if (frame.taken < ROWS_BEFORE_RUNS || this.runTriedIn === frame) return false;
    this.runTriedIn = frame;
    const isDocument = this.frames.length === 1;
    const end = isDocument
      ? this.text.lastIndexOf('\n')
      : this.text.lastIndexOf(opening === '{' ? '},' : '],') + 1;
    if (end <= this.at || end - this.at > MAX_LINE_BYTES) return false;
    const run = this.text.slice(this.at, end);
    let rows: Json[];
    try {
      rows = JSON.parse(`[${isDocument ? run.replaceAll('\n', ',\n') : run}]`) as Json[];
    } catch {
      return false;
    }
    this.at = end;
    for (const row of rows) this.complete(row, 1);
    return true;
  }

  private readString(frame: Frame): boolean {
    STRING.lastIndex = this.at;
    if (!STRING.test(this.text)) return false;
    if (STRING.lastIndex - this.at > MAX_LINE_BYTES) throw this.tooLong();
    let value: string;
    try {
      value = JSON.parse(this.text.slice(this.at, STRING.lastIndex)) as string;
    } catch {
      throw this.unexpected('a string on one line, with valid escapes,');
    }
    this.at = STRING.lastIndex;
    if (this.expected === 'key') [frame.key, this.expected] = [value, 'colon'];
    else this.complete(value, 1);
    return true;
  }

  private readWord(last: boolean): boolean {
    WORD.lastIndex = this.at;
    const word = WORD.exec(this.text)?.[0] ?? '';
    if (!last && this.at + word.length === this.text.length) return false;
    const value = NUMBER.test(word) ? Number(word) : LITERALS.get(word);
    if (value === undefined || this.frames.length === 1)
      throw this.unexpected(this.frames.length === 1 ? 'an object' : 'a value');
    this.at += word.length;
    this.complete(value, 1);
    return true;
  }

  private complete(value: Json, size: number): void {
    const frame = this.frames[this.frames.length - 1];
    this.expected = this.frames.length > 1 ? 'comma' : 'value';
    if (this.listener.take(value, this.frames)) {
      frame.taken++;
      return;
    }
    if (Array.isArray(frame.value)) frame.value.push(value);
    else if (frame.key !== '__proto__') frame.value[frame.key] = value;
    // An array or object costs the memory of many numbers.
    const cost = typeof value === 'object' && value !== null ? size + 4 : size;
    frame.held += cost;
    this.held += cost;
    if (this.held > MAX_HELD_VALUES) throw tooManyValues('Outside its rows, the JSON has');
  }

  private get line(): number {
    return this.linesBefore + countLines(this.text, this.at) + 1;
  }

  private tooLong(): Problem {
    return tooLarge(
      'line_too_long',
      `Line ${this.line} has a value longer than ${MAX_LINE_BYTES / MEBIBYTE} MB. Leave it out.`,
    );
  }

  private unexpected(wanted: string): Problem {
    const found = quote(this.text.slice(this.at, this.at + 24));
    return new Problem(
      'invalid',
      'invalid_json',
      `Line ${this.line} is not valid JSON: ${wanted} should stand at ${found}. Correct it.`,
    );
  }
}
