import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { simulatedPrices } from '../support/histories.js';
import { eventually } from '../support/processes.js';
import { csvOf, Volcast } from '../support/volcast.js';

const prices = simulatedPrices({ days: 300 });
const SERIES = '/v1/series/SPY';
let api: Volcast;

beforeAll(async () => {
  api = await Volcast.start();
  await api.ok('POST', `${SERIES}/prices?calendar=XNYS`, gzipSync(csvOf(prices)), {
    'content-encoding': 'gzip',
  });
});

test.each(['^GSPC', 'BRK.B', 'EUR/USD', 'ES=F', '沪深300', '50% {a}?#', '__proto__'])(
  'the series %s is created, shown and deleted',
  async (symbol) => {
    const path = `/v1/series/${encodeURIComponent(symbol)}`;
    expect((await api.send('PUT', path, { calendar: 'FX' })).status).toBe(201);
    expect((await api.send('PUT', path, { samplingMinutes: 10 })).status).toBe(200);
    expect(await api.get(path)).toMatchObject({
      symbol,
      options: { calendar: 'FX', samplingMinutes: 10 },
      days: { final: 0 },
    });
    expect((await api.send('DELETE', path)).status).toBe(204);
    expect((await api.send('GET', path)).status).toBe(404);
  },
);

test.each([undefined, 'application/x-www-form-urlencoded', 'application/json', 'text/plain', 'nonsense'])(
  'a body is read by its content under the type %s',
  async (type) => {
    const headers = type && { 'content-type': type };
    for (const body of [
      'time,price\n2024-03-15T13:35:00Z,510.12',
      '{"time":"2024-03-15T13:35:00Z","price":510.12}\n',
      '{"prices":[{"time":1710509700000,"price":510.12}]}',
    ]) {
      expect(await api.ok('POST', `${SERIES}/prices?dryRun=true`, Buffer.from(body), headers)).toMatchObject({
        accepted: 1,
        latest: { time: '2024-03-15T13:35:00Z', price: 510.12 },
      });
    }
  },
);

test.each(
  [
    ['GET', `${SERIES}/var?confidence=99`, undefined, 400, 'invalid_value', /confidence holds 99.*0\.99/],
    [
      'GET',
      `${SERIES}/var?horizon=1,x`,
      undefined,
      400,
      'invalid_value',
      /horizon holds "x", but must be a whole number/,
    ],
    ['GET', `${SERIES}/var?horizon=`, undefined, 400, 'invalid_value', /horizon/],
    ['GET', `${SERIES}/var?position=1e999`, undefined, 400, 'invalid_value', /position/],
    ['GET', `${SERIES}/var?horizn=5`, undefined, 400, 'unknown_field', /"horizn".*"horizon"/],
    ['GET', `${SERIES}/var?__proto__=5`, undefined, 400, 'unknown_field', /__proto__/],
    ['GET', `${SERIES}/var?model=harcjn`, undefined, 400, 'unknown_model', /"har-cjn"/],
    ['GET', `${SERIES}/var?model=har&model=garch`, undefined, 400, 'repeated_option', /model/],
    ['GET', `${SERIES}/var?model=garch&options.erors=t`, undefined, 400, expect.any(String), /"errors"/],
    ['PUT', SERIES, '{"calendar":""}', 400, 'invalid_value', /calendar is "", but must not be empty/],
    ['PUT', SERIES, `{"timezone":"${'x'.repeat(201)}"}`, 400, 'invalid_value', /at most 200 characters/],
    ['GET', `${SERIES}/var?drift=none`, undefined, 400, 'invalid_value', /drift/],
    ['GET', `${SERIES}/var?asOf=2015-02-30`, undefined, 400, 'invalid_date', /2015-02-30/],
    [
      'GET',
      `${SERIES}/var?asOf=2015-01-09&model=garch`,
      undefined,
      422,
      'not_enough_days',
      /(?=.*\b6\b)(?=.*250)/,
    ],
    ['GET', `${SERIES}/realized?from=2016-01-01&to=2015-01-01`, undefined, 400, 'invalid_range', /later/],
    ['GET', `${SERIES}/realized?cursor=abc`, undefined, 400, 'invalid_cursor', /nextCursor/],
    ['GET', `${SERIES}/realized?limit=10001`, undefined, 400, 'invalid_value', /at most 10000/],
    ['GET', '/v1/series/QQQ/var', undefined, 404, 'series_not_found', /"QQQ"/],
    ['GET', '/v1/series/EUR/USD', undefined, 404, 'route_not_found', /%2F/],
    ['GET', '/v1/series/%E0', undefined, 400, 'malformed_url', /UTF-8/],
    ['GET', `/v1/series/${'x'.repeat(5000)}`, undefined, 400, 'invalid_symbol', /100 characters/],
    ['GET', '/v1/jobs/nope', undefined, 404, 'job_not_found', /"nope"/],
    ['GET', `${SERIES}/fits/${'x'.repeat(5000)}`, undefined, 404, 'fit_not_found', /no fit/],
    ['GET', '/v1/var', undefined, 400, 'missing_value', /symbols is required/],
    ['POST', `${SERIES}/var`, undefined, 405, 'method_not_allowed', /GET/],
    ['PUT', '/v1/series/NEW', '{"calendar":', 400, 'invalid_json', /does not parse/],
    ['PUT', '/v1/series/NEW', '[]', 400, 'invalid_json', /object/],
    [
      'PUT',
      '/v1/series/NEW',
      `{"calendar":${'['.repeat(9000)}${']'.repeat(9000)}}`,
      400,
      'invalid_json',
      /nested/,
    ],
    ['PUT', '/v1/series/NEW', ' '.repeat(2 ** 20 + 1), 413, 'body_too_large', /1 MB/],
    ['PUT', '/v1/series/NEW', { calendar: 'NYSE' }, 400, 'unknown_calendar', /"XNYS"/],
    ['PUT', '/v1/series/NEW', { calendar: 'FX', sampling: 5 }, 400, 'unknown_field', /samplingMinutes/],
    [
      'PUT',
      '/v1/series/NEW',
      { calendar: 'FX', adjustments: [{ date: '2020-01-02' }] },
      400,
      'missing_value',
      /factor is required in adjustments/,
    ],
    ['PUT', '/v1/series/NEW?calendar=FX', undefined, 400, 'unknown_field', /JSON body/],
    [
      'POST',
      `${SERIES}/prices?calendar=FX`,
      'time,price\n2024-03-15T13:35:00Z,1',
      409,
      'calendar_conflict',
      /XNYS/,
    ],
    ['POST', `${SERIES}/prices`, undefined, 400, expect.any(String), /no rows/],
    ['DELETE', `${SERIES}/prices`, undefined, 400, 'missing_value', /from is required/],
    [
      'DELETE',
      `${SERIES}/prices?from=2015-01-05T10:00&to=2015-01-06`,
      undefined,
      400,
      'invalid_time',
      /zone/,
    ],
  ].map((row) => [`${row[0]} ${row[1].slice(0, 70)} ${row[3]}`, ...row]),
)('%s', async (_, method, path, body, status, code, detail) => {
  const reply = await api.send(method, path, body);
  expect(reply.body).toMatchObject({ status, code, detail: expect.stringMatching(detail) });
  expect([reply.status, reply.headers.get('content-type')]).toEqual([
    status,
    'application/problem+json; charset=utf-8',
  ]);
});

