import { readPrices } from '../../src/ingest/read-prices.js';
import { ALWAYS_OPEN, minutesOf, read, readBook, refusal, sourceOf } from './support.js';

const START = Date.parse('2024-03-15T13:35:00Z');
const BARS = Array.from({ length: 20 }, (_, row) => {
  const [o, c] = [row, row + 1].map((step) => 100 + ((step * 7) % 5));
  const t = START + row * 300_000;
  return {
    t,
    s: t / 1000,
    iso: new Date(t).toISOString(),
    o,
    h: Math.max(o, c) + 0.5,
    l: Math.min(o, c) - 0.5,
    c,
    v: 3 * 10 ** (row % 3),
  };
});
const each = (shape: (bar: (typeof BARS)[0], row: number) => unknown) => BARS.map(shape);
const column = (key: string) => BARS.map((bar) => bar[key]);
const keyed = (key: (bar, row: number) => unknown, value: (bar) => unknown) =>
  Object.fromEntries(BARS.map((bar, row) => [key(bar, row), value(bar)]));
const newYork = ({ t }) => new Date(t - 4 * 3_600_000).toISOString().slice(0, 19).replace('T', ' ');
const TRADES = each(({ iso, c }) => ({ time: iso, price: c }));
const ohlc = ({ o, h, l, c }) => ({ open: o, high: h, low: l, close: c });

describe('bars', () => {
  const expected = BARS.flatMap(({ t, o, c }) => [
    [t + 1, o, t + 1, o],
    [t + 299_999, c, t + 299_999, c],
  ]);
  const period = { timezone: 'EDT', start: BARS[0].s, end: BARS[19].s, gmtoffset: -14400 };

  test.each(
    Object.entries({
      'Yahoo chart': {
        chart: {
          result: [
            {
              meta: {
                symbol: 'SPY',
                regularMarketTime: BARS[0].s,
                tradingPeriods: [[period]],
                validRanges: ['1d'],
              },
              timestamp: column('s'),
              events: { dividends: { [BARS[0].s]: { amount: 1, date: BARS[0].s } } },
              indicators: { quote: [{ volume: column('v'), close: column('c'), open: column('o') }] },
            },
          ],
          error: null,
        },
      },
      Polygon: {
        ticker: 'SPY',
        results: each(({ t, o, h, l, c, v }) => ({ v, vw: h, o, c, h, l, t, n: 4 })),
        status: 'OK',
      },
      'Alpha Vantage': {
        'Meta Data': {
          '2. Symbol': 'SPY',
          '3. Last Refreshed': newYork(BARS[19]),
          '6. Time Zone': 'US/Eastern',
        },
        'Time Series (5min)': keyed(newYork, ({ o, c }) => ({ '1. open': `${o}`, '4. close': `${c}` })),
      },
      'Twelve Data': {
        meta: { symbol: 'SPY', exchange_timezone: 'America/New_York' },
        values: each((bar) => ({ datetime: newYork(bar), ...ohlc(bar) })).reverse(),
      },
      Binance: each(({ t, o, h, l, c, v }) => [
        t,
        `${o}`,
        `${h}`,
        `${l}`,
        `${c}`,
        `${v}`,
        t + 299_999,
        '9',
        3,
        '1',
        '1',
        '0',
      ]),
      Kraken: {
        error: [],
        result: {
          XXBTZUSD: each(({ s, o, h, l, c, v }) => [s, `${o}`, `${h}`, `${l}`, `${c}`, `${o}`, `${v}`, 3]),
          last: BARS[19].s,
        },
      },
      Coinbase: each(({ s, o, h, l, c, v }) => [s, l, h, o, c, v]).reverse(),
      'Coinbase Advanced': { candles: each((bar) => ({ start: `${bar.s}`, ...ohlc(bar) })) },
      Bybit: {
        retCode: 0,
        result: {
          symbol: 'BTCUSDT',
          list: each(({ t, o, h, l, c }) => [t, o, h, l, c].map(String)).reverse(),
        },
        time: START,
      },
      OANDA: {
        instrument: 'EUR_USD',
        candles: each(({ iso, o, h, l, c }) => ({
          complete: true,
          volume: 3,
          time: iso.replace('Z', '000000Z'),
          mid: { o, h, l, c },
        })),
      },
      'OANDA bid and ask': {
        candles: each(({ iso, o, c }) => ({
          time: iso,
          bid: { o: o - 1, c: c - 1 },
          ask: { o: o + 1, c: c + 1 },
        })),
      },
      Finnhub: { c: column('c'), o: column('o'), s: 'ok', t: column('s') },
      'named arrays': { columns: ['time', 'close', 'open'], data: each(({ iso, o, c }) => [iso, c, o]) },
      'a header among the arrays': [['time', 'close', 'open'], ...each(({ iso, o, c }) => [iso, c, o])],
      'pandas columns': {
        Open: keyed(
          ({ t }) => t,
          ({ o }) => o,
        ),
        Close: keyed(
          ({ t }) => t,
          ({ c }) => c,
        ),
      },
      'pandas columns, numbered': {
        time: keyed(
          (_, row) => row,
          ({ t }) => t,
        ),
        open: keyed(
          (_, row) => row,
          ({ o }) => o,
        ),
        close: keyed(
          (_, row) => row,
          ({ c }) => c,
        ),
      },
      'pandas index': keyed(({ t }) => t, ohlc),
      'pandas index, numbered': keyed(
        (_, row) => row,
        (bar) => ({ time: bar.t, ...ohlc(bar) }),
      ),
      'pandas split': { columns: ['open', 'close'], index: column('t'), data: each(({ o, c }) => [o, c]) },
      'pandas split, sorted': {
        columns: ['open', 'close'],
        data: each(({ o, c }) => [o, c]),
        index: column('t'),
      },
      'pandas table': {
        schema: { fields: [{ name: 'index', type: 'datetime' }], primaryKey: ['index'] },
        data: each((bar) => ({ index: bar.iso, ...ohlc(bar) })),
      },
    }),
  )('%s', async (_, body) => {
    const batch = await read(body);
    expect([minutesOf(batch), batch.warnings]).toEqual([expected, []]);
  });
});

