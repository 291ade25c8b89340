import { once } from 'node:events';
import { request } from 'node:http';
import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { formatDate } from '../../src/engine/market/dates.js';
import { describeOnBothBackEnds } from '../support/backends.js';
import { eventually } from '../support/processes.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { Volcast } from '../support/volcast.js';

jest.setTimeout(180_000);

const days = simulatedDays(400);
const BACKTESTS = '/v1/series/A/backtests';
const from = formatDate(days.truth[300].date);
/** The first would take minutes, and the second takes about a second. */
const LONG = { models: ['har-cjn'], from, refitEvery: 1, horizons: [60], paths: 100_000 };
const SHORT = { models: ['har-cjn'], from, horizons: [1, 5], paths: 2000 };

const stateOf = async (server: Volcast, { id }) => (await server.get(`/v1/jobs/${id}`)).state;
const untilRunning = (server: Volcast, job) =>
  eventually(async () => (await stateOf(server, job)) === 'running', 'the job to run');

async function metric(server: Volcast, name: string) {
  const line = (await server.get('/metrics')).split('\n').find((each) => each.startsWith(`volcast_${name} `));
  return Number(line?.split(' ')[1]);
}

/** Sets the clock of a process, and lets it run on from there. */
const clockAt = (instant: number) => ({
  NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(
    `const now = Date.now; Date.now = () => now() + ${instant - Date.now()};`,
  )}`,
});

describeOnBothBackEnds('jobs', (newStore) => {
  let server: Volcast;
  let long;
  beforeAll(async () => {
    const limits = { VOLCAST_MAX_QUEUED_BACKTESTS: 1, VOLCAST_JOB_LEASE_SECONDS: 3 };
    server = await Volcast.start({ ...(await newStore()), ...limits });
    await server.ok('POST', pricesPath('A'), days.csv());
  });

  test('the default VaR is computed after a POST, before anyone asks', async () => {
    await eventually(() => metric(server, 'jobs_total{kind="forecast",outcome="succeeded"}'), 'the forecast');
    expect((await server.send('GET', '/v1/series/A/var?wait=0')).status).toBe(200);
  });

  test('a long backtest does not starve a VaR', async () => {
    await untilRunning(server, (long = await server.ok('POST', BACKTESTS, LONG)));
    expect((await server.send('GET', '/v1/series/A/var?confidence=0.95&wait=60')).status).toBe(200);
    expect(await stateOf(server, long)).toBe('running');
  });

  test('a full queue answers 429, but lets a caller join a job that it holds', async () => {
    const queued = await server.ok('POST', BACKTESTS, { ...LONG, seed: 1 });
    const { status, headers, body } = await server.send('POST', BACKTESTS, { ...LONG, seed: 2 });
    expect([status, headers.get('retry-after'), body.code]).toEqual([429, '1', 'queue_full']);
    expect(await metric(server, 'requests_unserved_total{cause="queue_full"}')).toBe(1);
    expect(await server.ok('POST', BACKTESTS, { ...LONG, seed: 1 })).toEqual(queued);
    await server.ok('DELETE', `/v1/jobs/${queued.id}`);
  });

  test('SIGTERM finishes an upload that has begun, and hands the running job back', async () => {
    const upload = request(server.url + pricesPath('B'), {
      method: 'POST',
      headers: { expect: '100-continue' },
    });
    await once(upload, 'continue');
    const exit = server.process.kill('SIGTERM');
    await server.process.says(/draining/);
    const [reply] = await once(upload.end(days.csv(0, 2)), 'response');
    expect([reply.resume().statusCode, await exit]).toEqual([200, 0]);
    expect(server.process.output).toMatch(/"state":"cancelled".*"stopped"/s);

    server = await server.restart();
    expect((await server.get('/v1/series/B/realized')).days).toHaveLength(2);
    await untilRunning(server, long);
    expect((await server.ok('DELETE', `/v1/jobs/${long.id}`)).state).toBe('cancelled');
  });

  test('a backtest whose process is killed runs again, and gives the records of an undisturbed one', async () => {
    const job = await server.ok('POST', BACKTESTS, SHORT);
    await untilRunning(server, job);
    await server.process.kill();
    server = await server.restart();
    const { records } = await server.get(`${await server.finish(job)}/records`);
    await server.ok('POST', pricesPath('C'), days.csv());
    const undisturbed = await server.finish(await server.ok('POST', '/v1/series/C/backtests', SHORT));
    expect(records.length).toBeGreaterThan(190);
    expect(records).toEqual((await server.get(`${undisturbed}/records`)).records);
  });

  test('the default VaR is computed when the clock alone closes a day', async () => {
    const { date } = days.truth[99];
    const [{ close }] = createCalendar({ calendar: 'XNYS' }).sessions(date);
    await server.process.kill();
    const store = await newStore();
    const during = await Volcast.start({ ...store, ...clockAt(close - 240_000) });
    await during.ok('POST', pricesPath('A'), days.csv(0, 100).replace(/.*\n$/, ''));
    expect((await during.get('/v1/series/A/var?wait=60')).forDate).toBe(formatDate(date));
    // Otherwise the next instance's first job would be the entry that this one owes.
    await during.get('/v1/series/A/journal?wait=60');
    await during.process.kill('SIGTERM');

    const closing = await Volcast.start({ ...store, ...clockAt(close - 3000) });
    await eventually(
      () => metric(closing, 'jobs_total{kind="forecast",outcome="succeeded"}'),
      'the forecast',
    );
    expect(await closing.get('/v1/series/A/var?wait=0')).toMatchObject({
      asOf: formatDate(date),
      stale: false,
    });
  });
});
