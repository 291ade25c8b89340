// Brings a subject's journal up to date. Any number of instances may do so at once, and any may die at any step: each
// write takes the next free key, and is made only if the data did not change between its computation and the reading
// of the keys before it. So no revision comes twice, and none is made from older data than the one before it.
import type { Calendar } from '../../engine/market/calendar.js';
import { type EpochDay, readDate } from '../../engine/market/dates.js';
import { Problem } from '../../engine/problem.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import { type Entry, type Issued, Journal, keyOf } from '../../store/journal.js';
import { rulesOf } from '../../store/series/history.js';
import { EARLIEST_DATE } from '../../store/series/record.js';
import type { Subject } from '../../store/subject.js';
import { Pending } from '../operation.js';
import { requirePortfolio } from '../portfolios/portfolios.js';
import { requireSeries } from '../series/lookup.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';
import { portfolioSource } from './portfolio-source.js';
import { seriesSource } from './series-source.js';
import type { Draft, JournalCall, JournalSource } from './source.js';

/** The outcomes of this many of the journal's last days follow corrections of the prices. Earlier ones are settled. */
export const UNSETTLED_DAYS = 30;
const MOST_ATTEMPTS = 5;

export async function journalSource(service: Service, { kind, name }: Subject): Promise<JournalSource> {
  return kind === 'series'
    ? seriesSource(service, await requireSeries(service, name))
    : portfolioSource(service, await requirePortfolio(service, name));
}

/** Names all that a subject's standard forecast depends on. */
export function stateOf({ record, basis, version }: JournalSource): string {
  return `${record.id}.${basis}.${version}`;
}

/** From the first opening to the last close among the markets that trade on that day. */
function hoursOf({ series }: JournalSource, forDate: string): { open: number; close: number } {
  const calendars = new Set<Calendar>(series.map(({ options }) => rulesOf(options).calendar));
  const day = readDate(forDate, 'forDate');
  const sessions = [...calendars].flatMap((calendar) => calendar.sessions(day));
  return {
    open: Math.min(...sessions.map(({ open }) => open)),
    close: Math.max(...sessions.map(({ close }) => close)),
  };
}

/**
 * The dates since the last entry through which the subject once stood. A series remembers from which day each of its
 * last changes began. Where a change brought a single day, that day and the one before were each the latest once.
 * Where it brought several, it was a load of history.
 */
function missedDates({ series, through }: JournalSource, last?: Entry): EpochDay[] {
  const firstMissed = last ? readDate(last.forDate, 'forDate') : EARLIEST_DATE;
  const dates = series.flatMap(({ changes, options }) =>
    changes.flatMap(({ date }, at) => {
      if (date === EARLIEST_DATE || date < firstMissed || date > through) return [];
      const end = Math.min(changes.at(at + 1)?.date ?? Infinity, through + 1);
      return rulesOf(options).calendar.nextTradingDay(date) >= end ? [date - 1, date] : [];
    }),
  );
  return [...new Set(dates)].filter((date) => date >= firstMissed && date < through).sort((a, b) => a - b);
}

function figuresOf({ asOf, results, shortResults, book }: Issued): string {
  return JSON.stringify([asOf, results, shortResults, book]);
}

/** Another writer came first, or the data changed, so the attempt starts over. */
class Overtaken extends Error {}

class Attempt {
  private readonly journal: Journal;

  constructor(
    private readonly service: Service,
    private readonly subject: Subject,
    private readonly source: JournalSource,
    private readonly call: JournalCall,
  ) {
    this.journal = new Journal(service.store, source.record, pacer(call.caller));
  }

  /** Outcomes are recorded before the latest entry, so that an entry on the present data shows that all is done. */
  async run(): Promise<Pending | undefined> {
    const { service, source, journal } = this;
    const last = await journal.lastEntry();
    const sameDays = last?.basis === source.basis;
    if (sameDays && last.version === source.version && last.engineVersion === ENGINE_VERSION)
      return undefined;
    // A change that needs no entry leaves no mark in the journal, so this process remembers that it has seen it.
    const [key, seen] = [`journal ${source.record.id}`, `${stateOf(source)} ${last && keyOf(last)}`];
    if ((service.answers.get(key)?.answer as { seen: string } | undefined)?.seen === seen) return undefined;

    // A new portfolio did not exist on its members' earlier days.
    const began = last !== undefined || (this.subject.kind === 'series' && !this.call.startsNow);
    if (began && !sameDays) {
      for (const date of missedDates(source, last)) {
        const pending = await this.issueMissed(date, last);
        if (pending) return pending;
      }
      await this.recordOutcomes();
    }
    const draft = await source.forecast(source.through, this.call);
    if (draft instanceof Pending) return draft;
    const revisions = await journal.revisionsFor(draft.issued.forDate);
    if (this.revises(draft.issued, revisions)) await this.append(draft, revisions.length + 1, source.basis);
    else service.answers.set(key, { answer: { seen }, size: seen.length }, { size: seen.length });
    return undefined;
  }

