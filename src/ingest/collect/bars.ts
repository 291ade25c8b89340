import type { Calendar, Session } from '../../engine/market/calendar.js';
import { MINUTE_MS } from '../../engine/market/dates.js';
import {
  FIRST_IS_BAR_OPEN,
  LAST_IS_BAR_OPEN,
  mergeMinutes,
  type MinuteTable,
} from '../../engine/market/minute-table.js';
import { Problem } from '../../engine/problem.js';
import { advise, readAs } from '../../engine/remedy.js';
import { MinuteFolder } from './minute-folder.js';
import { sessionAt } from './session-fit.js';
import type { Spacing } from './spacing.js';

export type BarLabel = 'start' | 'end';

/** A bar's label moved one millisecond into the bar, which puts it in a minute and a session of the bar's own. */
export function inwardStep(label: BarLabel): number {
  return label === 'start' ? 1 : -1;
}

export function dailyBars(): Problem {
  return new Problem(
    'unprocessable',
    'daily_bars',
    advise`The rows are daily: each has a date, and no day has a second price. For daily bars, closes or returns, ${readAs('daily')}.`,
  );
}

/** The bars' length in minutes: the batch's spacing, unless the series' earlier bars explain it better. */
export function inferBarMinutes(
  spacing: Spacing | undefined,
  earlier: number | undefined,
): number | undefined {
  if (spacing === undefined) return earlier;
  // Minutes without a trade have no bar, so a few bars can lie several lengths apart.
  const regular = spacing.occurrences >= 2 && spacing.occurrences * 2 > spacing.distances;
  if (regular) return spacing.minutes;
  if (earlier !== undefined && spacing.divisor % earlier === 0) return earlier;
  return spacing.divisor;
}

/**
 * Turns bars folded by their inward label into prices: each open one millisecond after its bar's start and each
 * close one before its end. A bar ends where the next begins. One that would run past its session's edge, with
 * no neighbour beyond, is the short bar that vendors end a day with (an hourly bar at 15:30 in New York).
 */
export function expandBars(
  bars: MinuteTable,
  label: BarLabel,
  minutes: number,
  calendar: Calendar,
): MinuteTable {
  const [opens, closes] = [new MinuteFolder(bars.length), new MinuteFolder(bars.length)];
  const reach = Math.max(0, Math.round(minutes * MINUTE_MS) - 2);
  const { length, firstTime, firstPrice, lastTime, lastPrice } = bars;
  let session: Session | undefined;
  const sessionOf = (time: number): Session | undefined =>
    session && time >= session.open && time <= session.close
      ? session
      : (session = sessionAt(calendar, time));

  for (let row = 0; row < length; row++) {
    let open = firstTime[row];
    let close = lastTime[row];
    if (label === 'start') {
      const next = row + 1 < length ? firstTime[row + 1] - 2 : Infinity;
      const edge = next > close + reach ? (sessionOf(close)?.close ?? Infinity) - 1 : next;
      close = Math.max(close, Math.min(close + reach, edge));
    } else {
      const previous = row > 0 ? lastTime[row - 1] + 2 : -Infinity;
      const edge = previous < open - reach ? (sessionOf(open)?.open ?? -Infinity) + 1 : previous;
      open = Math.min(open, Math.max(open - reach, edge));
    }
    // A file of closes alone has NaN for its opens.
    if (firstPrice[row] > 0) opens.add(open, firstPrice[row], firstPrice[row]);
    closes.add(close, lastPrice[row], lastPrice[row]);
  }
  const openMinutes = opens.finish();
  openMinutes.flags.fill(FIRST_IS_BAR_OPEN | LAST_IS_BAR_OPEN);
  return mergeMinutes(openMinutes, closes.finish());
}
