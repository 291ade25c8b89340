// A program written against the last release must keep working. test/fixtures/released is a snapshot of that release:
// additions pass without a change to it, and it is made anew only at the next release.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportFacts } from '../../scripts/released/export-facts.mjs';
import { flagFacts, variableFacts } from '../../scripts/released/facts.mjs';
import { openApiBreaks } from '../../scripts/released/openapi-breaks.mjs';
import { readSettings } from '../../src/cli/settings.js';
import { scratchFolder } from '../support/processes.js';

const RELEASED = 'test/fixtures/released';
const openApiIn = (folder) => JSON.parse(readFileSync(join(folder, 'openapi.json'), 'utf8'));
const factsIn = (folder) => readFileSync(join(folder, 'interfaces.txt'), 'utf8').split('\n');
const lost = (was: string[], is: string[]) => was.filter((fact) => !is.includes(fact));

/** Changes of a schema that no released program can meet, each with the reason. */
const HARMLESS = [
  // Only a job about a portfolio or about no subject has no symbol, and no released route makes one.
  /^(\w+ reply 202|(get|cancel)Job reply 200|getBookVar reply 200\.series\[\]\.job) may lack symbol$/,
  // A list of announcements comes back as it was sent, and only its new form, an object, has required fields.
  /options\.announcements(\[\])+ may be object$/,
  /^putSeries body\.announcements(\[\])+ (requires dates?|refuses other fields)$/,
];

describe('this build', () => {
  const present = scratchFolder();
  beforeAll(
    () => void execFileSync(process.execPath, ['scripts/released/snapshot.mjs', '.', present]),
    300_000,
  );

  test('keeps every released route, option and field', () => {
    const breaks = openApiBreaks(openApiIn(RELEASED), openApiIn(present));
    expect(breaks.filter((fault) => !HARMLESS.some((pattern) => pattern.test(fault)))).toEqual([]);
  });

  test('keeps every released command, flag, variable, export and metric', () => {
    expect(lost(factsIn(RELEASED), factsIn(present))).toEqual([]);
  });
});

describe('buf breaking', () => {
  const check = (folder) =>
    spawnSync('node_modules/.bin/buf', ['breaking', folder, '--against', `${RELEASED}/proto`], {
      encoding: 'utf8',
    });

  test('passes the proto', () => {
    expect(check('proto')).toMatchObject({ status: 0, stdout: '' });
  });

  test.each([
    ['  string kind = 2;\n', '', /field "2" with name "kind" on message "Job" was deleted/],
    ['string kind = 2', 'string sort = 2', /changed name from "kind" to "sort"/],
    ['double progress', 'float progress', /changed type from "double" to "float"/],
  ])('fails when %j becomes %j', (from, to, message) => {
    const folder = scratchFolder();
    cpSync('proto', folder, { recursive: true });
    const file = join(folder, 'volcast/v1/common.proto');
    writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
    expect(check(folder)).toMatchObject({ status: 100, stdout: expect.stringMatching(message) });
  });
});

