import { formatDate } from '../../engine/market/dates.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { MINIMUM_COVERAGE, type DayTable } from '../../engine/realized/day.js';
import { assessQuality } from '../../engine/realized/quality/assess.js';
import { absentBefore } from '../../engine/realized/quality/calendar-fit.js';
import { listDates } from '../../engine/realized/quality/finding.js';
import { classifyRows } from '../../engine/realized/shut-days.js';
import { count, quote } from '../../engine/wording.js';
import type { NotedChange } from './changes/note-change.js';
import { uploadWarnings } from './changes/receipt.js';
import { clockWarnings } from './clock-warnings.js';
import { rowFrom } from './day-edits.js';
import type { SeriesDraft } from './draft.js';
import { closedDays } from './history.js';
import { firstOpenDate } from './record.js';

/** How the rows of an upload stand against the series' calendar. All of them are stored. */
export interface RowCounts {
  /** Rows with an unchanged price on days when the market is shut. They are no days. */
  shutDayRows: number;
  /** Rows with moves on such days. Their moves belong to the next trading day. */
  carriedRows: number;
  /** Rows for days that have not closed, or not begun. They are not final. */
  unfinishedRows: number;
  /** Trading days without a row, among these rows and just before them. */
  absentDays: number;
}

/** Refuses rows for days that have their measures from prices. */
export function checkUnpriced({ held: { measured }, record }: SeriesDraft, sent: DayTable): void {
  if (measured.length === 0) return;
  const priced = [...sent.date].filter((date) => {
    const row = rowFrom(measured, date);
    return measured.date[row] === date && measured.coverage[row] >= MINIMUM_COVERAGE;
  });
  if (priced.length === 0) return;
  throw new Problem(
    'conflict',
    'days_have_prices',
    `${quote(record.symbol)} has intraday prices for ${count(priced.length, 'day')} of these rows (${listDates(priced)}). ` +
      'Send only rows for the days before its prices and for missing or thin ones, or put them in a series of their own.',
  );
}

/** The counts and the warnings for the reply to an upload, once `sent` is in the revised draft. */
export function reviewRows(
  draft: SeriesDraft,
  sent: DayTable,
  now: number,
  noted: NotedChange,
): { counts: RowCounts; warnings: Warning[] } {
  const { series } = draft;
  const { rows, days, calendar } = series;
  const [first, last] = [sent.date[0], sent.date[sent.length - 1]];
  const counts: RowCounts = { shutDayRows: 0, carriedRows: 0, unfinishedRows: 0, absentDays: 0 };
  const [kinds, openFrom] = [classifyRows(rows, calendar), firstOpenDate(series.record.holdings, now)];
  for (let at = 0, row = 0; at < sent.length; at++) {
    const date = sent.date[at];
    while (rows.date[row] < date) row++;
    const kind = kinds[row];
    if (kind === 'filled') counts.shutDayRows++;
    else if (kind === 'carried') counts.carriedRows++;
    else if (kind === 'future' || date >= openFrom) counts.unfinishedRows++;
  }
  const start = rowFrom(days, first);
  for (let row = start; days.date[row] <= last; row++)
    counts.absentDays += absentBefore(days, row, calendar).length;

  const [from, to] = [formatDate(start > 0 ? days.date[start - 1] + 1 : first), formatDate(last)];
  const findings = assessQuality(closedDays(series, now), series).filter(
    ({ date }) => date >= from && date <= to,
  );
  return { counts, warnings: [...clockWarnings(series, now), ...uploadWarnings(findings, noted)] };
}
