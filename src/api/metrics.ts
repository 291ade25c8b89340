// The only module that knows prom-client. Every label takes values from a fixed list, never from a request, except
// those of portfolios' limits, whose number is capped.
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { DAY_MS, type EpochDay } from '../engine/market/dates.js';
import { DEFAULT_MODEL } from '../engine/models/registry.js';
import { ENGINE_VERSION } from '../engine/version.js';
import { JOB_KINDS, WORKLOADS, type Job, type JobOutcome, type JobQueue } from '../jobs/job.js';
import type { WatchedLimit } from '../service/portfolios/current-limits.js';
import type { Store } from '../store/store.js';

const REQUEST_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 60];
const JOB_BUCKETS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120, 600];
const JOB_OUTCOMES = ['succeeded', 'refused', 'failed', 'cancelled'];
/** The codes of problems that an operator must remedy, and not the caller. */
const UNSERVED_CAUSES = ['internal_error', 'queue_full', 'storage_full', 'store_unavailable'];
/** Gauges that prom-client names like counters, against Prometheus' rules. */
const MISNAMED = ['handles', 'requests', 'resources'].map((what) => `volcast_nodejs_active_${what}_total`);

const MOST_LIMIT_GAUGES = 1000;
const LIMIT_STATES = ['within', 'breached', 'empty', 'unmeasured'] as const;

/** Requests by their status. */
type Tally = Map<number | string, number>;

export class Metrics {
  private readonly registry = new Registry();
  private readonly requests = this.counter('requests_total', 'Requests answered.', [
    'transport',
    'operation',
    'status',
  ]);
  private readonly requestSeconds = this.histogram(
    'request_duration_seconds',
    'Time to answer, waits for jobs included.',
    ['transport', 'operation'],
    REQUEST_BUCKETS,
  );
  private readonly unserved = this.counter(
    'requests_unserved_total',
    'Requests that failed through no fault of the caller.',
    ['cause'],
  );
  private readonly jobs = this.counter(
    'jobs_total',
    'Jobs ended in this process; refused means that the data could not answer.',
    ['kind', 'outcome'],
  );
  private readonly jobWaitSeconds = this.histogram(
    'job_wait_seconds',
    'Time that jobs spent in the queue.',
    ['kind'],
    JOB_BUCKETS,
  );
  private readonly jobSeconds = this.histogram(
    'job_duration_seconds',
    'Time that jobs ran.',
    ['kind'],
    JOB_BUCKETS,
  );
  private readonly unconverged = this.counter('fits_not_converged_total', 'Fits that did not converge.', [
    'model',
  ]);
  private readonly lookups = this.counter(
    'forecast_cache_lookups_total',
    'Forecasts asked for, by whether they were cached.',
    ['result'],
  );
  private readonly prices = this.counter('prices_accepted_total', 'Rows of prices read and stored.', []);
  private readonly queueJobs = this.gauge('queue_jobs', 'Jobs in the queue, over all instances.', [
    'lane',
    'state',
  ]);
  private readonly storeUp = this.gauge('store_up', '1 while the store and the queue answer.', []);
  private readonly storeBytes = this.gauge(
    'store_bytes',
    "Room in the store: the data folder's disk, or the memory of Redis.",
    ['state'],
  );
  private readonly series = this.gauge(
    'series',
    'Series held; stale ones lack a trading day that has closed.',
    ['state'],
  );
  private readonly calendarRemaining = this.gauge(
    'calendar_remaining_seconds',
    'Time until the known holidays of a calendar in use run out; +Inf if they never do.',
    ['calendar'],
  );
  private readonly limitUsed = this.gauge(
    'limit_used_ratio',
    `The share of a portfolio's limit that is used; over 1 is a breach. The ${MOST_LIMIT_GAUGES} most used are shown.`,
    ['portfolio', 'limit', 'measure', 'group'],
  );
  private readonly limitCounts = this.gauge('limits', 'The limits of all portfolios, by how they stand.', [
    'state',
  ]);
  private readonly limits = new Map<string, readonly WatchedLimit[]>();
  /** Counted here and handed over at each scrape, because a cached forecast takes only microseconds. */
  private readonly uncounted = { hit: 0, miss: 0 };
  private readonly uncountedRequests = { rest: new Map<string, Tally>(), grpc: new Map<string, Tally>() };

  constructor(
    private readonly store: Store,
    private readonly queue: JobQueue,
    workers: number,
  ) {
    collectDefaultMetrics({ register: this.registry, prefix: 'volcast_' });
    for (const name of MISNAMED) this.registry.removeSingleMetric(name);
    this.gauge('build_info', 'Always 1; the label is the version.', ['engine_version']).set(
      { engine_version: ENGINE_VERSION },
      1,
    );
    this.gauge('workers', 'Jobs that this process runs at once in each lane.', []).set(workers);
    // An alert on a rate needs the zero before the first event.
    for (const kind of JOB_KINDS) for (const outcome of JOB_OUTCOMES) this.jobs.inc({ kind, outcome }, 0);
    this.unconverged.inc({ model: DEFAULT_MODEL }, 0);
    for (const cause of UNSERVED_CAUSES) this.unserved.inc({ cause }, 0);
  }

