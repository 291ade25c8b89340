import type { EpochDay } from '../../engine/market/dates.js';
import { DEFAULT_MODEL, describeModel } from '../../engine/models/registry.js';
import { Problem } from '../../engine/problem.js';
import { rulesOf } from '../../store/series/history.js';
import { countDays, historyVersion, type SeriesRecord } from '../../store/series/record.js';
import { enqueue } from '../jobs.js';
import { freshnessOf } from '../series/lookup.js';
import { ANSWER_LIFE_MS, type Service } from '../service.js';
import { RISK } from './forecasts.js';
import { findAnswer } from './obtain.js';
import { planForecast } from './plan.js';

/** A backfill comes in many batches, and only the last one's forecast is worth computing. */
const QUIET_MS = 300;
const LONGEST_DELAY_MS = 3000;
const SWEEP_EVERY_MS = 15_000;
/** A job may fail or be cancelled, so its result is looked for again after this long. */
const RETRY_MS = 300_000;
/** Requests get their turn between pages. */
const PAGE = 50;

export interface RefresherObserver {
  /** `holidaysThrough` has, for each calendar in use, the earliest date on which a series' known holidays end. */
  counted(series: number, stale: number, holidaysThrough: ReadonlyMap<string, EpochDay>): void;
  fault(error: unknown): void;
}

/** Has each series' default VaR computed before anyone asks: after a write, and when the clock closes a day. */
export class Refresher {
  private readonly changed = new Map<string, { since: number; timer: NodeJS.Timeout }>();
  /** For each symbol, the days whose VaR was last found or queued, and when to look again, since results expire. */
  private readonly handled = new Map<string, { days: string; until: number }>();
  private nextSweep = Infinity;
  private sweeping = false;
  private sweeper?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    private readonly service: Service,
    private readonly observer: RefresherObserver,
  ) {}

  start(): void {
    void this.sweep();
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.sweeper);
    for (const { timer } of this.changed.values()) clearTimeout(timer);
  }

  seriesChanged(symbol: string): void {
    const waiting = this.changed.get(symbol);
    if (this.stopped) return;
    if (waiting) {
      if (Date.now() - waiting.since < LONGEST_DELAY_MS) waiting.timer.refresh();
      return;
    }
    const timer = setTimeout(() => {
      this.changed.delete(symbol);
      this.service.store
        .record(symbol)
        .then((record) => record && this.refresh(record))
        .catch((error: unknown) => this.report(error));
    }, QUIET_MS);
    this.changed.set(symbol, { since: Date.now(), timer });
  }

  private async refresh(record: SeriesRecord): Promise<void> {
    const [{ symbol }, now] = [record, Date.now()];
    const { through, until } = freshnessOf(record, now);
    this.sweepBy(until + QUIET_MS);
    const days = `${record.id}.${through}.${historyVersion(record, through)}`;
    const handled = this.handled.get(symbol);
    if (handled?.days === days && now < handled.until) return;
    if (countDays(record.holdings, now).final < describeModel(DEFAULT_MODEL).minimumDays) return;

    const plan = await planForecast(this.service, record, { symbol }, RISK.question({ symbol }));
    const found = await findAnswer(this.service, plan);
    // When the background's line is full, this throws, and the next sweep tries again.
    if (!found) await enqueue(this.service, { ...plan.job, background: true });
    this.handled.set(symbol, { days, until: now + (found ? ANSWER_LIFE_MS : RETRY_MS) });
  }

  /** Brings the next sweep forward to this instant. */
  private sweepBy(instant: number): void {
    if (this.stopped || instant >= this.nextSweep) return;
    this.nextSweep = instant;
    if (this.sweeping) return;
    clearTimeout(this.sweeper);
    this.sweeper = setTimeout(() => void this.sweep(), instant - Date.now());
  }

  private async sweep(): Promise<void> {
    const started = Date.now();
    [this.sweeping, this.nextSweep] = [true, Infinity];
    await this.visitAll().catch((error: unknown) => this.report(error));
    // However many series there are, routine sweeps take no more than a twentieth of the time.
    const due = Math.min(this.nextSweep, Date.now() + Math.max(SWEEP_EVERY_MS, 20 * (Date.now() - started)));
    [this.sweeping, this.nextSweep] = [false, Infinity];
    this.sweepBy(due);
  }

  private async visitAll(): Promise<void> {
    const { store } = this.service;
    const seen = new Set<string>();
    const holidaysThrough = new Map<string, EpochDay>();
    let stale = 0;
    for (let page = await store.list(undefined, PAGE); page.length > 0 && !this.stopped;) {
      for (const record of page) {
        seen.add(record.symbol);
        const freshness = freshnessOf(record, Date.now());
        if (freshness.stale) stale++;
        const name = record.options.calendar ?? 'own';
        const through = rulesOf(record.options).calendar.holidaysThrough;
        holidaysThrough.set(name, Math.min(through, holidaysThrough.get(name) ?? Infinity));
        this.sweepBy(freshness.until + QUIET_MS);
        // A series that nobody feeds any more is not worth a forecast every other day.
        if (!freshness.stale) await this.refresh(record).catch((error: unknown) => this.report(error));
      }
      await new Promise(setImmediate);
      page = await store.list(page[page.length - 1].symbol, PAGE);
    }
    for (const symbol of this.handled.keys()) if (!seen.has(symbol)) this.handled.delete(symbol);
    this.observer.counted(seen.size, stale, holidaysThrough);
  }

  /** An outage is reported where requests meet it, and the next sweep tries again. */
  private report(error: unknown): void {
    if (!this.stopped && !(error instanceof Problem)) this.observer.fault(error);
  }
}
