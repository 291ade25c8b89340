import type { Calendar } from '../../engine/market/calendar.js';
import { MINUTE_MS } from '../../engine/market/dates.js';
import type { MinuteTable } from '../../engine/market/minute-table.js';
import type { Warning } from '../../engine/problem.js';
import { advise, setOption } from '../../engine/remedy.js';
import { type BarLabel, inwardStep } from './bars.js';
import { sessionAt } from './session-fit.js';

/** The first weeks show the habit of a file as well as all of it does. */
const BARS_TRIED = 20_000;

/**
 * Bars labelled by their start have a time at or just before each session's open and none at its close, and those
 * labelled by their end the reverse. Extended hours have both, and show nothing. `bars` are folded by their inward label.
 */
export function barLabelWarning(
  bars: MinuteTable,
  label: BarLabel,
  minutes: number,
  calendar: Calendar,
): Warning[] {
  if (calendar.roundTheClock) return [];
  const reach = minutes * MINUTE_MS - 1;
  // Sessions go by their open.
  const seen = { start: new Set<number>(), end: new Set<number>() };
  for (let row = 0; row < Math.min(bars.length, BARS_TRIED); row++) {
    const time = bars.lastTime[row] - inwardStep(label);
    const own = sessionAt(calendar, time);
    const [next, last] = [own ?? sessionAt(calendar, time + reach), own ?? sessionAt(calendar, time - reach)];
    if (next && time <= next.open) seen.start.add(next.open);
    if (last && time >= last.close) seen.end.add(last.open);
  }
  const other = label === 'start' ? 'end' : 'start';
  const misfits = [...seen[other]].filter((session) => !seen[label].has(session)).length;
  if (misfits < 2 || misfits <= 2 * seen[label].size) return [];
  const [has, lacks] = label === 'start' ? ['close', 'open'] : ['open', 'close'];
  const message = advise`Each bar's time was read as its ${label}, but most sessions have a bar stamped at their ${has} and none at their ${lacks}. The times look like the bars' ${other}s: if so, ${setOption('barLabel', other)}.`;
  return [{ code: 'doubtful_bar_label', ...message }];
}
