import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../engine/market/dates.js';
import type { TimeZone } from '../../engine/market/time-zone.js';
import { isUsablePrice } from '../bad-rows.js';
import { epochDay } from '../cells/dates.js';
import { fromEpoch } from '../cells/times.js';
import { EARLIEST_TIME, LATEST_TIME } from '../limits.js';
import { CARRIAGE_RETURN, type DelimitedRows, LINE_FEED } from '../tables/delimited.js';
import { EXACT_DIGITS, POWERS_OF_TEN } from '../tables/numeric-lines.js';
import type { Table } from '../tables/table.js';
import type { Layout } from './layout.js';
import type { SeriesFeed } from './series-feed.js';

const [SPACE, QUOTE, PLUS, MINUS, POINT, SLASH, ZERO, COLON, LETTER_T, LETTER_Z] = Buffer.from(' "+-./0:TZ');
/** What is done with a column. */
const [SKIP, TIME, CLOSE, OPEN, SYMBOL] = [0, 1, 2, 3, 4];
/** The longest stretch that is read without checking for the end of the bytes. */
const MARGIN = 48;
const NOT_DIGITS = 1e4;

function twoDigits(bytes: Buffer, at: number): number {
  const tens = bytes[at] - ZERO;
  const units = bytes[at + 1] - ZERO;
  return tens >>> 0 > 9 || units >>> 0 > 9 ? NOT_DIGITS : 10 * tens + units;
}

/**
 * Reads the commonest lines straight from their bytes: no quotes, a year-first or epoch time, and plain decimals.
 * It judges nothing. At the first line that is in any way different it stops, and the general reader takes that line.
 */
export class PlainLineReader {
  /** What the last step read, and whether a time carried its zone. */
  private readonly value = new Float64Array(1);
  private zoned = false;
  private dateKey = -1;
  private midnight = NaN;
  private zone?: TimeZone;
  private zoneOf?: SeriesFeed;
  private symbolText?: string;
  private symbol: Buffer = Buffer.alloc(0);

  private constructor(
    private readonly steps: Uint8Array,
    private readonly delimiter: number,
    /** The date and the time of day are neighbouring columns. */
    private readonly isSplit: boolean,
    private readonly layout: Layout,
  ) {}

  /** Undefined for a table whose lines are never plain. */
  static of({ delimiter }: Table, layout: Layout): PlainLineReader | undefined {
    const { columns, times, symbol, prices } = layout;
    const [{ close, open = [] }] = prices;
    const { time, clock, datesOnly } = times;
    if (delimiter === undefined || delimiter === ' ' || prices.length > 1 || datesOnly) return undefined;
    if (time.derived || clock?.column.derived || symbol?.derived) return undefined;
    if (layout.rowKinds && prices[0].kind === 'trades') return undefined;
    if (clock && (clock.style !== 'text' || clock.column.index !== time.index + 1)) return undefined;
    const used = [time, ...close, ...open, ...(symbol ? [symbol] : [])].map(({ index }) => index);
    if (new Set(used).size < used.length) return undefined;
    const steps = columns.map(() => SKIP);
    steps[time.index] = TIME;
    for (const { index } of close) steps[index] = CLOSE;
    for (const { index } of open) steps[index] = OPEN;
    if (symbol) steps[symbol.index] = SYMBOL;
    if (clock) steps.splice(clock.column.index, 1);
    return new PlainLineReader(Uint8Array.from(steps), delimiter.charCodeAt(0), clock !== undefined, layout);
  }

  /** Takes lines of `symbol` for as long as they are plain. Without `decimals`, only whole numbers are. */
  read(rows: DelimitedRows, feed: SeriesFeed, symbol: string | undefined, decimals: boolean): void {
    const { bytes } = rows;
    const { steps, delimiter, value } = this;
    const [{ kind, close: closes, open: opens }] = this.layout.prices;
    const lastStep = steps.length - 1;
    const limit = bytes.length - MARGIN;
    const areBars = kind === 'bars';
    if (symbol !== this.symbolText) [this.symbolText, this.symbol] = [symbol, Buffer.from(symbol ?? '')];

    for (;;) {
      let at = rows.at;
      let time = 0;
      let open = 0;
      let close = 0;
      for (let column = 0; column <= lastStep; column++) {
        if (at >= limit) return;
        const step = steps[column];
        if (step === SKIP) at = this.skipCell(bytes, at, limit);
        else if (step === SYMBOL) at = this.matchSymbol(bytes, at);
        else if (step === TIME) at = this.readTime(bytes, at);
        else at = this.readPrice(bytes, at, decimals);
        if (at < 0) return;
        if (step === TIME) time = value[0];
        else if (step === CLOSE) close += value[0];
        else if (step === OPEN) open += value[0];
        if (column < lastStep && bytes[at++] !== delimiter) return;
      }
      if (bytes[at] === CARRIAGE_RETURN) at++;
      if (bytes[at] !== LINE_FEED || !(time >= EARLIEST_TIME && time <= LATEST_TIME)) return;
      rows.at = at + 1;
      rows.lines++;
      close /= closes.length;
      open = areBars ? (opens ? open / opens.length : NaN) : close;
      if (this.zoned) feed.addInstant(time, open, close);
      else feed.addLocal(time, this.zoneFor(feed, time), open, close, rows.lines);
    }
  }

