import { join } from 'node:path';
import { Queue } from 'bullmq';
import { pathOf } from '../../src/api/paths.js';
import { awaitJob } from '../../src/jobs/follow.js';
import { MOST_ATTEMPTS, type Job, type JobQueue } from '../../src/jobs/job.js';
import { LocalQueue } from '../../src/jobs/queues/local-queue.js';
import { RedisQueue } from '../../src/jobs/queues/redis-queue.js';
import { LmdbStore } from '../../src/store/lmdb/lmdb-store.js';
import { connectRedis, nextAttempt } from '../../src/store/redis/connection.js';
import { manualRunner } from '../support/manual-runner.js';
import { describeWithRedis } from '../support/optional.js';
import { eventually, Launched, scratchFolder } from '../support/processes.js';
import { startCluster, startRedis } from '../support/redis.js';

const DAY_SECONDS = 86_400;
const jobOf = (name: string, more = {}): Job => {
  const { kind = 'forecast' } = more as Job;
  return { id: `${kind}-${name}`, kind, subject: { kind: 'series', name: 'A' }, request: { name }, ...more };
};

interface Fleet {
  /** One more process's queue. */
  open: () => Promise<JobQueue>;
  /** A queue that shares jobs with this one while both are open. */
  peerOf: (queue: JobQueue) => Promise<JobQueue>;
  env: Record<string, string>;
  /** Of a job's record in the store. */
  secondsLeft: (id: string) => Promise<number>;
  /** Stores a job as release 0.1.0 did: queued, or with its outcome. */
  leave: (job, outcome?) => Promise<unknown>;
}

const closers = [];
afterEach(async () => {
  for (const close of closers.splice(0).reverse()) await close();
});

const BACKEND = join(__dirname, '../../dist/cli/backend.js');
const DYING_WORKER = `
  const { openBackend } = await import(${JSON.stringify(BACKEND)});
  const { VOLCAST_DATA_DIR: dataDir, VOLCAST_REDIS_URL: url, VOLCAST_REDIS_CLUSTER: cluster } = process.env;
  const { queue } = await openBackend({ dataDir, redis: url && { url, cluster }, jobLeaseSeconds: 0.3 }, console);
  setInterval(() => {}, 1000);
  await queue.work(() => process.kill(process.pid, 'SIGKILL'), 1);`;

