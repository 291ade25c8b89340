// A subject's journal lies in three logs: the forecasts that were issued, what came of them, and the positions behind
// them. Keys begin with the day that was forecast. A key can be taken only once, which makes each entry unique.
import type { RiskResult } from '../engine/forecast/contract.js';
import type { Portfolio } from '../engine/portfolio/portfolio.js';
import type { AllocatedRisk } from '../engine/portfolio/risk.js';
import type { KeyRange } from './key-range.js';
import { logOf } from './log.js';
import type { Store } from './store.js';
import type { SubjectRecord } from './subject.js';

export type PortfolioResult = AllocatedRisk & Pick<RiskResult, 'horizon' | 'confidence' | 'var' | 'es'>;

/** A forecast as the journal keeps it. */
export interface Issued {
  forDate: string;
  asOf: string;
  model: string;
  engineVersion: string;
  dataVersion: number;
  warnings: { code: string; detail: string }[];
  /** At 99% and then at 97.5%. */
  results: RiskResult[] | PortfolioResult[];
  /** A series has these two. */
  shortResults?: RiskResult[];
  fitId?: string;
  /** A portfolio has the rest. */
  version?: number;
  baseCurrency?: string;
  grossExposure?: number;
  netExposure?: number;
  omittedPositions?: number;
  /** The key of its `Book`. */
  book?: string;
}

export interface Entry extends Issued {
  /** Counts from 1 for each `forDate`. */
  revision: number;
  issuedAt: string;
  /** From the opening of `forDate` to `issuedAt`, or 0 if the entry came first. */
  secondsLate: number;
  /** Names the state of the days that it was made from. */
  basis: string;
}

export interface Outcome {
  return: number;
  exception: boolean;
  shortException?: boolean;
  profit?: number;
}

/** What came of a day. When its prices are corrected, a further revision restates it. */
export interface DayOutcome {
  forDate: string;
  revision: number;
  recordedAt: string;
  /** For each revision of the day's entry. All are null when the day has ceased to be final. */
  outcomes: (Outcome | null)[];
}

/** The positions of an entry, with the closes that valued them. */
export interface Book {
  portfolio: Portfolio;
  symbols: string[];
  closes: number[];
}

interface Logs {
  journal: Entry;
  'journal-outcomes': DayOutcome;
}

const BOOKS = 'journal-books';
const READ_AT_ONCE = 50;

export function keyOf({ forDate, revision }: Pick<Entry, 'forDate' | 'revision'>): string {
  return `${forDate} ${String(revision).padStart(6, '0')}`;
}

/** A key that lies after all those of a day, and before those of the next. */
export function keyAfter(forDate: string): string {
  return `${forDate}~`;
}

export class Journal {
  /** `pause` is awaited between reads, so that a long journal does not hold up other work. */
  constructor(
    private readonly store: Store,
    private readonly owner: SubjectRecord,
    private readonly pause?: () => Promise<void> | undefined,
  ) {}

  /** False when another writer has taken that revision first. */
  append<Log extends keyof Logs>(log: Log, item: Logs[Log]): Promise<boolean> {
    return this.store.appendLog(logOf(this.owner, log), { key: keyOf(item), text: JSON.stringify(item) });
  }

  async *read<Log extends keyof Logs>(log: Log, range: KeyRange): AsyncGenerator<Logs[Log]> {
    const limit = range.limit ?? READ_AT_ONCE;
    for (let rest = { ...range, limit }; ; await this.pause?.()) {
      const page = await this.store.readLog(logOf(this.owner, log), rest);
      for (const { text } of page) yield JSON.parse(text) as Logs[Log];
      if (page.length < limit) return;
      rest = { ...rest, [range.reverse ? 'before' : 'after']: page[limit - 1].key };
    }
  }

  /** The revisions of each day, in their order. It stops after `most` days. */
  async days<Log extends keyof Logs>(log: Log, range: KeyRange, most = Infinity): Promise<Logs[Log][][]> {
    const days: Logs[Log][][] = [];
    for await (const item of this.read(log, range)) {
      if (days.at(-1)?.[0].forDate !== item.forDate) {
        if (days.length === most) break;
        days.push([]);
      }
      days[days.length - 1][range.reverse ? 'unshift' : 'push'](item);
    }
    return days;
  }

  async lastEntry(): Promise<Entry | undefined> {
    for await (const entry of this.read('journal', { reverse: true, limit: 1 })) return entry;
    return undefined;
  }

  async revisionsFor(forDate: string): Promise<Entry[]> {
    return (await this.days('journal', { from: forDate, before: keyAfter(forDate) })).flat();
  }

  /** The last revision of each day's outcome. */
  async outcomes(range: KeyRange, most?: number): Promise<DayOutcome[]> {
    return (await this.days('journal-outcomes', range, most)).map((day) => day[day.length - 1]);
  }

  /** A key names its book's content, so it does not matter which writer stores it. */
  async keepBook(key: string, book: Book): Promise<void> {
    await this.store.appendLog(logOf(this.owner, BOOKS), { key, text: JSON.stringify(book) });
  }

  async book({ book: key }: Pick<Issued, 'book'>): Promise<Book | undefined> {
    if (key === undefined) return undefined;
    const found = (await this.store.readLog(logOf(this.owner, BOOKS), { from: key, limit: 1 })).at(0);
    return found?.key === key ? (JSON.parse(found.text) as Book) : undefined;
  }

  dropBooksBefore(forDate: string): Promise<void> {
    return this.store.trimLog(logOf(this.owner, BOOKS), forDate);
  }
}