describe('trades', () => {
  const expected = BARS.map(({ t, c }) => [t, c, t, c]);

  test.each(
    Object.entries({
      rows: { prices: TRADES },
      indented: '\ufeff' + JSON.stringify(TRADES, null, 2),
      NDJSON: TRADES.map((row) => JSON.stringify(row)).join('\r\n'),
      'pages of NDJSON': [TRADES.slice(0, 9), TRADES.slice(9)]
        .map((prices) => JSON.stringify({ prices }))
        .join('\n'),
      'keys in changing order': each(({ t, c }, row) =>
        row % 2 ? { time: t, price: c } : { price: c, note: 'a}, {"b', time: t },
      ),
      columns: { times: column('t'), prices: column('c') },
      pairs: {
        prices: each(({ t, c }) => [t, c]),
        market_caps: each(({ t }) => [t, 1e12]),
        total_volumes: each(({ t }) => [t, 1e9]),
      },
      'a pandas series': keyed(
        ({ iso }) => iso,
        ({ c }) => c,
      ),
      'a pandas series, split': { name: 'x', index: column('t'), data: column('c') },
      Alpaca: {
        trades: each(({ iso, c }) => ({ t: iso, x: 'V', p: c, s: 100, c: ['@', 'I'], i: 7, z: 'C' })),
        symbol: 'SPY',
      },
      Binance: each(({ t, c }, row) => ({
        a: 3_400_000_000 + row,
        p: `${c}`,
        q: '1',
        f: 7,
        l: 8,
        T: t,
        m: true,
      })),
      Kraken: {
        result: { XBTUSD: each(({ s, c, v }, row) => [`${c}`, `${v}`, s, 'b', 'm', '', 68_000_000 + row]) },
      },
      'nested times': each(({ iso, c }) => ({ time: { $date: iso }, price: c })),
    }),
  )('%s', async (_, body) => expect(minutesOf(await read(body))).toEqual(expected));

  test('a lone row', async () => expect(minutesOf(await read(TRADES[0]))).toEqual(expected.slice(0, 1)));
});