function queueContract(newFleet: () => Promise<Fleet>) {
  let fleet: Fleet;
  let queue: JobQueue;
  let runner: ReturnType<typeof manualRunner>;
  const ended = (job: Job, from = queue) => awaitJob(from, job.id, 30_000);
  beforeEach(async () => {
    fleet = await newFleet();
    queue = await fleet.open();
    runner = manualRunner();
  });

  test('takes a job from queued, through its progress, to its result', async () => {
    const [job, peer] = [jobOf('a'), await fleet.peerOf(queue)];
    expect(await peer.status(job.id)).toBeUndefined();
    await peer.submit(job);
    expect(await peer.status(job.id)).toEqual({
      id: job.id,
      kind: 'forecast',
      subject: { kind: 'series', name: 'A' },
      state: 'queued',
      progress: 0,
    });
    expect(await peer.depth('interactive')).toEqual({ queued: 1, running: 0 });
    await queue.work(runner.run, 1);
    const run = await runner.nth(0);
    expect(run.job).toEqual(job);
    expect(await peer.depth('interactive')).toEqual({ queued: 0, running: 1 });

    const listener = jest.fn();
    peer.watch(job.id, listener);
    await eventually(() => (run.control.progress(0.25), listener.mock.calls.length > 1), 'news of progress');
    expect(await peer.status(job.id)).toMatchObject({ state: 'running', progress: 0.25 });
    run.succeed();
    expect(await ended(job, peer)).toMatchObject({
      state: 'succeeded',
      progress: 1,
      result: { resource: 'forecast-a' },
    });
    await peer.cancel(job.id);
    expect((await peer.status(job.id)).state).toBe('succeeded');
  });

  test('runs equal jobs once, and again once they have ended', async () => {
    const [job, peer] = [jobOf('a'), await fleet.peerOf(queue)];
    const crowd = () =>
      Promise.all(
        Array.from({ length: 20 }, async (_, caller) => {
          await (caller % 2 ? queue : peer).submit(job);
          expect(['queued', 'running']).toContain((await peer.status(job.id))?.state);
        }),
      );
    await queue.work(runner.run, 4);
    await crowd();
    const error = { kind: 'unprocessable', code: 'no', detail: 'No.' };
    (await runner.nth(0)).end({ state: 'failed', error });
    expect(await ended(job)).toMatchObject({ state: 'failed', error });
    expect(runner.runs).toHaveLength(1);
    await crowd();
    (await runner.nth(1)).succeed();
    expect(await ended(job)).not.toHaveProperty('error');
    expect(runner.runs).toHaveLength(2);
  });

  test('runs awaited jobs in their order before background ones, and promotes one that is asked for', async () => {
    for (const name of ['x', 'y', 'z']) await queue.submit(jobOf(name, { background: true }));
    for (const name of ['a', 'b', 'z', 'a']) await queue.submit(jobOf(name));
    await queue.submit(jobOf('b', { background: true }));
    expect((await queue.depth('interactive')).queued).toBe(5);
    await queue.work(runner.run, 1);
    for (let index = 0; index < 5; index++) (await runner.nth(index)).succeed();
    expect(runner.runs.map(({ job }) => job.request.name).join('')).toBe('abzxy');
  });

  /** Runs all that is queued, one job at a time, and gives their names in order. */
  async function drain(total: number) {
    for (let index = 0; index < total; index++) (await runner.nth(index)).succeed();
    return runner.runs.map(({ job }) => job.request.name).join(' ');
  }

  test('serves a new caller next, however much another has queued, and lets it take over a job', async () => {
    const peer = await fleet.peerOf(queue);
    for (const name of 'abcdefgh') await queue.submit(jobOf(name, { caller: 'busy' }));
    await queue.work(runner.run, 1);
    for (const index of [0, 1]) (await runner.nth(index)).succeed();
    await runner.nth(2);
    await peer.submit(jobOf('new', { caller: 'other' }));
    (await runner.nth(2)).succeed();
    await runner.nth(3);
    await peer.submit(jobOf('h', { caller: 'third' }));
    expect(await drain(9)).toBe('a b c new h d e f g');
  });

  test('gives callers equal shares of cost, and the background a quarter of one', async () => {
    for (const at of [0, 1, 2]) await queue.submit(jobOf(`big${at}`, { caller: 'big', cost: 37 }));
    for (const at of [0, 1, 2, 3, 4, 5])
      await queue.submit(jobOf(`small${at}`, { caller: 'small', cost: 13 }));
    for (const at of [0, 1]) await queue.submit(jobOf(`back${at}`, { background: true, cost: 10 }));
    await queue.work(runner.run, 1);
    // The start tags are 0, 37 and 74; 0, 13, ... 65; and 30 and 70.
    expect(await drain(11)).toBe('big0 small0 small1 small2 back0 big1 small3 small4 small5 back1 big2');
  });

  test("counts each caller's waiting jobs over all tiers, as they are queued, cancelled and run", async () => {
    const counts = () =>
      Promise.all(
        [{ caller: 'one' }, { caller: 'two' }, { background: true }].map((whose) =>
          queue.countWaiting('interactive', whose),
        ),
      );
    for (const name of 'abca') await queue.submit(jobOf(name, { caller: 'one' }));
    await queue.submit(jobOf('d', { caller: 'one', cost: 5000 }));
    await queue.submit(jobOf('e', { caller: 'one', kind: 'backtest' }));
    for (const name of 'xy') await queue.submit(jobOf(name, { caller: 'one', background: true }));
    await queue.submit(jobOf('y', { caller: 'two' }));
    expect(await counts()).toEqual([4, 1, 1]);
    await queue.cancel('forecast-c');
    expect(await counts()).toEqual([3, 1, 1]);
    await queue.work(runner.run, 1);
    await drain(6);
    expect(await counts()).toEqual([0, 0, 0]);
  });

  test('runs a cheap forecast while costly ones fill their own tiers, and cancels one of those', async () => {
    await queue.work(runner.run, 1);
    for (const cost of [500, 501, 50_000, 50_001]) await queue.submit(jobOf(`${cost}`, { cost }));
    await runner.nth(1);
    await queue.submit(jobOf('cheap', { cost: 20 }));
    expect((await runner.nth(2)).job.id).toBe('forecast-cheap');
    expect(await queue.depth('interactive')).toEqual({ queued: 2, running: 3 });
    expect((await queue.status('forecast-50000')).state).toBe('running');
    await queue.cancel('forecast-50001');
    expect(await queue.depth('interactive')).toEqual({ queued: 1, running: 3 });
  });

  test('runs a forecast while backtests fill their own workload', async () => {
    await queue.work(runner.run, 1);
    for (const name of ['a', 'b']) await queue.submit(jobOf(name, { kind: 'backtest' }));
    await runner.nth(0);
    await queue.submit(jobOf('c'));
    expect((await runner.nth(1)).job.id).toBe('forecast-c');
    expect(await queue.depth('batch')).toEqual({ queued: 1, running: 1 });
  });

  test('cancels queued and running jobs from another instance, and runs them when asked again', async () => {
    const [running, queued, peer] = [jobOf('a'), jobOf('b'), await fleet.peerOf(queue)];
    await queue.work(runner.run, 1);
    for (const job of [running, queued]) await queue.submit(job);
    const { signal } = (await runner.nth(0)).control;
    for (const job of [queued, running]) {
      await peer.cancel(job.id);
      expect((await queue.status(job.id)).state).toBe('cancelled');
    }
    await eventually(async () => (await peer.depth('interactive')).running === 0, 'the job to stop');
    expect(signal.aborted).toBe(true);
    await peer.submit(running);
    (await runner.nth(1)).succeed();
    expect((await ended(running)).state).toBe('succeeded');
    expect((await ended(queued)).state).toBe('cancelled');
    expect(runner.runs).toHaveLength(2);
  });

  test('hands a running job back on closing, however often, without counting it as lost', async () => {
    const job = jobOf('a', { kind: 'backtest' });
    await queue.submit(job);
    for (let index = 0; index <= MOST_ATTEMPTS; index++) {
      await queue.work(runner.run, 1);
      await runner.nth(index);
      await queue.close();
      queue = await fleet.open();
      expect((await queue.status(job.id)).state).toBe('queued');
    }
    await queue.work(runner.run, 1);
    (await runner.nth(MOST_ATTEMPTS + 1)).succeed();
    expect((await ended(job)).state).toBe('succeeded');
  });

  test.each([
    [1, { state: 'succeeded' }],
    [
      MOST_ATTEMPTS,
      { state: 'failed', error: { code: 'worker_lost', detail: expect.stringMatching(/3 workers died/) } },
    ],
  ])('settles a job under which %i workers died', async (deaths, expected) => {
    const job = jobOf('a');
    await queue.submit(job);
    await queue.close();
    for (let death = 0; death < deaths; death++) {
      const worker = new Launched(process.execPath, ['--input-type=module', '-e', DYING_WORKER], fleet.env);
      expect([await worker.exit, worker.output]).toEqual([null, '']);
    }
    queue = await fleet.open();
    await queue.work(async () => ({ state: 'succeeded', result: { resource: 'var' } }), 1);
    expect(await ended(job)).toMatchObject(expected);
  });

  test('runs and shows the jobs that release 0.1.0 left, with their paths as they were', async () => {
    const paths = [
      '/v1/series/EUR%2FUSD/var?horizon=1,10&model=garch&options.errors=t&position=1e%2B21',
      '/v1/series/EUR%2FUSD/fits/20240315-0a',
      '/v1/overview',
    ];
    const old = (id: string, path: string) => ({
      id,
      kind: 'forecast',
      symbol: 'EUR/USD',
      request: { path, through: 7 },
    });
    const subject = { kind: 'series', name: 'EUR/USD' };
    await fleet.leave(old('forecast-queued', paths[0]));
    for (const [at, result] of paths.entries())
      await fleet.leave(old(`forecast-${at}`, result), { state: 'succeeded', result });
    queue = await fleet.open();
    for (const [at, path] of paths.entries()) {
      const status = await queue.status(`forecast-${at}`);
      expect([status.subject, pathOf(status.result)]).toEqual([subject, path]);
    }
    expect(await queue.status('forecast-queued')).toMatchObject({ subject, state: 'queued' });
    await queue.work(runner.run, 1);
    const { job, end } = await runner.nth(0);
    expect(job.request.through).toBe(7);
    end({ state: 'succeeded', result: job.request.result });
    expect(pathOf((await ended(job)).result)).toBe(paths[0]);
  });

  test('forgets an ended forecast after a day, and a backtest after a week', async () => {
    await queue.work(async () => ({ state: 'succeeded', result: { resource: 'var' } }), 1);
    for (const [kind, days] of [
      ['forecast', 1],
      ['backtest', 7],
    ] as const) {
      const job = jobOf('a', { kind });
      await queue.submit(job);
      await ended(job);
      expect((await fleet.secondsLeft(job.id)) / DAY_SECONDS).toBeCloseTo(days, 2);
    }
  });
}

