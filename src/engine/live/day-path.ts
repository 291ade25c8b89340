// A day's prices so far, as returns on the series' own grid.
import { MINUTE_MS, type EpochDay } from '../market/dates.js';
import { concatMinutes, firstRowFrom, sliceMinutes, type MinuteTable } from '../market/minute-table.js';
import { adjustmentFactor, logReturn } from '../realized/continuity.js';
import { findSessionRows, type SessionRows } from '../realized/grid.js';
import type { SeriesRules } from '../realized/history.js';

/** The log return into the last price of a step. It spans the steps before it that hold no price. */
export interface Move {
  /** Places on the day's grid, in steps from the open. Only the day's latest move can end within a step. */
  from: number;
  to: number;
  step: number;
  return: number;
  /** The row of the minute table whose last price ends it. */
  row: number;
}

export interface DayPath {
  minutes: MinuteTable;
  sessions: SessionRows[];
  /** The log return from the last close to the day's open. It is 0 without a night, and where that close is unknown. */
  gap: number;
  /** In time order, and never empty. */
  moves: Move[];
  /** Adjusted, as the closes of days are. */
  lastPrice: number;
  lastTime: number;
}

/** The minutes as they were known at an instant. Of a minute that was under way, the store keeps only its first price. */
export function minutesKnownAt(minutes: MinuteTable, at: number): MinuteTable {
  const whole = firstRowFrom(minutes, at + 1);
  if (whole === minutes.length) return minutes;
  if (minutes.firstTime[whole] > at) return sliceMinutes(minutes, 0, whole);
  const known = concatMinutes([sliceMinutes(minutes, 0, whole + 1)]);
  known.lastTime[whole] = known.firstTime[whole];
  known.lastPrice[whole] = known.firstPrice[whole];
  return known;
}

/**
 * Samples a day as `measureDay` does, up to its last price. `lastClose` is adjusted, and NaN if it is unknown.
 * Undefined before the day's first price.
 */
export function tracePath(
  minutes: MinuteTable,
  date: EpochDay,
  { calendar, options }: SeriesRules,
  lastClose: number,
): DayPath | undefined {
  const sessions = findSessionRows(minutes, date, calendar);
  const first = sessions.find(({ start, end }) => start < end);
  if (!first) return undefined;
  const { firstTime, firstPrice, lastTime, lastPrice } = minutes;
  const [factor, stepMs] = [adjustmentFactor(date, options), options.samplingMinutes * MINUTE_MS];
  const opensAtClose = calendar.roundTheClock && lastClose > 0;
  const open = opensAtClose
    ? lastClose
    : factor * (firstTime[first.start] >= first.open ? firstPrice : lastPrice)[first.start];

  const moves: Move[] = [];
  let [price, step, from, partOfStep] = [open, 0, opensAtClose ? 0 : NaN, 1];
  for (const session of sessions) {
    let row = session.start;
    for (let start = session.open; start < session.close; start += stepMs, step++) {
      const [end, before] = [Math.min(start + stepMs, session.close), row];
      while (row < session.end && lastTime[row] <= end) row++;
      if (row === before) continue;
      const next = factor * lastPrice[row - 1];
      if (Number.isNaN(from)) from = step;
      moves.push({ from, to: step + 1, step, return: logReturn(price, next), row: row - 1 });
      price = next;
      from = step + 1;
      partOfStep = (lastTime[row - 1] - start) / (end - start);
    }
  }
  const latest = moves[moves.length - 1];
  latest.to = latest.step + partOfStep;
  const gap = lastClose > 0 ? logReturn(lastClose, open) : 0;
  return { minutes, sessions, gap, moves, lastPrice: price, lastTime: lastTime[latest.row] };
}

/** The share of a step that a move covers. */
export function shareCovered({ from, to }: Move, step: number): number {
  return Math.min(to, step + 1) - Math.max(from, step);
}

/** The absolute return of one whole step at a move's pace, |r|/√(steps spanned), since variances add up over time. */
export function paceOf(move: Move): number {
  return move.to > move.from ? Math.abs(move.return) / Math.sqrt(move.to - move.from) : 0;
}
