import { DEFAULT_MODEL, describeModel } from '../../engine/models/registry.js';
import { Problem } from '../../engine/problem.js';
import { countDays, type SeriesRecord } from '../../store/series/record.js';
import { enqueue } from '../jobs.js';
import { freshnessOf } from '../series/lookup.js';
import type { Service } from '../service.js';
import { findAnswer } from './answers.js';
import { RISK } from './forecasts.js';
import { planForecast } from './plan.js';

/** A backfill comes in many batches, and only the last one's forecast is worth computing. */
const QUIET_MS = 300;
const LONGEST_DELAY_MS = 3000;
const SWEEP_EVERY_MS = 15_000;
const PAGE = 200;

export interface RefresherObserver {
  counted(series: number, stale: number): void;
  fault(error: unknown): void;
}

/** Has each series' default VaR computed before anyone asks: after a write, and when the clock closes a day. */
export class Refresher {
  private readonly changed = new Map<string, { since: number; timer: NodeJS.Timeout }>();
  /** The key that was last seen to, by symbol. */
  private handled = new Map<string, string>();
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
    if (countDays(record.holdings, Date.now()).final < describeModel(DEFAULT_MODEL).minimumDays) return;
    const input = { symbol: record.symbol };
    const plan = await planForecast(this.service, record, input, RISK.question(input));
    if (this.handled.get(record.symbol) === plan.key) return;
    if (!(await findAnswer(this.service, plan)))
      await enqueue(this.service, { ...plan.job, background: true });
    this.handled.set(record.symbol, plan.key);
  }

  private async sweep(): Promise<void> {
    const started = Date.now();
    const seen = new Set<string>();
    let [stale, nextClose] = [0, Infinity];
    try {
      for (let page = await this.service.store.list(undefined, PAGE); page.length > 0 && !this.stopped;) {
        for (const record of page) {
          const freshness = freshnessOf(record, Date.now());
          seen.add(record.symbol);
          nextClose = Math.min(nextClose, freshness.until);
          if (freshness.stale) stale++;
          else await this.refresh(record).catch((error: unknown) => this.report(error));
        }
        await new Promise(setImmediate);
        page = await this.service.store.list(page[page.length - 1].symbol, PAGE);
      }
      this.handled = new Map([...this.handled].filter(([symbol]) => seen.has(symbol)));
      this.observer.counted(seen.size, stale);
    } catch (error) {
      this.report(error);
    }
    // However many series there are, sweeping takes no more than a twentieth of the time.
    const pause = Math.min(
      Math.max(SWEEP_EVERY_MS, 20 * (Date.now() - started)),
      Math.max(nextClose - Date.now(), 0) + QUIET_MS,
    );
    if (!this.stopped) this.sweeper = setTimeout(() => void this.sweep(), pause);
  }

  /** An outage or a full queue is reported where requests meet it, and the next sweep tries again. */
  private report(error: unknown): void {
    if (!this.stopped && !(error instanceof Problem)) this.observer.fault(error);
  }
}
