import type { Calendar, Session } from '../../engine/market/calendar.js';
import { MINUTE_MS } from '../../engine/market/dates.js';
import type { MinuteTable } from '../../engine/market/minute-table.js';
import { resolveTimeZone, type TimeZone } from '../../engine/market/time-zone.js';
import type { Warning } from '../../engine/problem.js';
import { advise, setOption, type Message } from '../../engine/remedy.js';
import { count } from '../../engine/wording.js';

export function sessionAt(calendar: Calendar, instant: number): Session | undefined {
  const day = calendar.tradingDayAt(instant);
  if (day === undefined) return undefined;
  return calendar.sessions(day).find(({ open, close }) => instant >= open && instant <= close);
}

/** Counts the times outside a calendar's sessions. It remembers the stretch last seen, as most rows fall in it. */
export class OutsideSessionCounter {
  outside = 0;
  private from = 0;
  private to = 0;
  private step = 0;

  constructor(private readonly calendar: Calendar) {}

  add(instant: number): void {
    if (instant < this.from || instant > this.to) this.locate(instant);
    this.outside += this.step;
  }

  private locate(instant: number): void {
    const session = sessionAt(this.calendar, instant);
    if (session === undefined) {
      // Sessions open and close on whole minutes, so the inside of this minute is shut throughout.
      this.from = instant - (instant % MINUTE_MS) + 1;
      this.to = instant % MINUTE_MS === 0 ? instant : this.from + MINUTE_MS - 2;
    } else {
      this.from = session.open;
      this.to = session.close;
    }
    this.step = session === undefined ? 1 : 0;
  }
}

/** The clocks that exports are commonly written in; the earlier wins a tie. */
const COMMON_ZONES = [
  'UTC',
  'America/New_York',
  'America/Chicago',
  'Europe/London',
  'Europe/Berlin',
  'America/New_York+7',
  'Europe/Athens',
  'Europe/Moscow',
  'Asia/Dubai',
  'Asia/Kolkata',
  'Asia/Bangkok',
  'Asia/Shanghai',
  'Asia/Tokyo',
  'Australia/Sydney',
  'America/Sao_Paulo',
  'America/Denver',
  'America/Los_Angeles',
];
const TIMES_TRIED = 400;
/** Fewer minutes than this fit many zones by chance. */
const FEWEST_MINUTES_TO_FIT = 3;
/** A wrong clock moves a whole session. Some hours of extended trading also fit another zone, but seldom this well. */
const TELLING_SHARE = 0.97;

/** The zone in which most of these clock readings would fall within a session, if there is one. */
function fittingZone(
  minutes: MinuteTable,
  readIn: TimeZone,
  calendar: Calendar,
): { name: string; share: number } | undefined {
  if (minutes.length < FEWEST_MINUTES_TO_FIT) return undefined;
  // Golden-ratio steps, as an even stride could keep hitting one time of day.
  const rows = Array.from({ length: Math.min(minutes.length, TIMES_TRIED) }, (_, index) =>
    minutes.length <= TIMES_TRIED ? index : Math.floor(((index * 0.6180339887) % 1) * minutes.length),
  );
  const wallTimes = rows.map((row) => minutes.lastTime[row] + readIn.offsetAt(minutes.lastTime[row]));
  let best: string | undefined;
  let bestShare = 0.75;
  for (const name of [calendar.timezone, ...COMMON_ZONES]) {
    const zone = resolveTimeZone(name);
    const inside = wallTimes.filter((wall) => calendar.tradingDayAt(zone.toInstant(wall)) !== undefined);
    if (inside.length / wallTimes.length > bestShare)
      [best, bestShare] = [name, inside.length / wallTimes.length];
    if (bestShare === 1) break;
  }
  return best === undefined || best === readIn.name ? undefined : { name: best, share: bestShare };
}

/** `readIn` is the zone that times without one were read in; undefined when they all carry their own. */
export function outsideSessionWarning(
  minutes: MinuteTable,
  { outside, rows }: { outside: number; rows: number },
  readIn: TimeZone | undefined,
  calendar: Calendar,
): Warning {
  const fitting = fittingZone(minutes, readIn ?? resolveTimeZone('UTC'), calendar);
  let remedy: string | Message =
    'Unless they are from extended hours or a holiday, check the calendar and the time zone.';
  if (fitting !== undefined && readIn !== undefined) {
    const [name, percent] = [fitting.name, Math.round(100 * fitting.share)];
    remedy =
      fitting.share >= TELLING_SHARE
        ? advise`They were read in ${readIn.name}, and would fit if you ${setOption('timezone', name)}.`
        : advise`If they are from extended hours, that is right. If not: they were read in ${readIn.name}, and ${percent}% would fit if you ${setOption('timezone', name)}.`;
  } else if (fitting !== undefined && fitting.share >= TELLING_SHARE) {
    remedy = advise`The times carry their own zone, but would fit if their UTC readings were local times in ${fitting.name}. If they are, write them without a zone, as 2024-03-15 09:35, and ${setOption('timezone', fitting.name)}.`;
  }
  return {
    code: 'outside_session',
    ...advise`Most prices (${outside} of ${count(rows, 'row')}) fall outside the trading sessions and are not used. ${remedy}`,
  };
}