describe('the local queue', () =>
  queueContract(async () => {
    const folder = scratchFolder();
    const store = await LmdbStore.open(folder);
    closers.push(() => store.close());
    return {
      env: { VOLCAST_DATA_DIR: folder },
      open: async () => {
        const queue = await LocalQueue.open(store);
        closers.push(() => queue.close());
        return queue;
      },
      peerOf: async (queue) => queue,
      leave: (job, outcome) =>
        store.putDocument(
          { owner: { id: 'queue' }, collection: 'jobs', id: job.id },
          JSON.stringify({ job, queuedAt: Date.now(), attempts: 0, outcome }),
          DAY_SECONDS,
        ),
      secondsLeft: async (id) =>
        (await store.inventory({ id: 'queue' })).find((job) => job.id === id).secondsLeft,
    };
  }));

function redisQueueContract(start: () => Promise<{ url: string; env: any }>, cluster: boolean) {
  let server;
  beforeAll(async () => (server = await start()));
  queueContract(async () => {
    for (const node of server.nodes ?? [server]) node.cli('flushall');
    const address = { url: server.url, cluster };
    let redis;
    const open = async () => {
      const own = (redis = connectRedis(address));
      await nextAttempt(own);
      const queue = new RedisQueue(own, address, 4000, console.warn);
      closers.push(() => queue.close().then(() => own.disconnect()));
      return queue;
    };
    return {
      env: server.env,
      open,
      peerOf: open,
      leave: async (job, outcome) => {
        const { request: _request, ...status } = { ...job, progress: 1, ...outcome };
        if (outcome) return redis.set(`volcast:{jobs}:ended:${job.id}`, JSON.stringify(status));
        const released = new Queue('interactive', { connection: redis, prefix: 'volcast:{jobs}' });
        await released.add(job.kind, job, { jobId: job.id, removeOnComplete: true, removeOnFail: true });
        return released.close();
      },
      secondsLeft: (id) => redis.ttl(`volcast:{jobs}:ended:${id}`),
    };
  });
}

describeWithRedis('the Redis queue', () => redisQueueContract(startRedis, false));
describeWithRedis('the Redis queue on a cluster', () => redisQueueContract(startCluster, true));
