import { Problem } from '../../problem.js';
import { quote } from '../../wording.js';
import type { SessionHours } from '../series-options.js';

export const DAY_MINUTES = 1440;
const EARLIEST_EVENING_OPEN = 16 * 60;

/** Minutes from the local midnight that starts the trading day's date; negative on the evening before. */
export interface LocalSession {
  open: number;
  close: number;
}

export function readClockTime(text: string, option: string): number {
  if (!/^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/.test(text)) {
    const detail = `${option} has the time ${quote(text)}. Write local times as HH:MM, from 00:00 to 24:00.`;
    throw new Problem('invalid', 'invalid_time', detail);
  }
  return Number(text.slice(0, -3)) * 60 + Number(text.slice(-2));
}

/** Places a day's sessions on the clock, working back from the last close, after which the day is named. */
export function placeSessions(sessions: readonly SessionHours[], option: string): LocalSession[] {
  const refuse = (detail: string): Problem =>
    new Problem('invalid', 'invalid_sessions', `${option} ${detail}`);
  if (sessions.length === 0)
    throw refuse('is empty. Give at least one, as in [{"open":"09:30","close":"16:00"}].');
  const placed: LocalSession[] = [];
  for (const hours of sessions.toReversed()) {
    // A close at 00:00 ends the day, as 24:00 does; read as its start, it would name every day a day late.
    let close = readClockTime(hours.close, option) || DAY_MINUTES;
    const opensAt = readClockTime(hours.open, option) % DAY_MINUTES;
    let open = opensAt < close ? opensAt : opensAt - DAY_MINUTES;
    const next = placed.at(0);
    if (next !== undefined && close > next.open && open >= EARLIEST_EVENING_OPEN) {
      [open, close] = [open - DAY_MINUTES, close - DAY_MINUTES];
    }
    const lastClose = placed.at(-1)?.close ?? close;
    if ((next !== undefined && close > next.open) || lastClose - open > DAY_MINUTES) {
      throw refuse(
        `overlap or are out of order at ${hours.open}-${hours.close}. List them in time order, within 24 hours, ` +
          'with one that opens on the evening before first.',
      );
    }
    placed.unshift({ open, close });
  }
  return placed;
}

/** What is left of the sessions when trading stops at `close`. */
export function closeEarly(sessions: readonly LocalSession[], close: number): LocalSession[] {
  return sessions
    .filter((session) => session.open < close)
    .map((session) => ({ open: session.open, close: Math.min(session.close, close) }));
}
