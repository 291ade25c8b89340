import { Problem } from '../problem.js';
import { nearestName, quote } from '../wording.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from './dates.js';

/** When clocks go back an hour of wall times is `repeated`; when they go forward one is `missing`. */
export type WallTimeKind = 'unique' | 'repeated' | 'missing';

/** A wall time is a local date and time written as if it were UTC: `Date.UTC(year, month, day, hour, ...)`. */
export interface TimeZone {
  /** A spelling that `resolveTimeZone` reads back. */
  readonly name: string;
  /** Milliseconds ahead of UTC: wall time = instant + offset. */
  offsetAt(instant: number): number;
  kindOf(wallTime: number): WallTimeKind;
  /**
   * A repeated wall time gives its `earlier` instant unless told otherwise. A missing one is read on the clock
   * from before the change: 02:30 becomes 03:30.
   */
  toInstant(wallTime: number, repeated?: 'earlier' | 'later'): number;
}

/** From `start` up to but not including `end`, the offset does not change. */
interface Period {
  start: number;
  end: number;
  offset: number;
}

/** Clock changes are looked up a block at a time. No zone has changed its clocks twice within one probe. */
const PROBE_MS = 6 * DAY_MS;
const BLOCK_MS = 32 * PROBE_MS;
const LATEST_INSTANT = 8e15;
const MOST_CACHED_ZONES = 1000;

/** A zone of the IANA database, moved by `shift`. Intl takes microseconds a call, so its answers are kept. */
class DatabaseZone implements TimeZone {
  private readonly blocks = new Map<number, Period[]>();
  private recent: Period = { start: 0, end: 0, offset: 0 };

  constructor(
    readonly name: string,
    private readonly format: Intl.DateTimeFormat,
    private readonly shift: number,
  ) {}

  offsetAt(instant: number): number {
    if (instant >= this.recent.start && instant < this.recent.end) return this.recent.offset;
    if (!(Math.abs(instant) < LATEST_INSTANT)) return NaN;
    const block = Math.floor(instant / BLOCK_MS);
    let periods = this.blocks.get(block);
    if (periods === undefined) this.blocks.set(block, (periods = this.findPeriods(block * BLOCK_MS)));
    let index = 0;
    while (index < periods.length - 1 && instant >= periods[index].end) index++;
    this.recent = periods[index];
    return this.recent.offset;
  }

  kindOf(wallTime: number): WallTimeKind {
    const before = this.offsetAt(wallTime - 2 * DAY_MS);
    const after = this.offsetAt(wallTime + 2 * DAY_MS);
    if (before === after || this.fits(wallTime, before) !== this.fits(wallTime, after)) return 'unique';
    return before > after ? 'repeated' : 'missing';
  }

  toInstant(wallTime: number, repeated: 'earlier' | 'later' = 'earlier'): number {
    const before = this.offsetAt(wallTime - 2 * DAY_MS);
    const after = this.offsetAt(wallTime + 2 * DAY_MS);
    if (before === after || !this.fits(wallTime, after)) return wallTime - before;
    return wallTime - (repeated === 'earlier' && this.fits(wallTime, before) ? before : after);
  }

  private fits(wallTime: number, offset: number): boolean {
    return this.offsetAt(wallTime - offset) === offset;
  }

  private findPeriods(start: number): Period[] {
    const end = start + BLOCK_MS;
    let period: Period = { start, end, offset: this.lookUp(start) };
    const periods = [period];
    for (let probe = start + PROBE_MS; probe <= end; probe += PROBE_MS) {
      const offset = this.lookUp(probe);
      if (offset === period.offset) continue;
      let [unchanged, changed] = [probe - PROBE_MS, probe];
      while (changed - unchanged > 1000) {
        const middle = Math.floor((unchanged + changed) / 2000) * 1000;
        if (this.lookUp(middle) === period.offset) unchanged = middle;
        else changed = middle;
      }
      period.end = changed;
      periods.push((period = { start: changed, end, offset }));
    }
    return periods;
  }

  private lookUp(instant: number): number {
    const [, sign, hours, minutes, seconds] =
      /GMT([+\-−])(\d+):(\d+)(?::(\d+))?/.exec(this.format.format(instant)) ?? [];
    return this.shift + (sign === undefined ? 0 : signedOffset(sign, hours, minutes, seconds));
  }
}

function signedOffset(sign: string, hours: string, minutes = '0', seconds = '0'): number {
  const size = Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS + Number(seconds) * 1000;
  return sign === '-' || sign === '−' ? 0 - size : size;
}

