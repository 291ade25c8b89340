// What only the Redis queue has to withstand.
import { setTimeout as sleep } from 'node:timers/promises';
import { awaitJob } from '../../src/jobs/follow.js';
import type { Job } from '../../src/jobs/job.js';
import { RedisQueue } from '../../src/jobs/queues/redis-queue.js';
import { MOST_ENDED_FORECASTS } from '../../src/jobs/queues/redis-status.js';
import { connectRedis, nextAttempt } from '../../src/store/redis/connection.js';
import { manualRunner } from '../support/manual-runner.js';
import { describeWithRedis } from '../support/optional.js';
import { eventually } from '../support/processes.js';
import { startRedis } from '../support/redis.js';

const LEASE_MS = 1000;
const job: Job = { id: 'forecast-a', kind: 'forecast', request: {} };
const LEASE_KEY = `volcast:{jobs}:interactive:${job.id}:lock`;

describeWithRedis('the Redis queue', () => {
  let redis;
  let warn;
  const closers = [];
  beforeEach(async () => ([redis, warn] = [await startRedis(), jest.fn()]));
  afterEach(async () => {
    for (const close of closers.splice(0)) await close();
    await redis.kill();
  });

  async function open(url = redis.url) {
    const client = connectRedis({ url });
    await nextAttempt(client);
    const queue = new RedisQueue(client, { url }, LEASE_MS, warn);
    closers.push(() => queue.close().then(() => client.disconnect()));
    return queue;
  }

  const OUTAGES = {
    'is killed': async (meanwhile) => {
      await redis.kill();
      await meanwhile();
      redis = await redis.restart();
    },
    'stops answering': async (meanwhile) => {
      redis.process.child.kill('SIGSTOP');
      await meanwhile();
      redis.process.child.kill('SIGCONT');
    },
  };

  test.each([
    ['is killed', 'after'],
    ['is killed', 'during'],
    ['stops answering', 'after'],
  ])('runs a job once when Redis %s for longer than its lease, and it ends %s that', async (outage, when) => {
    const [queues, runner] = [[await open(), await open()], manualRunner()];
    for (const queue of queues) await queue.work(runner.run, 2);
    await queues[0].submit(job);
    const run = await runner.nth(0);
    await sleep(1.5 * LEASE_MS);
    await OUTAGES[outage](async () => {
      await sleep(1.5 * LEASE_MS);
      if (when === 'during') run.succeed();
    });
    await sleep(2.5 * LEASE_MS);
    expect(run.control.signal.aborted).toBe(false);
    run.succeed();
    expect(await awaitJob(queues[1], job.id, 30_000)).toMatchObject({ state: 'succeeded' });
    expect(runner.runs).toHaveLength(1);
  });

  test('stops a run whose lease another worker has taken, and records nothing for it', async () => {
    const [queue, runner] = [await open(), manualRunner()];
    await queue.work(runner.run, 1);
    await queue.submit(job);
    const { signal } = (await runner.nth(0)).control;
    redis.cli('set', LEASE_KEY, 'another');
    await eventually(() => signal.aborted, 'the run to stop');
    await sleep(200);
    expect([(await queue.status(job.id)).state, redis.cli('get', LEASE_KEY)]).toEqual(['running', 'another']);
  });

  test('warns once when its user may use no channel, and still passes news on', async () => {
    redis.cli('acl', 'setuser', 'mute', 'on', '>secret', '~*', '+@all', 'resetchannels');
    const url = redis.url.replace('//', '//mute:secret@');
    const [queue, listener] = [await open(url), jest.fn()];
    await eventually(() => warn.mock.calls.length > 0, 'the warning');
    queue.watch('forecast-elsewhere', listener);
    await queue.work(async () => ({ state: 'succeeded', result: { resource: 'var' } }), 1);
    await queue.submit(job);
    expect((await awaitJob(queue, job.id, 30_000)).state).toBe('succeeded');
    await eventually(() => listener.mock.calls.length > 0, 'a poll');
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/refuses the channel.*&volcast:\*/)]]);
  });

  test('forgets the oldest ended forecast when it holds too many', async () => {
    const fill = `for at = 1, ${MOST_ENDED_FORECASTS} do redis.call('ZADD', KEYS[1], at, 'old' .. at) end`;
    redis.cli('eval', fill, 1, 'volcast:{jobs}:recent');
    redis.cli('mset', 'old1', '{}', 'old2', '{}');
    const queue = await open();
    await queue.work(async () => ({ state: 'succeeded', result: { resource: 'var' } }), 1);
    await queue.submit(job);
    expect((await awaitJob(queue, job.id, 30_000)).state).toBe('succeeded');
    expect(redis.cli('keys', 'old*')).toBe('old2');
  });
});
