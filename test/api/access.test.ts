import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { get } from 'node:https';
import { join } from 'node:path';
import { credentials, status as Status } from '@grpc/grpc-js';
import { RateLimit } from '../../src/api/access/rate-limit.js';
import { pathTemplate, ROUTES } from '../../src/api/rest/routes.js';
import { grpcClient } from '../support/grpc-client.js';
import { describeWithProgram } from '../support/optional.js';
import { scratchFolder } from '../support/processes.js';
import { Volcast } from '../support/volcast.js';

const [FULL, READ] = ['full-key-0123456789abcdef', 'read-key-0123456789abcdef'];
const bearer = (key) => (key ? { authorization: `Bearer ${key}` } : {});

describe('with keys', () => {
  let api: Volcast;
  beforeAll(async () => {
    api = await Volcast.start({
      VOLCAST_API_KEYS: `other-key-0123456789, ${FULL}`,
      VOLCAST_READ_KEYS: READ,
      VOLCAST_LOG_LEVEL: 'debug',
    });
  });

  test.each(Object.entries(ROUTES))(
    '%s needs one on both transports, and a full one to write',
    async (name, route) => {
      const path = pathTemplate(route).replace(/\{\w+\}/g, 'x');
      const refusals = async (key) => {
        const { status } = await api.send(route.method, path, undefined, bearer(key));
        const { code } = await grpcClient(api.grpcPort, { key })
          .call(name)
          .catch((error) => error);
        return [status, code].filter((each) =>
          [401, 403, Status.UNAUTHENTICATED, Status.PERMISSION_DENIED].includes(each),
        );
      };
      for (const key of [undefined, FULL.slice(0, -1)])
        expect(await refusals(key)).toEqual([401, Status.UNAUTHENTICATED]);
      const reads = route.method === 'GET' || ['whatIf', 'shockPortfolio'].includes(name);
      expect(await refusals(READ)).toEqual(reads ? [] : [403, Status.PERMISSION_DENIED]);
      expect(await refusals(FULL)).toEqual([]);
    },
  );

  test('streams, metrics and HEAD need one; health does not', async () => {
    for (const name of ['watchJob', 'watchForecasts']) {
      await expect(grpcClient(api.grpcPort).watch(name, {}).toArray()).rejects.toMatchObject({
        code: Status.UNAUTHENTICATED,
      });
    }
    const statusOf = async (method, path) => (await api.send(method, path)).status;
    expect([
      await statusOf('GET', '/metrics'),
      await statusOf('HEAD', '/v1/series'),
      await statusOf('GET', '/%76%31/series'),
    ]).toEqual([401, 401, 401]);
    expect([await statusOf('GET', '/healthz'), await statusOf('GET', '/readyz')]).toEqual([200, 200]);
  });

  test('no key reaches the log or the metrics, even from a URL', async () => {
    await api.send('GET', `/v1/series?key=${FULL}`, undefined, bearer(READ));
    const metrics = await api.get('/metrics', bearer(READ));
    expect(api.process.output).toContain('"code":"unauthenticated"');
    expect(api.process.output + metrics).not.toContain('key-0123');
  });
});

describe('without keys', () => {
  let api: Volcast;
  beforeAll(async () => {
    api = await Volcast.start({
      VOLCAST_CORS_ORIGINS: 'https://desk.example',
      VOLCAST_ALLOWED_HOSTS: 'risk.example',
    });
  });

  /** fetch would not let a test set these headers. The request always goes to the test's own server. */
  async function send(method, headers) {
    const [reply] = await once(
      request(`${api.url}/v1/series/X`, { method, headers }).end(
        method === 'PUT' ? '{"calendar":"FX"}' : undefined,
      ),
      'response',
    );
    return reply.resume();
  }

  test.each([
    { host: 'rebound.example:8080' },
    { host: 'localhost.rebound.example', origin: 'http://localhost.rebound.example' },
    { origin: 'https://other.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' },
  ])('%j can neither read nor write', async (headers) => {
    for (const method of ['PUT', 'GET']) {
      const reply = await send(method, headers);
      expect([reply.statusCode, reply.headers['access-control-allow-origin']]).toEqual([403, undefined]);
    }
  });

  test('its own page, an allowed name and an allowed origin can', async () => {
    expect((await send('PUT', { origin: api.url })).statusCode).toBe(201);
    for (const host of ['localhost:8080', '[::1]:8080', 'risk.example'])
      expect((await send('GET', { host })).statusCode).toBe(200);
    const origin = 'https://desk.example';
    expect(
      (await send('OPTIONS', { origin, 'access-control-request-method': 'PUT' })).headers[
        'access-control-allow-methods'
      ],
    ).toContain('PUT');
    expect((await send('GET', { origin })).headers).toMatchObject({
      'access-control-allow-origin': origin,
      'access-control-expose-headers': expect.stringContaining('etag'),
    });
  });
});

test('the rate limit refills at its rate, for each caller apart', () => {
  let now = 0;
  const limit = new RateLimit(4, () => now);
  const admitted = (caller) =>
    Array.from({ length: 10 }).filter(() => {
      try {
        limit.take(caller);
        return true;
      } catch {
        return false;
      }
    }).length;
  expect([admitted('a'), admitted('b')]).toEqual([4, 4]);
  now = 500;
  expect(admitted('a')).toBe(2);
  now = 60_000;
  expect(admitted('a')).toBe(4);
});

describeWithProgram('openssl', '`apt-get install openssl`')('with TLS and a rate limit', () => {
  test('both ports speak TLS alone, and a burst gets 429', async () => {
    const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(scratchFolder(), name));
    const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
    execFileSync(
      'openssl',
      [
        'req',
        '-x509',
        '-newkey',
        'ec',
        '-pkeyopt',
        'ec_paramgen_curve:P-256',
        '-nodes',
        ...subject,
        '-keyout',
        key,
        '-out',
        cert,
      ],
      { stdio: 'ignore' },
    );
    const ca = readFileSync(cert);
    const api = await Volcast.start({ VOLCAST_TLS_CERT: cert, VOLCAST_TLS_KEY: key, VOLCAST_RATE_LIMIT: 2 });

    expect(
      await grpcClient(api.grpcPort, { channel: credentials.createSsl(ca), host: 'localhost' }).call(
        'listSeries',
      ),
    ).toMatchObject({ series: [] });
    await expect(grpcClient(api.grpcPort).call('listSeries')).rejects.toMatchObject({
      code: Status.UNAVAILABLE,
    });
    await expect(fetch(`${api.url.replace('https', 'http')}/healthz`)).rejects.toThrow();

    const fetchOver = async (path) => (await once(get(api.url + path, { ca }), 'response'))[0].resume();
    const replies = await Promise.all(Array.from({ length: 30 }, () => fetchOver('/v1/series')));
    expect(
      new Set(replies.map(({ statusCode, headers }) => `${statusCode} ${headers['retry-after']}`)),
    ).toEqual(new Set(['200 undefined', '429 1']));
    expect((await fetchOver('/healthz')).statusCode).toBe(200);
  });
});