  get contentType(): string {
    return this.registry.contentType;
  }

  requestEnded(
    transport: 'rest' | 'grpc',
    operation: string,
    status: number | string,
    seconds: number,
    cause?: string,
  ): void {
    if (cause !== undefined && UNSERVED_CAUSES.includes(cause)) this.unserved.inc({ cause });
    let tally = this.uncountedRequests[transport].get(operation);
    if (!tally)
      this.uncountedRequests[transport].set(operation, (tally = new Map<number | string, number>()));
    tally.set(status, (tally.get(status) ?? 0) + 1);
    this.requestSeconds.observe({ transport, operation }, seconds);
  }

  jobEnded(
    { kind }: Job,
    outcome: JobOutcome,
    { waitedSeconds, seconds }: { waitedSeconds: number; seconds: number },
  ): void {
    const refused = outcome.state === 'failed' && !['internal', 'storage-full'].includes(outcome.error.kind);
    this.jobs.inc({ kind, outcome: refused ? 'refused' : outcome.state });
    this.jobWaitSeconds.observe({ kind }, waitedSeconds);
    this.jobSeconds.observe({ kind }, seconds);
  }

  fitDidNotConverge(model: string): void {
    this.unconverged.inc({ model });
  }

  cacheLookup(hit: boolean): void {
    this.uncounted[hit ? 'hit' : 'miss']++;
  }

  pricesAccepted(rows: number): void {
    this.prices.inc(rows);
  }

  seriesCounted(all: number, stale: number, holidaysThrough: ReadonlyMap<string, EpochDay>): void {
    this.series.set({ state: 'fresh' }, all - stale);
    this.series.set({ state: 'stale' }, stale);
    this.calendarRemaining.reset();
    // Hours of one's own never run out. This gives the metric a value on an empty store too.
    this.calendarRemaining.set({ calendar: 'own' }, Infinity);
    for (const [calendar, through] of holidaysThrough)
      this.calendarRemaining.set({ calendar }, ((through + 1) * DAY_MS - Date.now()) / 1000);
  }

  limitsMeasured(portfolio: string, limits: readonly WatchedLimit[]): void {
    if (limits.length > 0) this.limits.set(portfolio, limits);
    else this.limits.delete(portfolio);
  }

  /** A scrape succeeds while the store is down, which is when it matters most. */
  async render(): Promise<string> {
    try {
      const [{ usedBytes, freeBytes }, ...depths] = await Promise.all([
        this.store.usage(),
        ...WORKLOADS.map((workload) => this.queue.depth(workload)),
      ]);
      depths.forEach((depth, index) => {
        for (const state of ['queued', 'running'] as const)
          this.queueJobs.set({ lane: WORKLOADS[index], state }, depth[state]);
      });
      this.storeBytes.reset();
      this.storeBytes.set({ state: 'used' }, usedBytes);
      if (freeBytes !== undefined) this.storeBytes.set({ state: 'free' }, freeBytes);
      this.storeUp.set(1);
    } catch {
      this.queueJobs.reset();
      this.storeBytes.reset();
      this.storeUp.set(0);
    }
    this.handOverCounts();
    this.showLimits();
    return this.registry.metrics();
  }

  private showLimits(): void {
    const all = [...this.limits].flatMap(([portfolio, limits]) =>
      limits.map(({ measure, group = '', used, breached, empty }, at) => ({
        labels: { portfolio, limit: at + 1, measure, group },
        used,
        state: breached === null ? 'unmeasured' : breached ? 'breached' : empty ? 'empty' : 'within',
      })),
    );
    for (const state of LIMIT_STATES)
      this.limitCounts.set({ state }, all.filter((limit) => limit.state === state).length);
    this.limitUsed.reset();
    const mostUsed = all.sort((a, b) => (b.used ?? -1) - (a.used ?? -1)).slice(0, MOST_LIMIT_GAUGES);
    for (const { labels, used } of mostUsed) if (used !== null) this.limitUsed.set(labels, used);
  }

  private handOverCounts(): void {
    for (const result of ['hit', 'miss'] as const) {
      this.lookups.inc({ result }, this.uncounted[result]);
      this.uncounted[result] = 0;
    }
    for (const [transport, tallies] of Object.entries(this.uncountedRequests)) {
      for (const [operation, tally] of tallies)
        for (const [status, count] of tally) this.requests.inc({ transport, operation, status }, count);
      tallies.clear();
    }
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `volcast_${name}`, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, labelNames: string[]): Gauge {
    return new Gauge({ name: `volcast_${name}`, help, labelNames, registers: [this.registry] });
  }

  private histogram(name: string, help: string, labelNames: string[], buckets: number[]): Histogram {
    return new Histogram({ name: `volcast_${name}`, help, labelNames, buckets, registers: [this.registry] });
  }
}
