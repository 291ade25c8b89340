import { outage } from '../../../src/api/dashboard/browser/client/health.js';
import { get } from '../../../src/api/dashboard/browser/client/http.js';

jest.mock('preact/hooks', () => ({}));
jest.mock('../../../src/api/dashboard/browser/client/session.js', () => ({
  access: { set: jest.fn() },
  apiKey: { value: null },
}));

/** A service that is ready, and gives these replies in turn. Null is a connection that breaks. */
function serve(...replies: ([number, object] | null)[]) {
  jest.spyOn(globalThis, 'fetch').mockImplementation(async (url) => {
    const reply = url === './readyz' ? ([200, {}] as const) : replies.shift();
    if (!reply) throw new TypeError('Failed to fetch');
    return Response.json(reply[1], { status: reply[0] });
  });
}
const ask = () => get('/v1/series/X/var', new AbortController().signal);

afterEach(() => jest.restoreAllMocks());

test('a forecast whose job was lost in a restart is asked for again', async () => {
  serve(
    [202, { id: 'forecast-1', state: 'running' }],
    [404, { code: 'job_not_found' }],
    [200, { asOf: '2024-03-15' }],
  );
  expect(await ask()).toEqual({ asOf: '2024-03-15' });
});

test('a broken connection is no outage while the service is ready', async () => {
  outage.set('silent');
  serve(null);
  await expect(ask()).rejects.toMatchObject({
    passing: true,
    detail: expect.stringContaining('connection broke'),
  });
  expect(outage.value).toBeUndefined();
});