test('a form upload is refused with the way to send the file', async () => {
  const { status, body } = await api.send('POST', `${SERIES}/prices`, '--x', {
    'content-type': 'multipart/form-data; boundary=x',
  });
  expect([status, body.detail]).toEqual([415, expect.stringContaining('--data-binary')]);
});

test('a body that breaks off stores nothing', async () => {
  const body = csvOf(prices, 0, 500);
  const upload = request(`${api.url}/v1/series/CUT/prices?calendar=XNYS`, {
    method: 'POST',
    headers: { 'content-length': body.length + 10 },
  });
  await new Promise((resolve) => upload.on('error', () => {}).write(body, resolve));
  await api.get('/healthz');
  upload.destroy();
  await api.get(`${SERIES}/statistics`);
  expect((await api.send('GET', '/v1/series/CUT')).status).toBe(404);
  expect(api.process.output).not.toContain('"level":"error"');
});

test('pages join up to the whole list, which CSV gives at once', async () => {
  const days = [];
  for (let page = { nextCursor: '' } as any; page.nextCursor !== undefined;) {
    page = await api.get(`${SERIES}/realized?limit=70${page.nextCursor && `&cursor=${page.nextCursor}`}`);
    days.push(...page.days);
  }
  const csv = (await api.get(`${SERIES}/realized`, { accept: 'text/csv' })).trimEnd().split('\n');
  expect(days).toHaveLength(300);
  expect(csv).toEqual([Object.keys(days[0]).join(','), ...days.map((day) => Object.values(day).join(','))]);
});

test('text in a CSV cannot become a formula', async () => {
  await api.ok('PUT', `/v1/series/${encodeURIComponent('=cmd("x")')}`, { calendar: 'FX' });
  expect(await api.get('/v1/series', { accept: 'text/csv' })).toContain('\n"\'=cmd(""x"")",FX,');
});

test('a poll gets 304 until the data changes', async () => {
  const path = `${SERIES}/var?model=ewma`;
  const etag = (await api.send('GET', path)).headers.get('etag');
  expect(await api.send('GET', path, undefined, { 'if-none-match': `W/${etag}` })).toMatchObject({
    status: 304,
    body: '',
  });
  await api.ok('POST', `${SERIES}/prices`, {
    prices: [{ time: prices.times.at(-1), price: prices.prices.at(-1) * 0.99 }],
  });
  expect((await api.send('GET', path, undefined, { 'if-none-match': etag })).status).toBe(200);
});