function fixedZone(offset: number): TimeZone {
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, 16);
  return {
    name: offset === 0 ? 'UTC' : `${offset < 0 ? '-' : '+'}${clock}`,
    offsetAt: () => offset,
    kindOf: () => 'unique',
    toInstant: (wallTime) => wallTime - offset,
  };
}

function databaseZone(place: string, shiftHours: number): TimeZone | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', {
      timeZone: place,
      timeZoneName: 'longOffset',
      year: 'numeric',
    });
  } catch {
    return undefined;
  }
  // Intl answers with outdated names, such as Asia/Calcutta, so only its letter case is taken.
  const known = format.resolvedOptions().timeZone;
  const spelled = known.toLowerCase() === place.toLowerCase() ? known : place;
  const suffix = shiftHours === 0 ? '' : `${shiftHours > 0 ? '+' : ''}${shiftHours}`;
  return new DatabaseZone(spelled + suffix, format, shiftHours * HOUR_MS);
}

/** Intl accepts several of these, but not as a trader means them: its BST is Dhaka, and its EST has no summer. */
const ABBREVIATIONS: [RegExp, string][] = [
  [/^(E[SD]?T|Eastern)$/i, '"America/New_York", or "-05:00" for a clock without daylight saving'],
  [/^(C[SD]?T|Central)$/i, '"America/Chicago" or "Asia/Shanghai"'],
  [/^(M[SD]?T|Mountain)$/i, '"America/Denver"'],
  [/^(P[SD]?T|Pacific)$/i, '"America/Los_Angeles"'],
  [/^BST$/i, '"Europe/London"'],
  [/^CEST$/i, '"Europe/Berlin"'],
  [/^EEST$/i, '"Europe/Athens", or "America/New_York+7" for the clock of most MetaTrader brokers'],
  [/^IST$/i, '"Asia/Kolkata", "Asia/Jerusalem" or "Europe/Dublin"'],
  [/^MSK$/i, '"Europe/Moscow"'],
  [/^HKT$/i, '"Asia/Hong_Kong"'],
];
const UNAMBIGUOUS_ABBREVIATIONS = /^(CET|EET|WET|JST|PRC)$/i;

// A plus sign that was not escaped in a URL arrives as a space.
const FIXED_OFFSET = /^(?:UTC|GMT)? ?([+\-− ])(\d{1,2})(?::?([0-5]\d))?$/i;
const SHIFTED_PLACE = /^(?!Etc\/)(.+\/.*[a-z])([+\- ])(\d|1[0-2])$/i;

function readZone(name: string): TimeZone | undefined {
  const text = name.trim();
  if (/^(UTC|GMT|Z)$/i.test(text)) return fixedZone(0);
  const fixed = FIXED_OFFSET.exec(name.trimEnd());
  if (fixed) {
    const offset = signedOffset(fixed[1], fixed[2], fixed[3]);
    return Math.abs(offset) <= 14 * HOUR_MS ? fixedZone(offset) : undefined;
  }
  if (/^[a-z]{2,4}$/i.test(text) && !UNAMBIGUOUS_ABBREVIATIONS.test(text)) return undefined;
  const shifted = SHIFTED_PLACE.exec(text);
  if (shifted) return databaseZone(shifted[1], signedOffset(shifted[2], shifted[3]) / HOUR_MS);
  return databaseZone(text, 0);
}

function remedyFor(name: string): string {
  const meant = ABBREVIATIONS.find(([pattern]) => pattern.test(name))?.[1];
  if (meant !== undefined) return `An abbreviation does not settle the clock: use ${meant}.`;
  const places = Intl.supportedValuesOf('timeZone');
  const city = `/${name.replaceAll(' ', '_').toLowerCase()}`;
  const nearest =
    places.find((place) => place.toLowerCase().endsWith(city)) ??
    (name.includes('/') ? nearestName(name, places) : undefined);
  return (
    (nearest === undefined ? '' : `Did you mean "${nearest}"? `) +
    'Use an IANA name such as "Europe/London", a fixed offset such as "+02:00", or "America/New_York+7" ' +
    'for the clock of most MetaTrader brokers.'
  );
}

const zones = new Map<string, TimeZone>();

/** Reads an IANA name, a fixed offset (`+02:00`, `UTC+2`) or a place's clock moved by hours (`America/New_York+7`). */
export function resolveTimeZone(name: string): TimeZone {
  const zone = zones.get(name) ?? (name.length <= 64 ? readZone(name) : undefined);
  if (zone === undefined) {
    throw new Problem('invalid', 'unknown_timezone', `${quote(name)} is not a time zone. ${remedyFor(name)}`);
  }
  if (zones.size >= MOST_CACHED_ZONES) zones.clear();
  zones.set(name, zone);
  return zone;
}
