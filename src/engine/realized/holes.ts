import { absentDays } from '../market/absent-days.js';
import { isHole, isHoleInRows, logReturn } from './continuity.js';
import { copyDays, isThin, type DayTable } from './day.js';
import type { SeriesRules } from './history.js';
import { ASSUMED_DEVIATION, UsualVariance } from './quality/usual-moves.js';

/** A move across a hole is a crash if the missing days would have had to move this many standard deviations. */
const CRASH_DEVIATIONS = 3;
const DAYS_BEFORE = 60;

/** Whether data is missing between two final days, so that no return joins them. */
export function isHoleBetween(
  days: DayTable,
  previousRow: number,
  row: number,
  { calendar }: SeriesRules,
): boolean {
  const test = Number.isNaN(days.coverage[row]) ? isHoleInRows : isHole;
  return test(days.date[previousRow], days.date[row], calendar);
}

export interface HoleMove {
  /** The log return from the close before the hole to the first price after it. */
  size: number;
  /** Far too large for the drift of the missing days, as when a halted share reopens. Models then see it. */
  isCrash: boolean;
}

/** The move across the hole before a day; undefined if it is unknown, or the day's own return holds it. */
export function moveAcrossHole(
  days: DayTable,
  previousRow: number,
  row: number,
  { calendar, options }: SeriesRules,
): HoleMove | undefined {
  const size = logReturn(days.close[previousRow], days.open[row] || days.close[row]);
  const leftOut =
    Number.isNaN(days.overnightReturn[row]) && Object.is(days.return[row], days.intradayReturn[row]);
  if (Number.isNaN(size) || !leftOut) return undefined;
  const earlier = days.return.subarray(0, previousRow + 1).filter((_, at) => !isThin(days.coverage[at]));
  const usual = new UsualVariance();
  for (const move of earlier.subarray(-DAYS_BEFORE)) usual.add(move * move);
  const spanned = 1 + absentDays([days.date[previousRow], days.date[row]], calendar).length;
  // Daily rows are often adjusted otherwise than the prices that follow them, so their levels are not compared.
  const comparable = Number.isNaN(days.coverage[previousRow]) === Number.isNaN(days.coverage[row]);
  const modelled = options.returns === 'close-to-close' || calendar.roundTheClock;
  const bound = CRASH_DEVIATIONS * (usual.deviation || ASSUMED_DEVIATION) * Math.sqrt(spanned);
  return { size, isCrash: comparable && modelled && Math.abs(size) > bound };
}

function addMove(days: DayTable, row: number, size: number, roundTheClock: boolean): void {
  const toClose = Number.isNaN(days.open[row]);
  days.return[row] = toClose ? size : size + days.intradayReturn[row];
  if (!roundTheClock) {
    if (!toClose) days.overnightReturn[row] = size;
    return;
  }
  // Without a night, the move is a jump at the start of the day.
  days.overnightReturn[row] = 0;
  days.intradayReturn[row] = days.return[row];
  days.rangeVariance[row] = NaN;
  for (const field of ['rv', 'jump', size > 0 ? 'rsPositive' : 'rsNegative'] as const)
    days[field][row] += size * size;
}

/**
 * Final days as models see them. The ordinary drift across a hole is many days' move and stays out. A crash counts in
 * full on the day after the hole, just as it does after a shorter halt.
 */
export function withCrashesAcrossHoles(final: DayTable, series: SeriesRules): DayTable {
  let days = final;
  for (let row = 1; row < final.length; row++) {
    const move = isHoleBetween(final, row - 1, row, series)
      ? moveAcrossHole(final, row - 1, row, series)
      : undefined;
    if (!move?.isCrash) continue;
    if (days === final) days = copyDays(final);
    addMove(days, row, move.size, series.calendar.roundTheClock);
  }
  return days;
}
