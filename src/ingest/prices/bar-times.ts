import { DAY_MS, MINUTE_MS } from '../../engine/market/dates.js';
import { probeTime } from '../cells/times.js';
import { type Column, spread } from '../columns/sample.js';
import type { TimeColumns } from '../columns/time-columns.js';
import { clockText } from '../columns/time-reader.js';

export function timesOf({ cells }: Column, rows: number[]): number[] {
  return rows.map((row) => probeTime(cells.at(row))?.time ?? NaN);
}

const ROWS_TRIED = 12;

function firstTimes({ filled }: Column): number[] {
  return filled.slice(0, ROWS_TRIED).flatMap((cell) => probeTime(cell)?.time ?? []);
}

/** From a second column of times that lies a steady step after the first, give or take the bar's last second. */
export function statedBarMinutes({ time, clock, others }: TimeColumns): number | undefined {
  const end = others.find(({ role, named }) => role === 'endTime' || !named);
  if (end === undefined || clock || probeTime(end.filled[0])?.shape !== probeTime(time.filled[0])?.shape)
    return undefined;
  const rows = [0, time.cells.length >> 1];
  const [starts, ends] = [timesOf(time, rows), timesOf(end, rows)];
  const minutes = Math.ceil((ends[0] - starts[0]) / MINUTE_MS);
  const isSteady = ends.every(
    (last, at) =>
      minutes * MINUTE_MS - (last - starts[at]) <= 1000 && last - starts[at] <= minutes * MINUTE_MS,
  );
  return minutes > 0 && isSteady ? minutes : undefined;
}

/** The column on whole minutes that labels the bars, where the one found is the time of their last trade or the like. */
export function truerBarLabel({ time, clock, others }: TimeColumns): Column | undefined {
  const found = clock ? [] : firstTimes(time);
  if (found.every((value) => value % MINUTE_MS === 0)) return undefined;
  return others.find((column) => {
    const labels = firstTimes(column);
    return (
      new Set(labels).size === new Set(found).size &&
      labels.some((value) => value % DAY_MS !== 0) &&
      labels.every((value, row) => value % MINUTE_MS === 0 && Math.abs(value - found[row]) < DAY_MS)
    );
  });
}

/** Bars stamped 09:34:59 and 09:39:59 are labelled by their last second. */
export function areLastSeconds({ time, clock }: TimeColumns): boolean {
  const cells = clock
    ? spread(clock.column).map((cell) => `2000-01-01 ${clockText(cell, clock.style)}`)
    : spread(time);
  const times = cells.flatMap((cell) => probeTime(cell)?.time ?? []);
  return times.length > 0 && times.every((value) => value % MINUTE_MS >= MINUTE_MS - 1000);
}
