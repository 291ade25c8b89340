// From an HTTP request to an operation's input.
import type { IncomingMessage } from 'node:http';
import type { FastifyRequest } from 'fastify';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { MAX_UNPACKED_BYTES } from '../../ingest/limits.js';
import { Spool, uploadTooLarge, type Upload } from '../../jobs/upload.js';
import type { AnyOperation } from '../../service/operation.js';
import { readQuery } from '../query.js';
import type { Route } from './routes.js';

/** Deeper than any request, and shallow enough for recursive code. */
const MOST_JSON_DEPTH = 16;

function queryOf({ url }: FastifyRequest): URLSearchParams {
  return new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '');
}

/** The query's options for the operation. Where there is a table, `format` is for REST alone. */
function optionsOf(request: FastifyRequest, operation: AnyOperation): URLSearchParams {
  const query = queryOf(request);
  if (operation.table) query.delete('format');
  return query;
}

/** Whether a table is asked for: by `format`, which a link can carry, or else by Accept. */
export function wantsCsv(request: FastifyRequest): boolean {
  const formats = request.url.includes('format') ? queryOf(request).getAll('format') : [];
  if (formats.length > 0) {
    const format = formats.join();
    if (format === 'csv' || format === 'json') return format === 'csv';
    throw new Problem('invalid', 'invalid_value', `format is ${quote(format)}. Choose from csv, json.`);
  }
  const { accept = '' } = request.headers;
  if (!accept.includes('text/csv')) return false;
  const weightOf = (type: string): number => {
    const entry = accept.split(',').find((each) => each.trim().startsWith(type));
    return entry === undefined ? 0 : Number(/;\s*q=([\d.]+)/.exec(entry)?.[1] ?? 1);
  };
  return weightOf('text/csv') > 0 && weightOf('text/csv') >= weightOf('application/json');
}

function withPath(request: FastifyRequest, fields: object): object {
  const inPath = request.params as Record<string, string>;
  for (const [name, value] of Object.entries(inPath)) {
    if (Object.hasOwn(fields, name) && (fields as Record<string, unknown>)[name] !== value) {
      const remedy = name === 'symbol' ? ' To take another symbol from a file of many, use fileSymbol.' : '';
      throw new Problem(
        'invalid',
        'unknown_field',
        `${name} is ${quote(value)} in the path, so leave it out elsewhere.${remedy}`,
      );
    }
  }
  return { ...fields, ...inPath };
}

export function inputFromQuery(request: FastifyRequest, operation: AnyOperation): unknown {
  return operation.check(withPath(request, readQuery(optionsOf(request, operation), operation.input)));
}

/** The stream is left open on a refusal, so that the client can still be told. */
async function receive(
  body: IncomingMessage,
  mostBytes: number,
  take: (bytes: Buffer) => Promise<void> | void,
): Promise<void> {
  if (Number(body.headers['content-length']) > mostBytes) throw uploadTooLarge(mostBytes);
  let size = 0;
  try {
    for await (const bytes of body.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((size += bytes.length) > mostBytes) throw uploadTooLarge(mostBytes);
      await take(bytes);
    }
  } catch (error) {
    body.resume();
    throw body.destroyed && !body.complete
      ? new Problem('invalid', 'body_incomplete', 'The body broke off, so nothing of it was stored.')
      : error;
  }
}

function isTooDeep(value: unknown, room: number): boolean {
  return (
    typeof value === 'object' &&
    value !== null &&
    (room === 0 || Object.values(value).some((each) => isTooDeep(each, room - 1)))
  );
}

/** The content decides, not Content-Type, which curl sets to a form's. An empty body has no fields. */
function fieldsOf(text: string): object {
  const refuse = (cause: string): Problem =>
    new Problem('invalid', 'invalid_json', `The body must be a JSON object, but ${cause}.`);
  let fields: unknown;
  try {
    fields = JSON.parse(text || '{}');
  } catch (error) {
    throw refuse(`it does not parse: ${(error as Error).message}`);
  }
  if (isTooDeep(fields, MOST_JSON_DEPTH)) throw refuse(`it is nested more than ${MOST_JSON_DEPTH} deep`);
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields))
    throw refuse(`it is ${quote(fields)}`);
  return fields;
}

/** One JSON object holds fields. A list of objects, or one to a line, is a file of rows. */
function holdsFields(text: string): boolean {
  return text === '' || (text.startsWith('{') && !/\}[ \t\r]*\n\s*\{/.test(text));
}

/** The input of a route whose body holds its fields or, where the route allows that, is a small file. */
export async function readBody(
  request: FastifyRequest,
  operation: AnyOperation,
  { body, megabytes = 1 }: Route,
): Promise<{ input: unknown; upload?: Upload }> {
  const pieces: Buffer[] = [];
  await receive(request.raw, megabytes * 2 ** 20, (piece) => void pieces.push(piece));
  const bytes = Buffer.concat(pieces);
  const text = new TextDecoder().decode(bytes).trim();
  if (body !== 'fields' && !holdsFields(text))
    return { input: inputFromQuery(request, operation), upload: { layout: 'file', bytes } };

  // A file's options are in the query, so a route that takes both kinds of body reads them there for both.
  const [query, fields] = [optionsOf(request, operation), fieldsOf(text)];
  const stray = [...query.keys()].find((name) => body === 'fields' || Object.hasOwn(fields, name));
  if (stray !== undefined) {
    const detail =
      body === 'fields'
        ? `This route has no query option ${quote(stray)}. Send its fields as a JSON body.`
        : `${quote(stray)} is both in the query and in the body. Give it once.`;
    throw new Problem('invalid', 'unknown_field', detail);
  }
  return { input: operation.check(withPath(request, { ...readQuery(query, operation.input), ...fields })) };
}

/** Receives a file, lends it to `use`, and clears it away. */
export async function withUpload<Result>(
  request: FastifyRequest,
  use: (upload: Upload) => Promise<Result>,
): Promise<Result> {
  const encoding = request.headers['content-encoding'] ?? 'identity';
  if (!/^(identity|(x-)?gzip)$/i.test(encoding)) {
    throw new Problem(
      'unsupported',
      'unsupported_encoding',
      `Content-Encoding ${quote(encoding)} is not read. Send the body plain, or packed with gzip.`,
    );
  }
  const spool = new Spool(MAX_UNPACKED_BYTES);
  try {
    await receive(request.raw, MAX_UNPACKED_BYTES, (bytes) => spool.write(bytes));
    return await use(await spool.finish('file'));
  } finally {
    await spool.discard();
  }
}

/** Bodies are read by their content, so the header must not let Fastify refuse or parse one. */
export function ignoreContentType({ headers }: FastifyRequest): void {
  const type = headers['content-type'];
  if (type === undefined) return;
  if (/^multipart\//i.test(type)) {
    const detail =
      'The body is a form. Send the file itself as the body: curl --data-binary @prices.csv, or requests.post(url, data=file).';
    throw new Problem('unsupported', 'form_upload', detail);
  }
  headers['content-type'] = 'application/octet-stream';
}