  /** Once a day has closed under a forecast, no later data or position may take that forecast's place. */
  private revises(issued: Issued, revisions: Entry[]): boolean {
    const latest = revisions.at(-1);
    if (!latest) return true;
    if (figuresOf(latest) === figuresOf(issued)) return false;
    const { close } = hoursOf(this.source, issued.forDate);
    if (Date.now() < close) return true;
    const corrected = latest.basis !== this.source.basis || latest.version !== issued.version;
    return corrected && Date.parse(revisions[0].issuedAt) >= close;
  }

  private async issueMissed(date: EpochDay, last?: Entry): Promise<Pending | undefined> {
    const { source, journal, call } = this;
    try {
      let draft = await source.forecast(date, call);
      // Positions that came after the day had closed were not held on it.
      const since = 'updatedAt' in source.record ? Date.parse(source.record.updatedAt) : -Infinity;
      if (!(draft instanceof Pending) && since > hoursOf(source, draft.issued.forDate).close)
        draft = await source.forecast(date, call, last);
      if (draft instanceof Pending) return draft;
      if ((await journal.revisionsFor(draft.issued.forDate)).length === 0)
        await this.append(draft, 1, 'missed');
    } catch (error) {
      // A day that cannot be forecast must not hold up those after it.
      if (!(error instanceof Problem) || !['unprocessable', 'not-found'].includes(error.kind)) throw error;
    }
    return undefined;
  }

  private async recordOutcomes(): Promise<void> {
    const { source, journal } = this;
    const days = await journal.days('journal', { reverse: true }, UNSETTLED_DAYS);
    if (days.length === 0) return;
    const first = days[days.length - 1][0].forDate;
    const found = await source.outcomes(days.flat(), this.call);
    const recorded = new Map((await journal.outcomes({ from: first })).map((day) => [day.forDate, day]));
    await this.checkUnchanged();
    for (const revisions of days) {
      const [{ forDate }] = revisions;
      const before = recorded.get(forDate);
      const was = revisions.map((_, at) => before?.outcomes[at] ?? null);
      const outcomes = found
        .splice(0, revisions.length)
        .map((own, at) => (own === undefined ? was[at] : own));
      if (JSON.stringify(outcomes) === JSON.stringify(was)) continue;
      const day = { forDate, revision: (before?.revision ?? 0) + 1, recordedAt: now(), outcomes };
      if (!(await journal.append('journal-outcomes', day))) throw new Overtaken();
    }
    if (source.version !== undefined && days.length === UNSETTLED_DAYS) await journal.dropBooksBefore(first);
  }

  private async append({ issued, book }: Draft, revision: number, basis: string): Promise<void> {
    await this.checkUnchanged();
    if (book && issued.book) await this.journal.keepBook(issued.book, book);
    const issuedAt = now();
    const entry = {
      ...issued,
      warnings: issued.warnings.map(({ code, detail }) => ({ code, detail })),
      revision,
      issuedAt,
      secondsLate: Math.max(0, Date.parse(issuedAt) - hoursOf(this.source, issued.forDate).open) / 1000,
      basis,
    };
    if (!(await this.journal.append('journal', entry))) throw new Overtaken();
  }

  private async checkUnchanged(): Promise<void> {
    if (stateOf(await journalSource(this.service, this.subject)) !== stateOf(this.source))
      throw new Overtaken();
  }
}

function now(): string {
  return new Date(Date.now()).toISOString();
}

/** Gives the state that the journal has reached, or the job that it waits for. Throws when the data gives no forecast. */
export async function catchUp(
  service: Service,
  subject: Subject,
  call: JournalCall,
): Promise<JournalSource | Pending> {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const source = await journalSource(service, subject);
    try {
      return (await new Attempt(service, subject, source, call).run()) ?? source;
    } catch (error) {
      if (!(error instanceof Overtaken)) throw error;
    }
  }
  throw new Problem('busy', 'series_busy', 'The final days kept changing while the forecast was made.');
}
