import fc from 'fast-check';
import { allocateMinutes } from '../../src/engine/market/minute-table.js';
import { blankDay, tabulateDays } from '../../src/engine/realized/day.js';
import { decodeDays, encodeDays } from '../../src/store/codec/days.js';
import { decodeIntradayReturns, encodeIntradayReturns } from '../../src/store/codec/intraday-returns.js';
import { decodePrices, encodePrices, priceChunkOf, priceChunkStart } from '../../src/store/codec/prices.js';

const CHUNK = 19_797;
const MIDNIGHT = Date.parse('2024-03-15T00:00:00Z');
const plain = (table) =>
  Object.fromEntries(
    Object.entries(table).map(([name, value]) => [
      name,
      name === 'length' ? value : Array.from(value as any),
    ]),
  );

function tableOf(rows) {
  const table = allocateMinutes(rows.length);
  rows.forEach(({ minute, offsets, prices, flags }, row) => {
    [table.firstTime[row], table.lastTime[row]] = offsets
      .toSorted((a, b) => a - b)
      .map((offset) => MIDNIGHT + 60_000 * minute + offset);
    [table.firstPrice[row], table.lastPrice[row]] = prices;
    table.flags[row] = flags;
  });
  return table;
}

const offset = fc.oneof(fc.constantFrom(1, 59_999, 60_000), fc.integer({ min: 1, max: 60_000 }));
const minutes = (price) =>
  fc
    .uniqueArray(
      fc.record({
        minute: fc.nat(1439),
        offsets: fc.tuple(offset, offset),
        prices: fc.tuple(price, price),
        flags: fc.nat(3),
      }),
      { selector: ({ minute }) => minute, minLength: 1, maxLength: 60 },
    )
    .map((rows) => tableOf(rows.sort((a, b) => a.minute - b.minute)));

test.each([
  ['cents', fc.integer({ min: 1, max: 2 ** 31 - 1 }).map((cents) => cents / 100)],
  ['any double', fc.double({ min: 1e-12, max: 1e15, noNaN: true })],
])('prices come back bit for bit: %s', (_, price) => {
  fc.assert(
    fc.property(minutes(price), (table) =>
      expect(plain(decodePrices(CHUNK, encodePrices(CHUNK, table)))).toEqual(plain(table)),
    ),
    { seed: 1 },
  );
});

test('a full day at its largest fits, and a day of cents takes two bytes a minute', () => {
  const day = (offsets, prices) =>
    tableOf(
      Array.from({ length: 1440 }, (_, minute) => ({ minute, offsets, prices: prices(minute), flags: 0 })),
    );
  const largest = day([7, 9], (minute) => [Math.PI + minute, Math.E]);
  expect(plain(decodePrices(CHUNK, encodePrices(CHUNK, largest)))).toEqual(plain(largest));
  expect(
    encodePrices(
      CHUNK,
      day([60_000, 60_000], (minute) => Array(2).fill((10_000 + (minute % 50)) / 100)),
    ).length,
  ).toBeLessThan(2 * 1440 + 10);
});

test('a chunk includes its midnight at the end, not at the start', () => {
  expect([priceChunkOf(MIDNIGHT), priceChunkOf(MIDNIGHT + 1), priceChunkOf(MIDNIGHT + 86_400_000)]).toEqual([
    CHUNK - 1,
    CHUNK,
    CHUNK,
  ]);
  expect(priceChunkStart(CHUNK)).toBe(MIDNIGHT + 1);
});

test('days come back in date order, with what was unknown still unknown', () => {
  const [early, late] = [
    { ...blankDay(10), close: 1.5 },
    { ...blankDay(70), rv: 1e-4, return: -0.01 },
  ];
  const chunks = new Map([
    [1, encodeDays(tabulateDays([late]))],
    [0, encodeDays(tabulateDays([early]))],
  ]);
  expect(plain(decodeDays(chunks))).toEqual(plain(tabulateDays([early, late])));
});

test('intraday returns come back from bytes at any alignment', () => {
  const days = new Map([
    [3, Float64Array.of(0.01, -0.02)],
    [4, new Float64Array()],
  ]);
  const shifted = Buffer.concat([Buffer.alloc(1), encodeIntradayReturns(days)]).subarray(1);
  expect([...decodeIntradayReturns([shifted])].map(([date, returns]) => [date, [...returns]])).toEqual([
    [3, [0.01, -0.02]],
    [4, []],
  ]);
});
