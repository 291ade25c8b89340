import { MINUTE_MS } from '../../engine/market/dates.js';
import { allocateMinutes, minuteOf, type MinuteTable } from '../../engine/market/minute-table.js';

/*
 * One UTC day of minutes, little-endian:
 *
 *   u16 rows, u8 decimals, then for each row
 *   u8 tag          bits 0-1 the row's flags; 2 it has two prices; 3 it does not follow the row before;
 *                   4-5 and 6-7 the first and the last price's entry in USUAL_OFFSETS, or 3
 *   u16 minute      within the day, if bit 3
 *   u16 offset      milliseconds into the minute, if not a usual one  } for the first price and,
 *   price           see below                                         } if bit 2, for the last
 *
 * Where all of a day's prices are short decimals, each is the zigzag varint of its change in units of
 * 10^-decimals. Otherwise `decimals` is 255 and each is a float64. Both forms are lossless.
 */
const MINUTES_PER_CHUNK = 1440;
const USUAL_OFFSETS = [MINUTE_MS, 1, MINUTE_MS - 1];
const OTHER_OFFSET = 3;
const TWO_PRICES = 4;
const AFTER_GAP = 8;
const FLOATS = 255;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const MOST_UNITS = 2 ** 30;

const scratch = new Uint8Array(3 + MINUTES_PER_CHUNK * 23);
const scratchView = new DataView(scratch.buffer);

export function priceChunkOf(instant: number): number {
  return Math.floor((minuteOf(instant) - 1) / MINUTES_PER_CHUNK);
}

/** The first instant that belongs to a chunk. */
export function priceChunkStart(chunk: number): number {
  return chunk * MINUTES_PER_CHUNK * MINUTE_MS + 1;
}

function fitsInUnits(prices: Float64Array, scale: number): boolean {
  for (let row = 0; row < prices.length; row++) {
    const units = Math.floor(prices[row] * scale + 0.5);
    if (units >= MOST_UNITS || units / scale !== prices[row]) return false;
  }
  return true;
}

function offsetCode(offset: number): number {
  return offset === USUAL_OFFSETS[0]
    ? 0
    : offset === USUAL_OFFSETS[1]
      ? 1
      : offset === USUAL_OFFSETS[2]
        ? 2
        : OTHER_OFFSET;
}

export function encodePrices(chunk: number, table: MinuteTable): Uint8Array {
  const { length, firstTime, firstPrice, lastTime, lastPrice, flags } = table;
  const decimals = POWERS_OF_TEN.findIndex(
    (scale) => fitsInUnits(lastPrice, scale) && fitsInUnits(firstPrice, scale),
  );
  const scale = decimals < 0 ? 0 : POWERS_OF_TEN[decimals];
  const midnight = priceChunkStart(chunk) - 1;
  scratchView.setUint16(0, length, true);
  scratch[2] = decimals < 0 ? FLOATS : decimals;
  // Times within a day and prices in units are small whole numbers: `| 0` keeps them in integer registers.
  let at = 3;
  let previousMinute = -1;
  let previousUnits = 0;

  for (let row = 0; row < length; row++) {
    const first = (firstTime[row] - midnight) | 0;
    const last = (lastTime[row] - midnight) | 0;
    const minute = ((last - 1) / MINUTE_MS) | 0;
    const sides = first !== last || firstPrice[row] !== lastPrice[row] ? 2 : 1;
    const tagAt = at++;
    let tag = flags[row] | (sides === 2 ? TWO_PRICES : 0);
    if (minute !== previousMinute + 1) {
      tag |= AFTER_GAP;
      scratchView.setUint16(at, minute, true);
      at += 2;
    }
    previousMinute = minute;
    for (let side = 0; side < sides; side++) {
      const offset = (side === 0 ? first : last) - minute * MINUTE_MS;
      const price = side === 0 ? firstPrice[row] : lastPrice[row];
      const code = offsetCode(offset);
      tag |= code << (4 + 2 * side);
      if (code === OTHER_OFFSET) {
        scratchView.setUint16(at, offset, true);
        at += 2;
      }
      if (decimals < 0) {
        scratchView.setFloat64(at, price, true);
        at += 8;
      } else {
        const units = (price * scale + 0.5) | 0;
        const change = units - previousUnits;
        previousUnits = units;
        let zigzag = (change << 1) ^ (change >> 31);
        for (; zigzag > 127; zigzag >>= 7) scratch[at++] = (zigzag & 127) | 128;
        scratch[at++] = zigzag;
      }
    }
    scratch[tagAt] = tag;
  }
  return scratch.slice(0, at);
}

export function decodePrices(chunk: number, bytes: Uint8Array): MinuteTable {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const table = allocateMinutes(view.getUint16(0, true));
  const scale = bytes[2] === FLOATS ? 0 : POWERS_OF_TEN[bytes[2]];
  let at = 3;
  let minute = -1;
  let units = 0;

  for (let row = 0; row < table.length; row++) {
    const tag = bytes[at++];
    table.flags[row] = tag & 3;
    minute++;
    if (tag & AFTER_GAP) {
      minute = view.getUint16(at, true);
      at += 2;
    }
    for (let side = 0; side <= (tag & TWO_PRICES ? 1 : 0); side++) {
      const code = (tag >> (4 + 2 * side)) & 3;
      const offset = code === OTHER_OFFSET ? view.getUint16(at, true) : USUAL_OFFSETS[code];
      if (code === OTHER_OFFSET) at += 2;
      if (scale === 0) {
        table.lastPrice[row] = view.getFloat64(at, true);
        at += 8;
      } else {
        let zigzag = 0;
        for (let shift = 0, byte = 128; byte > 127; shift += 7)
          zigzag |= ((byte = bytes[at++]) & 127) << shift;
        units += (zigzag >>> 1) ^ -(zigzag & 1);
        table.lastPrice[row] = units / scale;
      }
      table.lastTime[row] = (chunk * MINUTES_PER_CHUNK + minute) * MINUTE_MS + offset;
      if (side === 0) {
        table.firstTime[row] = table.lastTime[row];
        table.firstPrice[row] = table.lastPrice[row];
      }
    }
  }
  return table;
}
