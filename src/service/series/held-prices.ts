import { Type } from 'typebox';
import { formatTime } from '../../engine/market/dates.js';
import type { MinuteTable } from '../../engine/market/minute-table.js';
import { decodePrices, priceChunkOf } from '../../store/codec/prices.js';
import { rulesOf } from '../../store/series/history.js';
import { unknownSeries } from '../../store/series/record.js';
import { checkOrder, closed, dataVersion, optional, symbol } from '../fields.js';
import { defineOperation } from '../operation.js';
import { limitOf, nextCursor, pageOf, paging, readCursor } from '../paging.js';
import { pacer } from '../turns.js';
import { requireSeries } from './lookup.js';
import { bound, readBound } from './prices.js';

/** A chunk holds at most two prices for each minute of a day. */
const MOST_IN_CHUNK = 2880;

/** `side` tells apart the two prices of a minute, which may share their time. */
interface HeldPrice {
  time: number;
  price: number;
  side: number;
}

function* pricesIn({
  length,
  firstTime,
  firstPrice,
  lastTime,
  lastPrice,
}: MinuteTable): Generator<HeldPrice> {
  for (let row = 0; row < length; row++) {
    if (firstTime[row] !== lastTime[row] || firstPrice[row] !== lastPrice[row])
      yield { time: firstTime[row], price: firstPrice[row], side: 0 };
    yield { time: lastTime[row], price: lastPrice[row], side: 1 };
  }
}

export const listPrices = defineOperation({
  summary:
    'Lists the prices held, as they were sent: the first and the last of each minute, without adjustments',
  access: 'read',
  input: closed({ symbol, ...optional({ from: bound, to: bound }), ...paging }),
  output: closed({
    symbol,
    dataVersion,
    prices: Type.Array(closed({ time: Type.String(), price: Type.Number() })),
    nextCursor,
  }),
  run: async (service, input, call) => {
    const record = await requireSeries(service, input.symbol);
    const { calendar } = rulesOf(record.options);
    const { from, to } = checkOrder({
      from: input.from === undefined ? -Infinity : readBound(input.from, 'from', calendar),
      to: input.to === undefined ? Infinity : readBound(input.to, 'to', calendar),
    });
    const [afterTime, afterSide] = readCursor(input, /^-?\d{1,15} [01]$/)
      ?.split(' ')
      .map(Number) ?? [-Infinity, 1];
    const [limit, pause] = [limitOf(input, call), pacer(call.caller)];
    const { earliestTime = Infinity, latestTime = -Infinity } = record.holdings;
    const last = priceChunkOf(Math.min(to, latestTime));
    const found: HeldPrice[] = [];
    // Each read takes twice as many days as the one before, so that a page costs little however thinly its prices lie.
    let days = Math.ceil(limit / MOST_IN_CHUNK) + 1;
    for (
      let first = priceChunkOf(Math.max(from, afterTime, earliestTime));
      first <= last && found.length <= limit;
      first += days, days = Math.min(2 * days, 512)
    ) {
      const snapshot = await service.store.read(record.symbol, {
        prices: { from: first, to: Math.min(last, first + days - 1) },
      });
      if (!snapshot) throw unknownSeries(record.symbol);
      for (const [chunk, bytes] of [...snapshot.chunks.prices].sort(([a], [b]) => a - b)) {
        if (found.length > limit) break;
        await pause();
        for (const held of pricesIn(decodePrices(chunk, bytes))) {
          const follows = held.time > afterTime || (held.time === afterTime && held.side > afterSide);
          if (follows && held.time >= from && held.time <= to) found.push(held);
        }
      }
    }
    const { rows, ...more } = pageOf(found, limit, ({ time, side }) => `${time} ${side}`);
    const prices: { time: string; price: number }[] = [];
    for (const { time, price } of rows) {
      if (prices.length % MOST_IN_CHUNK === 0) await pause();
      prices.push({ time: formatTime(time), price });
    }
    return { symbol: record.symbol, dataVersion: record.dataVersion, prices, ...more };
  },
  table: ({ prices }) => ({ columns: ['time', 'price'], rows: prices }),
});
