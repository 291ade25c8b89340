import type { EpochDay } from '../../engine/market/dates.js';
import { DEFAULT_MODEL, describeModel } from '../../engine/models/registry.js';
import { membersOf, symbolsOf } from '../../engine/portfolio/portfolio.js';
import { Problem } from '../../engine/problem.js';
import type { PortfolioRecord } from '../../store/portfolio/record.js';
import { rulesOf } from '../../store/series/history.js';
import { countDays, type SeriesRecord } from '../../store/series/record.js';
import { pagesOf } from '../../store/store.js';
import { subjectOf } from '../../store/subject.js';
import { MOST_WAIT_SECONDS } from '../fields.js';
import { catchUp, journalSource, stateOf } from '../journal/issue.js';
import { seriesSource } from '../journal/series-source.js';
import type { JournalCall } from '../journal/source.js';
import { Pending } from '../operation.js';
import { currentLimits, type WatchedLimit } from '../portfolios/current-limits.js';
import { freshnessOf } from '../series/lookup.js';
import { ANSWER_LIFE_MS, type Service } from '../service.js';
import { pacer, takeSlice } from '../turns.js';
import { Agenda } from './agenda.js';
import { answer } from './answers.js';
import { RISK } from './forecasts.js';

/** A backfill comes in many batches, and only the last one's forecast is worth computing. */
const QUIET_MS = 300;
/** A feed is never quiet, so its series is looked at this often. */
const LONGEST_DELAY_MS = 3000;
const LOOK_AGAIN_MS = 100;
const SWEEP_EVERY_MS = 15_000;
/** After a job has failed or been cancelled, it is tried again this much later. */
const RETRY_MS = 300_000;
/** Enough to keep several workers busy, and few enough that the queue stays short. */
const SERIES_AT_ONCE = 16;
const PORTFOLIOS_AT_ONCE = 2;

const UNASKED: JournalCall = { caller: 'unasked', background: true, waitLeft: () => MOST_WAIT_SECONDS };

export interface RefresherObserver {
  /** `holidaysThrough` has, for each calendar in use, the earliest date on which a series' known holidays end. */
  counted(series: number, stale: number, holidaysThrough: ReadonlyMap<string, EpochDay>): void;
  /** With no limits, the portfolio has none or is gone. */
  limitsMeasured?(portfolio: string, limits: readonly WatchedLimit[]): void;
  fault(error: unknown): void;
}

/** The state that was last dealt with, and when to look again all the same. */
interface Handled {
  state: string;
  until: number;
}

function isDue(handled: Handled | undefined, state: string): boolean {
  return handled?.state !== state || Date.now() >= handled.until;
}

/**
 * Does what nobody asks for: each subject's standard forecast, its journal and its limits. That happens after a write,
 * when the clock closes a day, and in a sweep, which finds what a crash or another instance left undone.
 */