  private zoneFor(feed: SeriesFeed, wall: number): TimeZone {
    if (this.zone === undefined || this.zoneOf !== feed) {
      this.zone = feed.zoneFor(this.layout.zone, wall);
      this.zoneOf = feed;
    }
    return this.zone;
  }

  // Each of the steps below returns the position after what it read, or -1.

  private skipCell(bytes: Buffer, start: number, limit: number): number {
    const { delimiter } = this;
    for (let at = start; at < limit; at++) {
      const byte = bytes[at];
      if (byte === delimiter || byte === LINE_FEED || byte === CARRIAGE_RETURN) return at;
      if (byte === QUOTE) break;
    }
    return -1;
  }

  private matchSymbol(bytes: Buffer, start: number): number {
    const { symbol } = this;
    for (let at = 0; at < symbol.length; at++) if (bytes[start + at] !== symbol[at]) return -1;
    return start + symbol.length;
  }

  private readPrice(bytes: Buffer, start: number, decimals: boolean): number {
    let whole = 0;
    let point = -1;
    let at = start;
    for (; at < start + 32; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 <= 9) whole = 10 * whole + digit;
      else if (bytes[at] === POINT && point < 0 && decimals) point = at;
      else break;
    }
    const price =
      at - start > EXACT_DIGITS
        ? Number(bytes.toString('latin1', start, at))
        : point < 0
          ? whole
          : whole / POWERS_OF_TEN[at - point - 1];
    this.value[0] = price;
    return isUsablePrice(price) ? at : -1;
  }

  private readTime(bytes: Buffer, at: number): number {
    const mark = bytes[at + 4];
    if (mark !== MINUS && mark !== POINT && mark !== SLASH)
      return this.isSplit ? -1 : this.readEpoch(bytes, at);
    const gap = bytes[at + 10];
    if (bytes[at + 7] !== mark || bytes[at + 13] !== COLON) return -1;
    if (this.isSplit ? gap !== this.delimiter : gap !== LETTER_T && gap !== SPACE) return -1;
    const century = twoDigits(bytes, at);
    const year = twoDigits(bytes, at + 2);
    const month = twoDigits(bytes, at + 5);
    const day = twoDigits(bytes, at + 8);
    const hour = twoDigits(bytes, at + 11);
    const minute = twoDigits(bytes, at + 14);
    if (century > 20 || year > 99 || month > 12 || day > 31 || hour > 23 || minute > 59) return -1;
    const dateKey = ((century * 100 + year) * 16 + month) * 32 + day;
    if (dateKey !== this.dateKey) {
      this.dateKey = dateKey;
      this.midnight = epochDay(century * 100 + year, month, day) * DAY_MS;
    }
    let time = this.midnight + hour * HOUR_MS + minute * MINUTE_MS;
    let microseconds = 0;
    let end = at + 16;
    if (bytes[end] === COLON) {
      const second = twoDigits(bytes, end + 1);
      if (second > 59) return -1;
      time += second * 1000;
      end += 3;
      if (bytes[end] === POINT) {
        const first = ++end;
        for (; end < first + 9 && (bytes[end] - ZERO) >>> 0 <= 9; end++) {
          if (end < first + 6) microseconds += (bytes[end] - ZERO) * POWERS_OF_TEN[first + 5 - end];
        }
        if (end === first) return -1;
      }
    }
    const sign = bytes[end];
    this.zoned = sign === LETTER_Z || sign === PLUS || sign === MINUS;
    if (sign === LETTER_Z) end++;
    else if (this.zoned) {
      const hours = twoDigits(bytes, end + 1);
      const minutes = twoDigits(bytes, end + 4);
      if (hours > 13 || minutes > 59 || bytes[end + 3] !== COLON) return -1;
      time -= (sign === PLUS ? 1 : -1) * (hours * HOUR_MS + minutes * MINUTE_MS);
      end += 6;
    }
    this.value[0] = time + microseconds / 1000;
    return end;
  }

  /** Seconds, milliseconds or microseconds. Other lengths could be dates in compact digits. */
  private readEpoch(bytes: Buffer, start: number): number {
    let count = 0;
    let at = start;
    for (; at < start + 17 && (bytes[at] - ZERO) >>> 0 <= 9; at++) count = 10 * count + (bytes[at] - ZERO);
    const digits = at - start;
    this.zoned = true;
    this.value[0] = fromEpoch(count);
    return (digits === 10 || digits === 13 || digits === 16) && bytes[start] !== ZERO ? at : -1;
  }
}
