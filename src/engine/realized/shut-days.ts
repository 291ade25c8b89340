// Daily rows against the calendar: which of them are days, and where the moves of the others go.
import { tradesNearlyAllDay, type Calendar } from '../market/calendar.js';
import { isHoleInRows } from './continuity.js';
import { pickDays, type DayField, type DayTable } from './day.js';
import type { SeriesRules } from './history.js';
import { stageOf } from './row-stage.js';

/**
 * A `day` counts as it is. The market was shut on the date of a `filled` row, which repeats the last price, and of a
 * `carried` one, whose move belongs to the next trading day. A `future` row is left out.
 */
export type RowKind = 'day' | 'filled' | 'carried' | 'future';

function isUnchanged(rows: DayTable, row: number, previous: number): boolean {
  if (previous >= 0 && rows.close[row] > 0 && rows.close[previous] > 0)
    return rows.close[row] === rows.close[previous];
  const moves = [rows.return, rows.intradayReturn, rows.overnightReturn, rows.rv];
  // A gap is filled with zeros, or with a copy of the row before.
  return (
    moves.every((column) => !column[row]) || moves.every((column) => Object.is(column[row], column[previous]))
  );
}

/** Each row's kind, which depends on no later row. */
export function classifyRows(rows: DayTable, calendar: Calendar): RowKind[] {
  const kinds = new Array<RowKind>(rows.length).fill('day');
  for (let row = 0, previous = -1; row < rows.length; row++) {
    const date = rows.date[row];
    if (stageOf(date, rows.sentTime[row], calendar) === 'future') {
      kinds[row] = 'future';
      continue;
    }
    if (calendar.sessions(date).length === 0) {
      if (isUnchanged(rows, row, previous)) kinds[row] = 'filled';
      // Before the years that a preset covers, a move is better evidence than its rules: New York once traded on Saturdays.
      else if (date >= calendar.holidaysFrom || tradesNearlyAllDay(calendar)) kinds[row] = 'carried';
    }
    previous = row;
  }
  return kinds;
}

/** The measures that add up over the parts of a day. The others describe the trading day's own row. */
const ADDITIVE = [
  'intervals',
  'rv',
  'bv',
  'medRv',
  'staggeredMedRv',
  'rsPositive',
  'rsNegative',
  'absoluteRv',
  'jump',
  'continuous',
] as const;

/** Adds the row of a shut day to the start of a later day. What the later day does not give stays unknown. */
function carry(
  rows: DayTable,
  from: number,
  days: DayTable,
  to: number,
  { calendar, options }: SeriesRules,
): void {
  const intoSession = tradesNearlyAllDay(calendar);
  const [session, night] = [rows.intradayReturn[from] || 0, rows.overnightReturn[from] || 0];
  const move = Number.isNaN(rows.return[from]) ? session + night : rows.return[from];
  if (intoSession || options.returns === 'close-to-close') days.return[to] += move;
  if (!intoSession) {
    days.overnightReturn[to] += move;
    return;
  }
  days.intradayReturn[to] += (days.overnightReturn[to] || 0) + move - night;
  days.overnightReturn[to] = rows.overnightReturn[from];
  days.open[to] = rows.open[from];
  days.high[to] = Math.max(days.high[to], rows.high[from] || 0);
  days.low[to] = Math.min(days.low[to], rows.low[from] || Infinity);
  for (const field of ADDITIVE) days[field][to] += rows[field][from] || 0;
}

/**
 * The rows that are days, of which only the `copied` columns may be changed: the others may be those of `rows`. On a market that trades nearly all day, a carried row is the start of the next
 * day's session, as Sunday evening is of Monday's. On any other it is part of the next night.
 */
export function tradingDayRows(rows: DayTable, series: SeriesRules, copied: readonly DayField[]): DayTable {
  const { calendar } = series;
  const kinds = classifyRows(rows, calendar);
  if (kinds.every((kind) => kind === 'day')) {
    const copy = { ...rows };
    for (const field of copied) copy[field] = rows[field].slice();
    return copy;
  }
  const kept = [...kinds.keys()].filter((row) => kinds[row] === 'day');
  const days = pickDays(rows, kept);
  kept.forEach((row, to) => {
    for (let from = row - 1; from >= 0 && kinds[from] !== 'day'; from--) {
      if (kinds[from] !== 'carried' || isHoleInRows(rows.date[from], rows.date[row], calendar)) continue;
      carry(rows, from, days, to, series);
    }
  });
  return days;
}