export class Refresher {
  private readonly report = (error: unknown): void => {
    // An outage is reported where requests meet it, and the next sweep tries again.
    if (!this.stopped && !(error instanceof Problem)) this.observer.fault(error);
  };
  private readonly series = new Agenda(SERIES_AT_ONCE, (symbol) => this.refreshSeries(symbol), this.report);
  private readonly portfolios = new Agenda(
    PORTFOLIOS_AT_ONCE,
    (name) => this.refreshPortfolio(name),
    this.report,
  );
  private readonly changed = new Map<string, { since: number; timer: NodeJS.Timeout }>();
  /** The series on the agenda that a write put there. */
  private readonly written = new Set<string>();
  private readonly handledSeries = new Map<string, Handled>();
  private readonly books = new Map<
    string,
    { symbols: Set<string>; handled?: Handled; waiting?: NodeJS.Timeout }
  >();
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
    this.series.stop();
    this.portfolios.stop();
  }

  seriesChanged(symbol: string): void {
    const waiting = this.changed.get(symbol);
    if (this.stopped) return;
    if (waiting) {
      if (Date.now() - waiting.since < LONGEST_DELAY_MS) waiting.timer.refresh();
      else waiting.since = -Infinity;
      return;
    }
    const timer = setTimeout(() => void this.afterWrites(symbol).catch(this.report), QUIET_MS);
    this.changed.set(symbol, { since: Date.now(), timer });
  }

  portfolioChanged(name: string): void {
    this.portfolios.add(name);
  }

  private async afterWrites(symbol: string): Promise<void> {
    const stillWritten = this.changed.get(symbol)?.since === -Infinity;
    this.changed.delete(symbol);
    const record = await this.service.store.record(symbol);
    if (!record) return;
    // Writes that go on while the series is out of date are a load of history, whose end is awaited.
    if (stillWritten && freshnessOf(record, Date.now()).stale) this.seriesChanged(symbol);
    else if (this.consider(record)) this.written.add(symbol);
  }

  /** Puts a series on the agenda if there is something to do for it, and says whether there is. */
  private consider(record: SeriesRecord): boolean {
    this.sweepBy(freshnessOf(record, Date.now()).until + QUIET_MS);
    const due = isDue(this.handledSeries.get(record.symbol), stateOf(seriesSource(this.service, record)));
    if (due) this.series.add(record.symbol);
    return due;
  }

  /** `action` says whether it got to the end. What was merely held up is left for the next sweep. */
  private async attempt(
    state: string,
    life: number,
    action: () => Promise<boolean>,
  ): Promise<Handled | undefined> {
    try {
      return (await action()) ? { state, until: Date.now() + life } : undefined;
    } catch (error) {
      this.report(error);
      const kind = error instanceof Problem ? error.kind : 'internal';
      if (['busy', 'unavailable', 'storage-full'].includes(kind)) return undefined;
      return { state, until: Date.now() + (kind === 'unprocessable' ? life : RETRY_MS) };
    }
  }

  private async refreshSeries(symbol: string): Promise<void> {
    const { service } = this;
    await takeSlice(UNASKED.caller);
    const [record, wasWritten] = [await service.store.record(symbol), this.written.delete(symbol)];
    if (!record) return;
    const state = stateOf(seriesSource(service, record));
    if (!isDue(this.handledSeries.get(symbol), state)) return;
    // A series that nobody feeds any more is not worth a forecast every other day.
    const { stale } = freshnessOf(record, Date.now());
    const handled = await this.attempt(state, stale ? Infinity : ANSWER_LIFE_MS, async () => {
      if (countDays(record.holdings, Date.now()).final < describeModel(DEFAULT_MODEL).minimumDays)
        return true;
      // The default VaR comes first, since callers wait for it. The journal's forecast then finds its fit.
      const input = { symbol, wait: MOST_WAIT_SECONDS };
      const served =
        (wasWritten || !stale) && (await answer(service, input, RISK, UNASKED).catch(this.report));
      if (served instanceof Pending) return false;
      return !(
        (await catchUp(service, subjectOf(record), { ...UNASKED, startsNow: !wasWritten })) instanceof Pending
      );
    });
    if (handled) this.handledSeries.set(symbol, handled);
    for (const [name, { symbols, waiting }] of this.books)
      if (!waiting && symbols.has(symbol)) this.portfolios.add(name);
  }

  private async refreshPortfolio(name: string): Promise<void> {
    const { service } = this;
    await takeSlice(UNASKED.caller);
    const record = await service.store.record(name, 'portfolio');
    if (!record) {
      this.books.delete(name);
      return this.observer.limitsMeasured?.(name, []);
    }
    const book = { ...this.books.get(name), symbols: new Set(symbolsOf(membersOf(record))) };
    this.books.set(name, book);
    clearTimeout(book.waiting);
    // Once the members are done, all their fits are there, and none is made twice.
    const waits =
      [...book.symbols].some((symbol) => this.series.has(symbol)) || (await this.isLoading(book.symbols));
    book.waiting = waits ? setTimeout(() => this.portfolios.add(name), LOOK_AGAIN_MS).unref() : undefined;
    if (waits) return;
    try {
      const state = stateOf(await journalSource(service, subjectOf(record)));
      if (isDue(book.handled, state)) {
        const issue = async (): Promise<boolean> =>
          !((await catchUp(service, subjectOf(record), UNASKED)) instanceof Pending);
        book.handled = await this.attempt(state, Infinity, issue);
      }
    } finally {
      await this.measure(record);
    }
  }

  /** Whether any of these series has new final days whose writes have not paused yet. */
  private async isLoading(symbols: ReadonlySet<string>): Promise<boolean> {
    const records = await this.service.store.records(
      [...symbols].filter((symbol) => this.changed.has(symbol)),
    );
    return records.some(
      (record) =>
        record &&
        this.handledSeries.get(record.symbol)?.state !== stateOf(seriesSource(this.service, record)),
    );
  }

  private async measure(record: PortfolioRecord): Promise<void> {
    const limits = await currentLimits(this.service, record, UNASKED);
    if (!(limits instanceof Pending)) this.observer.limitsMeasured?.(record.name, limits);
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
    await this.visitAll().catch(this.report);
    // However many series there are, routine sweeps take no more than a twentieth of the time.
    const due = Math.min(this.nextSweep, Date.now() + Math.max(SWEEP_EVERY_MS, 20 * (Date.now() - started)));
    [this.sweeping, this.nextSweep] = [false, Infinity];
    this.sweepBy(due);
  }

  private async visitAll(): Promise<void> {
    const [{ store }, pause] = [this.service, pacer(UNASKED.caller)];
    const seen = new Set<string>();
    const holidaysThrough = new Map<string, EpochDay>();
    let stale = 0;
    for await (const page of pagesOf(store, 'series')) {
      for (const record of page) {
        if (this.stopped) return;
        seen.add(record.symbol);
        const freshness = freshnessOf(record, Date.now());
        if (freshness.stale) stale++;
        const name = record.options.calendar ?? 'own';
        const through = rulesOf(record.options).calendar.holidaysThrough;
        holidaysThrough.set(name, Math.min(through, holidaysThrough.get(name) ?? Infinity));
        if (!(freshness.stale && this.changed.has(record.symbol))) this.consider(record);
        await pause();
      }
    }
    for (const symbol of this.handledSeries.keys()) if (!seen.has(symbol)) this.handledSeries.delete(symbol);
    this.observer.counted(seen.size, stale, holidaysThrough);
    // Those that are known are looked at too, since another instance may have deleted one.
    const names = new Set(this.books.keys());
    for await (const page of pagesOf(store, 'portfolio')) for (const { name } of page) names.add(name);
    for (const name of names) this.portfolios.add(name);
  }
}
