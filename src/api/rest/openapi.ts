// The OpenAPI document, made from the same schemas that check requests.
import { ENGINE_VERSION } from '../../engine/version.js';
import { message } from '../../service/fields.js';
import { jobReply } from '../../service/jobs.js';
import type { AnyOperation } from '../../service/operation.js';
import { OPERATIONS, type OperationName } from '../../service/operations.js';
import { EXAMPLES, type Example } from './examples.js';
import { pathParameters, pathTemplate, ROUTES, type Route } from './routes.js';

type Json = Record<string, unknown>;

const text = { type: 'string' };
const json = (schema: unknown, example?: object): Json => ({ 'application/json': { schema, example } });

const PROBLEM = {
  description: 'A stable `code`, and a `detail` that names the cause and the remedy (RFC 9457).',
  content: {
    'application/problem+json': {
      schema: {
        type: 'object',
        properties: { type: text, title: text, status: { type: 'integer' }, ...message },
      },
    },
  },
};

const FORMAT = {
  type: 'string',
  enum: ['json', 'csv'],
  description: 'csv gives a table, as `Accept: text/csv` does.',
};
const BINARY = { 'application/octet-stream': { schema: { type: 'string', format: 'binary' } } };

function parameterOf(name: string, schema: Json, place: 'path' | 'query', required: boolean): Json {
  const style =
    schema.type === 'array'
      ? { explode: false }
      : schema.type === 'object'
        ? { style: 'deepObject', example: {} }
        : {};
  return { name, in: place, required, description: schema.description, schema, ...style };
}

function bodyOf({ body }: Route, properties: Json, example?: Example): Json | undefined {
  const fields = json({ type: 'object', properties, additionalProperties: false }, example?.json);
  const csv = { 'text/csv': { schema: text, example: example?.csv } };
  if (body === 'fields') return { content: fields };
  if (body === 'fields-or-file') {
    const description = 'The fields as a JSON object, or else a file, whose options then go in the query.';
    return { description, content: { ...fields, ...csv, ...BINARY } };
  }
  if (body !== 'file') return undefined;
  return {
    required: true,
    description:
      'JSON, NDJSON, CSV, a workbook or Parquet, plain or packed with gzip. The content decides, not Content-Type.',
    content: {
      ...json({ type: 'object' }, example?.json),
      ...csv,
      ...BINARY,
    },
  };
}

function responsesOf({ status, method, pending, page }: Route, operation: AnyOperation): Json {
  const job = { description: 'The job that computes it. Follow `Location`.', content: json(jobReply) };
  if (status) return { [status]: status === 202 ? job : { description: 'Done.' }, default: PROBLEM };
  if (page)
    return { 200: { description: 'Done.', content: { 'text/html': { schema: text } } }, default: PROBLEM };
  const fields = operation.output.properties as Json;
  const done = {
    description: 'Done.',
    content: { ...json(operation.output), ...(operation.table && { 'text/csv': { schema: text } }) },
  };
  return {
    200: done,
    ...('created' in fields && { 201: { ...done, description: 'Created.' } }),
    ...(pending && { 202: job }),
    ...(method === 'GET' && { 304: { description: 'Unchanged since the `ETag` sent as `If-None-Match`.' } }),
    default: PROBLEM,
  };
}

/**
 * The form at /docs sends every default as if it had been typed. That would cut a CSV at the default `limit`, and set a
 * `model` beside a `fit`. So there a default is only named.
 */
function withoutDefault({ default: value, ...schema }: Json): Json {
  if (value === undefined) return schema;
  const description = (schema.description as string | undefined) ?? '';
  return { ...schema, description: `${description} Default: ${JSON.stringify(value)}.`.trim() };
}

function describe(name: string, route: Route, forForm: boolean): Json {
  const example = EXAMPLES[name as OperationName];
  const operation = OPERATIONS[name as OperationName] as AnyOperation;
  const inPath = pathParameters(route);
  const required: readonly string[] = operation.input.required ?? [];
  const fields = Object.entries(operation.input.properties) as [string, Json][];
  const others = fields.filter(([field]) => !inPath.includes(field));
  const isScalar = ([, { type }]: [string, Json]): boolean => type !== 'array' && type !== 'object';
  const inQuery =
    route.body === 'fields' ? [] : route.body === 'fields-or-file' ? others.filter(isScalar) : [...others];
  if (operation.table) inQuery.push(['format', FORMAT]);
  return {
    operationId: name,
    summary: operation.summary,
    tags: [route.tag],
    parameters: [
      ...fields
        .filter(([field]) => inPath.includes(field))
        .map(([field, schema]) => parameterOf(field, schema, 'path', true)),
      ...inQuery.map(([field, schema]) => ({
        example: example?.query?.[field],
        ...parameterOf(field, forForm ? withoutDefault(schema) : schema, 'query', required.includes(field)),
      })),
    ],
    requestBody: bodyOf(route, Object.fromEntries(others), example),
    responses: responsesOf(route, operation),
  };
}

export function openApiDocument(forForm = false): Json {
  const paths: Record<string, Json> = {};
  for (const [name, route] of Object.entries(ROUTES))
    (paths[pathTemplate(route)] ??= {})[route.method.toLowerCase()] = describe(name, route, forForm);
  return {
    openapi: '3.1.0',
    info: {
      title: 'volcast',
      version: ENGINE_VERSION,
      description:
        'Volatility, density, VaR and ES forecasts from intraday prices. Returns are decimal log returns (0.01 is about 1%), ' +
        'variances are their squares, and VaR and ES are positive for a loss.',
      license: { name: 'MIT', identifier: 'MIT' },
    },
    security: [{}, { key: [] }],
    components: { securitySchemes: { key: { type: 'http', scheme: 'bearer' } } },
    paths,
  };
}
