// One client must not be able to starve another, or fill the store.
import { describeOnBothBackEnds } from '../support/backends.js';
import { eventually } from '../support/processes.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { Volcast } from '../support/volcast.js';

jest.setTimeout(180_000);

const days = simulatedDays(300);
const KEYS = { desk: 'desk-0123456789abcdef01234567', guest: 'guest-0123456789abcdef0123456' };
const as = (who: keyof typeof KEYS) => ({ authorization: `Bearer ${KEYS[who]}` });
const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1).join();

describeOnBothBackEnds('a shared service', (newStore) => {
  let server: Volcast;
  const get = (who: keyof typeof KEYS, path: string) => server.send('GET', path, undefined, as(who));
  beforeAll(async () => {
    const limits = { VOLCAST_MAX_QUEUED_JOBS: 4, VOLCAST_CACHE_MB: 1 };
    const keys = { VOLCAST_API_KEYS: KEYS.desk, VOLCAST_READ_KEYS: KEYS.guest };
    server = await Volcast.start({ ...(await newStore()), ...limits, ...keys });
    await server.ok('POST', pricesPath('A'), days.csv(0, 298), as('desk'));
  });

  test('serves forecasts that together are several times the budget of the cache', async () => {
    const path = (seed: number) =>
      `/v1/series/A/density?horizon=${upTo(8)}&points=2001&paths=100&seed=${seed}&wait=60`;
    const replies = await Promise.all([1, 2, 3, 4].map((seed) => get('guest', path(seed))));
    for (const { status, body, headers } of replies) {
      expect([status, body.results.length, body.results[7].grid.pdf.length]).toEqual([200, 8, 2001]);
      expect(Number(headers.get('content-length'))).toBeGreaterThan(2 ** 19);
    }
  });

  test('refuses the key that has filled its line, and still serves every other request after a close', async () => {
    const heavy = (seed: number) =>
      `/v1/series/A/var?model=har-cjn&horizon=250&paths=100000&confidence=0.9,0.99&seed=${seed}&wait=0`;
    const first = (await get('guest', heavy(0))).body;
    await eventually(async () => (await get('guest', `/v1/jobs/${first.id}`)).body.state === 'running');
    const replies = [];
    for (const seed of [1, 2, 3, 4, 5]) replies.push(await get('guest', heavy(seed)));
    expect(replies.map(({ status }) => status)).toEqual([202, 202, 202, 202, 429]);
    expect((await get('guest', heavy(1))).body.id).toBe(replies[0].body.id);
    const others = await get('desk', heavy(6));
    expect(others.status).toBe(202);

    for (const [day, who] of [
      [298, 'desk'],
      [299, 'guest'],
    ] as const) {
      const { dataVersion } = await server.ok('POST', pricesPath('A'), days.csv(day, day + 1), as('desk'));
      expect((await get(who, '/v1/series/A/var?wait=60')).body).toMatchObject({ dataVersion });
    }
    expect((await get('guest', `/v1/jobs/${replies[3].body.id}`)).body.state).toBe('queued');
    await server.process.kill();
  });
});
