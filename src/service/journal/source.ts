// What the journal needs to know of a subject. Everything else about it is written once for series and portfolios.
import type { EpochDay } from '../../engine/market/dates.js';
import type { Warning } from '../../engine/problem.js';
import type { Book, Entry, Issued, Outcome } from '../../store/journal.js';
import type { SeriesRecord } from '../../store/series/record.js';
import type { SubjectRecord } from '../../store/subject.js';
import type { Call, Pending } from '../operation.js';

/** Exceptions are counted at the first. */
export const JOURNAL_CONFIDENCES = [0.99, 0.975];

export interface Draft {
  issued: Issued;
  book?: Book;
}

export interface JournalCall extends Call {
  waitLeft: () => number;
  /** An empty journal has missed nothing, as when its series comes from a release without journals. */
  startsNow?: boolean;
}

/** A subject as it stands at one instant. */
export interface JournalSource {
  record: SubjectRecord;
  /** The series whose days are the subject's. */
  series: SeriesRecord[];
  /** The last date that a forecast may use. */
  through: EpochDay;
  /** Changes whenever `through` or any day up to it does. */
  basis: string;
  /** That of a portfolio's positions. */
  version?: number;
  /** Why the subject has not moved on, if there is a reason. */
  warnings: Warning[];
  /** The standard forecast from the days up to a date. With `heldAt`, it is of the positions of that entry. */
  forecast(through: EpochDay, call: JournalCall, heldAt?: Entry): Promise<Draft | Pending>;
  /** For each entry: null while its day is not final, and undefined when the data can no longer tell. */
  outcomes(entries: Entry[], call: Call): Promise<(Outcome | null | undefined)[]>;
}