describe('the OpenAPI guard', () => {
  function breaksAfter(change) {
    const document = openApiIn(RELEASED);
    const { parameters, responses } = document.paths['/v1/series/{symbol}/var'].get;
    const jsonOf = ({ content }) => content['application/json'].schema;
    change({
      paths: document.paths,
      parameters,
      responses,
      option: (wanted) => parameters.find(({ name }) => name === wanted).schema,
      result: jsonOf(responses[200]).properties.results.items,
      body: jsonOf(document.paths['/v1/series/{symbol}/backtests'].post.requestBody),
    });
    return openApiBreaks(openApiIn(RELEASED), document);
  }

  test('passes additions and loosenings', () => {
    const breaks = breaksAfter(({ paths, parameters, option, result, body }) => {
      paths['/v1/new'] = paths['/v1/models'];
      parameters.push({ name: 'new', in: 'query', schema: { type: 'string' } });
      option('paths').maximum *= 10;
      option('drift').enum.push('new');
      result.properties.new = body.properties.new = { type: 'number' };
      result.required.push('new');
    });
    expect(breaks).toEqual([]);
  });

  test.each<[string, (parts: any) => unknown]>([
    ['listModels is gone', ({ paths }) => delete paths['/v1/models']],
    ['getVar parameters.wait is gone', ({ parameters }) => parameters.pop()],
    ['getVar parameters requires new', ({ parameters }) => parameters.push({ name: 'new', required: true })],
    ['getVar parameters.paths has a lower maximum', ({ option }) => option('paths').maximum--],
    ['getVar parameters.horizon[] has a higher minimum', ({ option }) => option('horizon').items.minimum++],
    ['getVar parameters.fit has a lower maxLength', ({ option }) => (option('fit').maxLength = 50)],
    ['getVar parameters.drift refuses zero', ({ option }) => option('drift').enum.pop()],
    ['getVar parameters.wait refuses number', ({ option }) => (option('wait').type = 'integer')],
    ['getVar parameters.seed has another default', ({ option }) => option('seed').default++],
    ['getVar reply 200.results[].es is gone', ({ result }) => delete result.properties.es],
    ['getVar reply 200.results[] may lack horizon', ({ result }) => result.required.shift()],
    [
      'getVar reply 200.results[].var may be null',
      ({ result }) => (result.properties.var.type = ['number', 'null']),
    ],
    ['getVar reply 200 as text/csv is gone', ({ responses }) => delete responses[200].content['text/csv']],
    ['createBacktest body requires from', ({ body }) => (body.required = ['from'])],
    [
      'createBacktest body.models[] has changed its forms',
      ({ body }) => body.properties.models.items.anyOf.shift(),
    ],
  ])('finds that %s', (fault, change) => {
    expect(breaksAfter(change)).toEqual([fault]);
  });
});

describe('the guard of flags and variables', () => {
  const HELP =
    'Usage: volcast x [options] [file]\n\n  --side <long|short>  Which. (default:\n            long)\n  --json  As JSON.\n';

  test.each([
    ['  --json', '  --csv  As CSV.\n  --json', []],
    ['long|short', 'long|short|both', []],
    ['--json', '--as-json', ['x --json takes no value']],
    ['--json', '--json <indent>', ['x --json takes no value']],
    ['long|short', 'long|flat', ['x --side accepts short']],
    ['long)', 'short)', ['x --side defaults to long']],
    ['[file]', '<file>', ['x takes 0 arguments']],
  ])('when %j becomes %j, it misses %j', (from, to, facts) => {
    expect(lost(flagFacts('x', HELP), flagFacts('x', HELP.replace(from, to)))).toEqual(facts);
  });

  test('it notices a variable that is ignored, narrowed or given another default', () => {
    const lostTo = (read) => lost(variableFacts(readSettings), variableFacts(read));
    const withPort = (portOf) => (env) =>
      readSettings(
        new Proxy(env, { get: (_, name) => (name === 'VOLCAST_HTTP_PORT' ? portOf(env) : env[name]) }),
      );
    expect(lostTo(withPort(() => undefined))).toContain('variable VOLCAST_HTTP_PORT');
    expect(lostTo(withPort((env) => env.VOLCAST_HTTP_PORT?.replace(/^0$/, 'refused')))).toEqual([
      'variable VOLCAST_HTTP_PORT accepts 0',
    ]);
    expect(lostTo(withPort((env) => env.VOLCAST_HTTP_PORT ?? '80'))).toEqual([
      'variable VOLCAST_HTTP_PORT defaults to 8080',
    ]);
  });
});

test('the guard of exports passes additions, and notices what is removed or newly required', () => {
  const factsOf = (source) => {
    const file = join(scratchFolder(), 'index.ts');
    writeFileSync(file, source);
    return exportFacts(file);
  };
  const was = factsOf(
    'export type Old = 1; export interface Options { a?: 1; b?: 1 } export function f(x?: 1) {} export function g() {}',
  );
  const is = factsOf(
    'export type New = 1; export interface Options { a: 1; c?: 1 } export function f(x: 1) {} export function g(y?: 1) {}',
  );
  expect(lost(was, is).sort()).toEqual([
    'export Old',
    'export Options.a is optional',
    'export Options.b is optional',
    'export f takes 0 arguments',
  ]);
});