describe('many symbols', () => {
  // Long enough that the rows are passed on before their envelope ends.
  const long = (price: number) =>
    Array.from({ length: 9000 }, (_, row) => ({ time: START + row * 1000, price }));

  test.each(
    Object.entries({
      'in the rows': [
        ...long(1).map((row) => ({ ...row, symbol: 'AAA' })),
        { ...TRADES[0], price: 2, symbol: 'BBB' },
      ],
      'as keys': { bars: { AAA: long(1), BBB: long(2) }, next_page_token: null },
      'before the rows': [
        { symbol: 'AAA', prices: long(1) },
        { symbol: 'BBB', prices: long(2) },
      ],
      'after the rows': [
        { prices: long(1), symbol: 'AAA' },
        { prices: long(2), symbol: 'BBB' },
      ],
      'beside columns': [
        { time: [START], price: [1], symbol: 'AAA' },
        { time: [START], price: [2], symbol: 'BBB' },
      ],
      'as columns': { time: [START], AAA: [1], BBB: [2] },
    }),
  )('%s', async (_, body) => {
    expect((await readBook(body)).map(({ symbol, latest }) => [symbol, latest.price])).toEqual([
      ['AAA', 1],
      ['BBB', 2],
    ]);
    expect((await refusal(read(body))).code).toBe('many_symbols');
  });
});

test('the cutting of chunks makes no difference', async () => {
  const rows = Array.from({ length: 4000 }, (_, row) => ({
    note: 'é}, "\\',
    time: START + row * 60_000,
    price: 100.25 + row,
  }));
  for (const text of [JSON.stringify({ prices: rows }), rows.map((row) => JSON.stringify(row)).join('\n')]) {
    const batch = await readPrices(sourceOf(text, 37), {}, ALWAYS_OPEN);
    expect(minutesOf(batch)).toEqual(rows.map(({ time, price }) => [time, price, time, price]));
  }
});

test.each([
  [{ prices: [...TRADES, { time: START, price: 'abc' }] }, 'bad_price', /^Row 21: .*"abc"/],
  [{ prices: [{ price: 1 }, ...TRADES] }, 'bad_time', /^Row 1: .*missing/],
  [{ prices: [null, ...TRADES] }, 'bad_time', /^Row 1/],
  [{ prices: [...TRADES, 7] }, 'bad_time', /^Row 21/],
  [{ prices: [{ time: START, price: null }] }, 'bad_price', /^Row 1: .*missing/],
  [{ prices: [{ time: START, price: true }] }, 'bad_price', /^Row 1: .*true/],
  [{ prices: [{ time: START, price: [1] }] }, 'bad_price', /^Row 1/],
  [{ prices: [{ time: 'soon', price: 1 }] }, 'bad_time', /^Row 1: .*"soon"/],
  [{ prices: [{ time: 5, price: 45000.5 }] }, 'bad_time', /^Row 1: .*"5"/],
  [{ prices: [{ price: 1 }] }, 'no_time_column', /"price"/],
  [{ prices: [{ time: START }] }, 'no_price_column', /"time"/],
  [{ time: [START, START], price: [1] }, 'unequal_columns', /2 values/],
  [{ prices: [] }, 'empty_batch', /no rows/],
  [{ Note: 'Rate limit reached' }, 'no_rows', /Rate limit/],
  ['{"prices": [\n{"time": 1 "price": 2}]}', 'invalid_json', /^Line 2.*comma/],
  ["{'prices': []}", 'invalid_json', /double quotes/],
])('%j is refused', async (body, code, detail) => {
  expect(await refusal(read(body))).toMatchObject({ code, detail: expect.stringMatching(detail) });
});
