import { dayAndMonth, monthOf } from '../format.js';

export interface Tick {
  index: number;
  label: string;
}

const MONTH_STEPS = [1, 2, 3, 6, 12, 24, 60, 120, 240];

const monthNumber = (date: string): number => 12 * Number(date.slice(0, 4)) + Number(date.slice(5, 7)) - 1;

/** Without a year, an old series would pass for this year's. */
function withYear(ticks: Tick[], dates: readonly string[]): Tick[] {
  if (ticks.some(({ label }) => /^\d{4}$/.test(label))) return ticks;
  return ticks.map(({ index, label }, at) => ({
    index,
    label: at === 0 ? `${label}\u00a0${dates[index].slice(0, 4)}` : label,
  }));
}

/** At most `most` ticks between two positions: on first trading days of round months, or on days in a short span. */
export function dateTicks(dates: readonly string[], from: number, to: number, most: number): Tick[] {
  const [first, last] = [Math.max(0, Math.ceil(from)), Math.min(dates.length - 1, Math.floor(to))];
  if (last < first) return [];
  const months = monthNumber(dates[last]) - monthNumber(dates[first]);
  const ticks: Tick[] = [];
  if (months < 3) {
    const step = Math.ceil((last - first + 1) / most);
    for (let index = first; index <= last; index += step)
      ticks.push({ index, label: dayAndMonth(dates[index]) });
    return withYear(ticks, dates);
  }
  const step = MONTH_STEPS.find((each) => months / each <= most) ?? months;
  const periodOf = (index: number): number => Math.floor(monthNumber(dates[index]) / step);
  for (let index = first + 1; index <= last; index++) {
    if (periodOf(index) === periodOf(index - 1)) continue;
    const date = dates[index];
    const opensYear = date.slice(0, 4) !== dates[index - 1].slice(0, 4);
    // After a hole in the data, two months can start almost side by side.
    if (index - (ticks.at(-1)?.index ?? -Infinity) >= (last - first) / most / 2)
      ticks.push({ index, label: opensYear ? date.slice(0, 4) : monthOf(date) });
  }
  return withYear(ticks, dates);
}
