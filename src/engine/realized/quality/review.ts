// What a series knows about its findings besides its days: which uploads were suspect, and what was looked into.
import type { Calendar } from '../../market/calendar.js';
import { formatDate, parseDate, type EpochDay } from '../../market/dates.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { advise } from '../../remedy.js';
import type { DayTable } from '../day.js';
import { finding, formatMove, type Finding } from './finding.js';

/** An upload that disagreed grossly with what the series held. */
export interface SuspectUpload {
  change: number;
  from: EpochDay;
  to: EpochDay;
  /** The level of the prices that it replaced, their returns, or the level of those beside it, by a split's ratio or another. */
  against: 'replaced' | 'returns' | 'split' | 'neighbours';
  /** The log ratio of its prices to those. */
  size: number;
}

export interface Acknowledgement {
  code: string;
  date: string;
  note?: string;
  /** Of the day as it was looked into. If the day changes, its findings count again. */
  mark: string;
}

export interface Reviews {
  suspects?: SuspectUpload[];
  acknowledged?: Acknowledgement[];
}

/** A day's moves, to few enough digits that an adjustment of another date leaves them as they are. */
export function markOf(days: DayTable, date: string): string {
  const row = firstAtLeast(days.date, parseDate(date) ?? NaN);
  return row < days.length ? `${days.return[row].toPrecision(6)} ${days.rv[row].toPrecision(6)}` : '';
}

/** Without `stored`, as in a dry run, there is nothing to undo. */
export function otherInstrument(
  { change, from, to, against, size }: SuspectUpload,
  stored: boolean,
): Finding {
  const level =
    Math.abs(size) > Math.LN2 ? `${Number(Math.exp(size).toPrecision(3))} times` : `${formatMove(size)} from`;
  const others = against === 'replaced' || against === 'returns' ? 'that they replace' : 'beside them';
  const fact = `${against === 'returns' ? 'move quite unlike' : `stand at ${level}`} those ${others}`;
  const remedy = stored
    ? advise`If it was the wrong file, ${{ action: 'undo', change: String(change) }}.`
    : 'Check the file before you store it.';
  return finding(
    'other_instrument',
    from,
    (date) =>
      advise`The prices sent for ${date}${to > from ? ` to ${formatDate(to)}` : ''} ${fact}. They may be another instrument's, or be in other units or adjusted otherwise. ${remedy}`,
  );
}

/** What the step into a wrong file, or out of it, would be taken for. */
const STEP_CODES = new Set(['likely_split', 'likely_roll', 'extreme_day']);

function withSuspect(findings: Finding[], suspect: SuspectUpload, calendar: Calendar): Finding[] {
  const edges = [suspect.from, calendar.nextTradingDay(suspect.to)].map(formatDate);
  const isStep = ({ code, date }: Finding): boolean => STEP_CODES.has(code) && edges.includes(date);
  if (suspect.against === 'split') {
    const undo = advise`The step lies at the edge of an upload. If that was the wrong file, ${{ action: 'undo', change: String(suspect.change) }}.`;
    return findings.map((found) => (isStep(found) ? { ...found, ...advise`${found} ${undo}` } : found));
  }
  const first = findings.find(isStep);
  return findings.flatMap((found) =>
    found === first ? { ...otherInstrument(suspect, true), date: found.date } : isStep(found) ? [] : found,
  );
}

/** Names the steps at a suspect upload's edges for what they are, and marks the findings that were looked into. */
export function applyReviews(
  findings: Finding[],
  days: DayTable,
  { suspects = [], acknowledged = [] }: Reviews,
  calendar: Calendar,
): Finding[] {
  const named = suspects.reduce((rest, suspect) => withSuspect(rest, suspect, calendar), findings);
  if (acknowledged.length === 0) return named;
  const entries = new Map(acknowledged.map((entry) => [entry.code + entry.date, entry]));
  return named.map((found) => {
    const entry = entries.get(found.code + found.date);
    return entry?.mark === markOf(days, found.date)
      ? { ...found, acknowledged: true, ...(entry.note !== undefined && { note: entry.note }) }
      : found;
  });
}