test('callers share one job, which leads each to the result that it asked for', async () => {
  const path = `${SERIES}/var?horizon=60&model=har-cjn&options.unit=1&position=-5`;
  const replies = await Promise.all([1, 2, 3].map(() => api.send('GET', `${path}&wait=0`)));
  const [{ body: job, headers }] = replies;
  expect(replies.map(({ status, body }) => [status, body.id])).toEqual(Array(3).fill([202, job.id]));
  expect([headers.get('location'), headers.get('retry-after')]).toEqual([`/v1/jobs/${job.id}`, '1']);
  expect(await api.finish(job)).toBe(path);
  expect((await api.send('GET', `${path}&wait=0`)).status).toBe(200);
});

test('a fit is a job, and then a resource that a forecast of the same settings names', async () => {
  const posted = await api.send('POST', `${SERIES}/fits`, {
    model: 'garch',
    options: { errors: 'normal' },
    window: 260,
  });
  expect(posted.status).toBe(202);
  const fit = await api.get(await api.finish(posted.body));
  expect(fit).toMatchObject({
    model: 'garch',
    days: 260,
    converged: true,
    units: expect.stringContaining('percent'),
  });
  expect((await api.get(`${SERIES}/forecast?model=garch&options.errors=normal&window=260`)).fitId).toBe(
    fit.id,
  );
  expect((await api.get(`${SERIES}/fits`)).fits).toContainEqual(fit);
});

test('a fit that the data cannot give fails with the reason', async () => {
  const { id } = await api.ok('POST', `${SERIES}/fits`, { model: 'garch', asOf: '2015-01-09' });
  expect(await api.get(`/v1/jobs/${id}?wait=30`)).toMatchObject({
    state: 'failed',
    error: { code: 'not_enough_days' },
  });
});

test('the OpenAPI document lists the routes, and its page needs nothing from outside', async () => {
  const { paths } = await api.get('/openapi.json');
  expect(paths['/v1/series/{symbol}/var'].get.parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['symbol', 'confidence', 'asOf']),
  );
  const page = await api.get('/docs');
  const files = [...page.matchAll(/(?:src|href)="([^"]+)"/g)].map(
    ([, file]) => new URL(file, `${api.url}/docs`),
  );
  expect(files.length).toBeGreaterThan(2);
  for (const file of files)
    expect([file.origin, (await api.send('GET', file.pathname)).status]).toEqual([api.url, 200]);
});

test('the log is JSON, and a symbol stays text in it', async () => {
  await api.send('PUT', `/v1/series/${encodeURIComponent('a\n{"level":"fatal"}')}`, {});
  await eventually(() => api.process.output.includes('fatal'));
  const entries = api.process.output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(entries.at(-1)).toMatchObject({
    level: 'info',
    operation: 'putSeries',
    symbol: 'a\n{"level":"fatal"}',
    status: 400,
    code: 'invalid_symbol',
  });
});

test('format=csv gives what the Accept header gives, and both tell caches of it', async () => {
  for (const path of [
    '/v1/series?limit=5',
    `${SERIES}/realized?limit=3`,
    `${SERIES}/var?model=ewma`,
    '/v1/var?symbols=SPY&model=ewma',
  ]) {
    const asked = await api.send('GET', path, undefined, { accept: 'text/csv' });
    const linked = await api.send('GET', `${path}&format=csv`, undefined, { accept: 'text/html,*/*' });
    const json = await api.send('GET', `${path}&format=json`, undefined, { accept: 'text/csv' });
    const unchanged = await api.send('GET', path, undefined, { 'if-none-match': json.headers.get('etag') });
    expect([linked.headers.get('content-type'), linked.body]).toEqual([
      'text/csv; charset=utf-8',
      asked.body,
    ]);
    expect([json.body, unchanged.status]).toEqual([await api.get(path), 304]);
    for (const { headers } of [asked, json, unchanged]) expect(headers.get('vary')).toBe('Accept');
  }
  expect((await api.send('GET', `${SERIES}/var?format=xml`)).body.detail).toMatch(/"xml".*csv, json/);
  expect((await api.send('GET', '/v1/jobs/x?format=csv')).body.code).toBe('unknown_field');
});

test.each([
  ['a'.repeat(5000), /more than 100 characters/],
  ['a\ud83d', /half of a surrogate pair/],
])('a file of many symbols is refused for one that cannot be a symbol (%#)', async (symbol, cause) => {
  const rows = [{ symbol, time: '2024-03-15T13:35:00Z', price: 1 }];
  const { status, body } = await api.send('POST', '/v1/prices?calendar=XNYS', rows);
  expect([status, body.code, body.detail]).toEqual([400, 'invalid_symbol', expect.stringMatching(cause)]);
});
