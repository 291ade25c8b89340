import { formatTime, HOUR_MS } from '../../engine/market/dates.js';
import type { TimeZone } from '../../engine/market/time-zone.js';
import type { Warning } from '../../engine/problem.js';
import { advise, chooseOption, optionName } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import type { BadRows } from '../bad-rows.js';
import type { PriceCollector } from '../collect/price-collector.js';
import { MAX_HELD_VALUES, tooManyValues } from '../limits.js';

interface HeldRow {
  wall: number;
  open: number;
  close: number;
  number: number;
}

/** The rows, in the file's order, of an hour that the clocks went through twice. */
interface RepeatedHour {
  zone: TimeZone;
  rows: HeldRow[];
}

function reading(wall: number): string {
  return quote(formatTime(wall).slice(0, -1).replace('T', ' '));
}

/** Turns one series' local times into instants. The order of its rows tells the two passes of a repeated hour apart. */
export class LocalClock {
  private readonly repeated = new Map<number, RepeatedHour>();
  private held = 0;
  private previous = NaN;
  /** Steps forward, less steps back. */
  private direction = 0;
  private earliest = Infinity;
  private latest = -Infinity;

  constructor(
    private readonly collector: PriceCollector,
    private readonly badRows: BadRows,
    private readonly areBars: boolean,
  ) {}

  add(wall: number, zone: TimeZone, open: number, close: number, number: number): void {
    if (wall > this.previous) this.direction++;
    else if (wall < this.previous) this.direction--;
    this.previous = wall;
    if (wall < this.earliest) this.earliest = wall;
    if (wall > this.latest) this.latest = wall;
    const kind = zone.kindOf(wall);
    if (kind === 'repeated') {
      this.hold(zone, { wall, open, close, number });
    } else if (kind === 'unique' || zone.kindOf(wall - 1) === 'unique') {
      // The moment at which the clocks jump still has a reading on the old clock, and may end a bar.
      this.collector.add(zone.toInstant(wall), open, close);
    } else {
      const message = advise`the time ${reading(wall)} does not exist in ${zone.name}, whose clocks went forward then. The file keeps another clock: ${chooseOption('timezone', 'UTC')}, or a fixed offset.`;
      this.badRows.report(number, { code: 'nonexistent_time', ...message });
    }
  }

  /** Places the rows that were held. */
  finish(): Warning[] {
    return [...this.repeated.values()].flatMap((hour) => this.place(hour) ?? []).slice(0, 1);
  }

  private hold(zone: TimeZone, row: HeldRow): void {
    if (++this.held * 4 > MAX_HELD_VALUES)
      throw tooManyValues('In hours that the clocks repeat, the file has');
    const near = Math.floor(row.wall / (12 * HOUR_MS));
    const hour = this.repeated.get(near) ?? { zone, rows: [] };
    this.repeated.set(near, hour);
    hour.rows.push(row);
  }

  private place({ zone, rows }: RepeatedHour): Warning | undefined {
    const sign = this.direction < 0 ? -1 : 1;
    // Trades can share a time within one pass; bars cannot.
    const tieTurns = this.areBars || rows.length === 2;
    const turns = rows.flatMap(({ wall }, at) => {
      const step = at === 0 ? 1 : sign * (wall - rows[at - 1].wall);
      return step < 0 || (step === 0 && tieTurns) ? [at] : [];
    });
    if (turns.length > 1) {
      for (const { wall, number } of rows) {
        const detail = `the time ${reading(wall)} occurs twice in ${zone.name}, whose clocks went back then, and the order of the rows does not show which is meant. Keep the rows in the order recorded, or write the times with their offset.`;
        this.badRows.report(number, { code: 'ambiguous_time', detail });
      }
      return undefined;
    }
    // A file that starts within the hour and runs on without a turn started in the second pass.
    const startsHere =
      zone.kindOf(this.earliest) === 'repeated' &&
      Math.abs(this.earliest - rows[0].wall) < 2 * HOUR_MS &&
      zone.kindOf(this.latest) !== 'repeated';
    rows.forEach(({ wall, open, close }, at) => {
      const isLater = turns.length === 0 ? startsHere : at >= turns[0] === sign > 0;
      this.collector.add(zone.toInstant(wall, isLater ? 'later' : 'earlier'), open, close);
    });
    if (turns.length === 1) return undefined;
    const message = advise`The hour of ${reading(rows[0].wall)} occurs twice in ${zone.name}, but once in the file, and was taken for the ${startsHere ? 'second' : 'first'}. If the file's clock has no daylight saving, give its offset as ${optionName('timezone')}.`;
    return { code: 'repeated_hour', ...message };
  }
}
