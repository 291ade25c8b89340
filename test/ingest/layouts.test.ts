import { formatDate } from '../../src/engine/market/dates.js';
import type { ReadOptions } from '../../src/ingest/contract.js';
import { readDailyRows } from '../../src/ingest/read-daily-rows.js';
import { ALWAYS_OPEN, codesOf, minutesOf, NEW_YORK, read, readBook, refusal, sourceOf } from './support.js';

const STEP = 300_000;
const two = (value: number) => String(value).padStart(2, '0');
const priceAt = (row: number) => 100 + ((row * 7) % 11) / 4;

/** A row with its time in every piece that a layout needs. The clock is UTC. */
function rowAt(t: number, row: number) {
  const iso = new Date(t).toISOString();
  const [Y, M, D, h, m] = iso.split(/\D/).map(Number);
  const [o, c] = [priceAt(row), priceAt(row + 1)];
  const [high, low] = [Math.max(o, c) + 0.5, Math.min(o, c) - 0.5];
  const [date, clock] = [iso.slice(0, 10), iso.slice(11, 19)];
  const ohlc = `${o},${high},${low},${c}`;
  return { row, t, iso, Y, M, D, h, m, date, clock, seconds: 3600 * h + 60 * m, o, high, low, c, ohlc };
}
type Row = ReturnType<typeof rowAt>;

// From before noon until after one, so that AM and PM matter.
const ROWS = Array.from({ length: 30 }, (_, row) => rowAt(Date.parse('2024-03-05T11:00Z') + row * STEP, row));
const TRADES = ROWS.map(({ t, c }) => [t, c, t, c]);
const BARS = ROWS.flatMap(({ t, o, c }) => [
  [t + 1, o, t + 1, o],
  [t + STEP - 1, c, t + STEP - 1, c],
]);

const lines = (header: string, line: (row: Row) => string, rows = ROWS) =>
  `${header}\n${rows.map(line).join('\n')}\n`;
const ndjson = (shape: (row: Row) => unknown) => lines('', (row) => JSON.stringify(shape(row)));
const halfDay = ({ h, m }: Row) => `${h % 12 || 12}:${two(m)},${h < 12 ? 'AM' : 'PM'}`;

describe('a time in parts', () => {
  test.each<[string, (row: Row) => string, ReadOptions?]>([
    ['year,month,day,hour,minute,price', (r) => `${r.Y},${r.M},${r.D},${r.h},${r.m},${r.c}`],
    ['Day,Month,Year,Hour,Min,Sec,Price', (r) => `${r.D},Mar,24,${r.h}.0,${r.m}.0,0,${r.c}`],
    ['Jahr;Monat;Tag;Uhrzeit;Kurs', (r) => `${r.Y};${r.M};${r.D};${r.clock};${r.c}`],
    ['date,hour,minute,price', (r) => `${r.date},${r.h},${r.m},${r.c}`],
    ['Date,Time,AM/PM,Price', (r) => `${r.date},${halfDay(r)},${r.c}`],
    ['when,half,price', (r) => `${r.date} ${halfDay(r)},${r.c}`],
    ['date,time,price', (r) => `${r.date},${r.seconds},${r.c}`],
    ['date,time,last', (r) => `${r.date},${r.seconds * 1000},${r.c}`],
    ['date,minute,price', (r) => `${r.date},${r.seconds / 60},${r.c}`],
    ['ms_of_day,price,date', (r) => `${r.seconds * 1000},${r.c},20240305`],
    ['Date,Time,Price', (r) => `${r.date},1899-12-30 ${r.clock},${r.c}`],
    ['Date,Time,Last', (r) => `${r.date},0 days ${r.clock},${r.c}`],
    ['Date|Time|Trade Price', (r) => `20240305|${r.clock.replaceAll(':', '')}000000000|${r.c}`],
    ['time,price', (r) => `2024.03.05D${r.clock}.000000000,${r.c}`],
    ['DateTime,TradePrice', (r) => `"20240305;${r.clock.replaceAll(':', '')}",${r.c}`],
    ['', (r) => `${r.Y} ${r.M} ${r.D} ${r.h} ${r.m} ${r.c}`, { timeColumn: '1,2,3,4,5' }],
    ['a,b,c,price', (r) => `${r.date},${r.h},${r.m},${r.c}`, { timeColumn: 'a,b,c' }],
    // A whole time outranks parts that were worked out from it, here in another zone.
    ['stamp,year,month,day,hour,SPY', (r) => `${r.iso},${r.Y},${r.M},${r.D},${r.h - 5},${r.c}`],
    // A serial is not a count of seconds.
    ['date,timestamp,price', (r) => `${r.date},${r.t / 86_400_000 + 25_569},${r.c}`],
  ])('%s', async (header, line, options = {}) => {
    expect(minutesOf(await read(lines(header, line), options))).toEqual(TRADES);
  });

  test('under a title', async () => {
    const body = lines(
      '# Source: a broker\nyear,month,day,hour,minute,price',
      (r) => `${r.Y},${r.M},${r.D},${r.h},${r.m},${r.c}`,
    );
    expect(minutesOf(await read(body))).toEqual(TRADES);
  });

  test('a part out of range is a bad row, and does not carry over', async () => {
    const body = `${lines('date,hour,minute,price', (r) => `${r.date},${r.h},${r.m},${r.c}`)}2024-03-05,14,75,100\n`;
    expect((await refusal(read(body))).detail).toMatch(/^Line 32: the time "2024-03-05 \(14, 75\)"/);
  });

  test.each<[string, (row: Row) => string]>([
    ['minute', (r) => `${r.h}${two(r.m)}`],
    ['hour', (r) => `${r.h}.${two(r.m)}`],
  ])('a clock under the name %s is not taken for a count', async (name, clock) => {
    const body = lines(`date,${name},price`, (r) => `${r.date},${clock(r)},${r.c}`);
    expect((await refusal(read(body))).code).toBe('no_time_of_day');
    expect(minutesOf(await read(body, { timeColumn: `date,${name}` }))).toEqual(TRADES);
  });

  test('times that carry another day than the date beside them are questioned', async () => {
    const body = lines('Date,Time,Price', (r) => `${r.date},2024-06-20 ${r.clock},${r.c}`);
    expect((await refusal(read(body))).detail).toContain('timeColumn=Date,Time');
    expect(minutesOf(await read(body, { timeColumn: 'Date,Time' }))).toEqual(TRADES);
    const agreeing = lines('Date,Time,Price', (r) => `03/05/2024,${r.date} ${r.clock},${r.c}`);
    expect(minutesOf(await read(agreeing))).toEqual(TRADES);
  });

  test('daily rows take a year, month and day, and losses as accountants write them', async () => {
    const body = 'year,month,day,return\n2024,3,4,(0.5%)\n2024,3,5,0.25%\n2024,3,6,0.0125-\n';
    const { days, ignoredColumns } = await readDailyRows(sourceOf(body), {}, ALWAYS_OPEN);
    expect(Array.from(days.date, formatDate)).toEqual(['2024-03-04', '2024-03-05', '2024-03-06']);
    expect([...days.return]).toEqual([-0.005, 0.0025, -0.0125]);
    expect(ignoredColumns).toEqual([]);
  });
});

test.each([
  ['nanoseconds', (row: number) => (34_200.004241176 + row * 0.021310733).toFixed(9)],
  ['milliseconds', (row: number) => (34_200.004 + row * 0.021).toFixed(3)],
  ['sparse rows', (row: number) => (45_000.123456 + row * 31.4159).toFixed(6)],
])('seconds after midnight with %s are no spreadsheet days', async (_, seconds) => {
  const rows = Array.from({ length: 40 }, (_, row) => `${seconds(row)},4,${5853300 + (row % 3) * 100}\n`);
  expect((await refusal(read(rows.join('')))).detail).toContain('seconds after midnight');
  const dated = await read(`date,seconds,type,price\n${rows.map((row) => `2024-03-15,${row}`).join('')}`);
  expect(Math.floor((Date.parse(dated.earliest.time) / 1000) % 86_400)).toBe(Math.floor(Number(seconds(0))));
});

test('intraday tables side by side are picked by their titles, and go by their own times', async () => {
  const rows = [0, 1, 2].map(
    (row) => `2024-03-15 10:0${row},${10 + row},,2024-03-15 11:0${row},${70 + row}\n`,
  );
  const body = `AAA,,,BBB,\nTime,Price,,Time,Price\n${rows.join('')}`;
  expect((await refusal(read(body))).code).toBe('many_symbols');
  expect((await read(body, { symbol: 'BBB' })).earliest).toEqual({ time: '2024-03-15T11:00:00Z', price: 70 });
});

describe('the time of a bar', () => {
  const lastSecond = ({ t }: Row) => new Date(t + STEP - 1000).toISOString();
  test.each(
    Object.entries({
      'its last second': lines('time,open,high,low,close', (r) => `${lastSecond(r)},${r.ohlc}`),
      'its last second, apart from the date': lines(
        'Date,Time,Open,High,Low,Close',
        (r) => `${r.date},${lastSecond(r).slice(11, 19)},${r.ohlc}`,
      ),
      'the start, not the last trade': ndjson((r) => ({
        timestamp: r.t + STEP - 2000 - r.row,
        candle_date_time_utc: r.iso.slice(0, 19),
        open: r.o,
        close: r.c,
      })),
      't, not T': ndjson((r) => ({ T: r.t + STEP - 1, t: r.t, C: 7, c: r.c, o: r.o })),
      'an id on whole minutes': ndjson((r) => ({ id: r.t / 1000, open: r.o, close: r.c })),
      'an array on whole minutes': {
        result: { ticks: ROWS.map((r) => r.t), open: ROWS.map((r) => r.o), close: ROWS.map((r) => r.c) },
      },
      'a group within the row': ndjson((r) => ({
        e: 'kline',
        s: 'BTC',
        k: { t: r.t, s: 'BTC', o: r.o, c: r.c },
      })),
    }),
  )('%s', async (_, body) => {
    expect(minutesOf(await read(body))).toEqual(BARS);
  });

  /** Three days of New York's winter, with bars stamped from `first` to `last` in UTC. */
  function stamped(first: string, last: string, minutes: number): string {
    const rows = ['05', '06', '07'].flatMap((day) => {
      const [from, to] = [first, last].map((clock) => Date.parse(`2024-03-${day}T${clock}Z`));
      const length = (to - from) / (minutes * 60_000) + 1;
      return Array.from({ length }, (_, row) => rowAt(from + row * minutes * 60_000, row));
    });
    return lines('time,open,high,low,close', (r) => `${r.iso},${r.ohlc}`, rows);
  }

  test.each([
    ['14:35', '21:00', 5, 'start', 'barLabel=end'],
    ['14:30', '20:55', 5, 'end', 'barLabel=start'],
    ['14:35', '21:00', 5, 'end', undefined],
    ['14:30', '20:55', 5, 'start', undefined],
    ['14:30', '21:00', 5, 'start', undefined],
    ['12:00', '23:00', 60, 'start', undefined],
  ] as const)(
    'from %s to %s by %i minutes, read as the %s: %s',
    async (first, last, minutes, barLabel, remedy) => {
      const { warnings } = await read(stamped(first, last, minutes), { barLabel }, NEW_YORK);
      const warning = warnings.find(({ code }) => code === 'doubtful_bar_label');
      expect(warning?.detail.match(/barLabel=\w+/)?.[0]).toBe(remedy);
    },
  );
});

describe('the price among other columns', () => {
  const sides = ({ c }: Row) => `${c - 0.25},${c + 0.25}`;
  test.each(
    Object.entries({
      'names with a filler': lines('time,priceBid,priceAsk,sizeBid', (r) => `${r.iso},${sides(r)},5`),
      'an id before them': lines(
        'lTid,Pair,RateDateTime,RateBid,RateAsk',
        (r) => `${1.71e9 + r.row},EUR/USD,${r.iso},${sides(r)}`,
      ),
      'names in two languages': lines(
        'trade_id/撮合id,price/价格,created_time/成交时间',
        (r) => `${4.4e8 + r.row},${r.c},${r.t}`,
      ),
      'an id named t': ndjson((r) => ({ t: 1.7e9 + r.row, p: r.c, T: r.t })),
      'the top of a book': ndjson((r) => ({
        time: r.iso,
        bids: [{ price: r.c - 0.25 }, { price: 1 }],
        asks: [{ price: r.c + 0.25 }],
        closeoutBid: 99,
      })),
      "a ticker with the day's open": ndjson((r) => ({ E: r.t, c: r.c, o: 100, h: 110, l: 90 })),
      'quotes that have one price': lines('time,type,price', (r) => `${r.iso},quote,${r.c}`),
    }),
  )('%s', async (_, body) => {
    expect(minutesOf(await read(body))).toEqual(TRADES);
  });

  test('bars stay bars beside their closing quotes', async () => {
    const body = lines('Timestamp,OPEN_PRC,TRDPRC_1,BID,ASK', (r) => `${r.iso},${r.o},${r.c},1,2`);
    expect(minutesOf(await read(body))).toEqual(BARS);
  });

  test('of tables side by side, a price goes with its own times', async () => {
    const body = lines('Dates,Last,,Dates,Last', (r) => `${rowAt(r.t + STEP, 0).iso},50,,${r.iso},${r.c}`);
    expect(minutesOf(await read(body, { priceColumn: '5' }))).toEqual(TRADES);
  });

  test('a second unnamed bar in the row is mentioned', async () => {
    const batch = await read(
      lines(
        '',
        (r) => `${r.iso},${r.ohlc},${[r.o, r.high, r.low, r.c].map((price) => price + 0.125).join()}`,
      ),
    );
    expect([minutesOf(batch), codesOf(batch)]).toEqual([BARS, ['price_column_assumed']]);
  });
});

describe('rows of several kinds', () => {
  test.each(
    Object.entries({
      'bids and asks': lines(
        'Dates,Type,Price',
        (r) => `${r.iso},TRADE,${r.c}\n${r.iso},BEST_BID,99\n${r.iso},ASK,105`,
      ),
      'quotes in columns of their own': lines(
        'time,Type,Price,Bid,Ask',
        (r) => `${r.iso},Quote,,99,105\n${r.iso},Trade,${r.c},,`,
      ),
      'statistics of the day': lines('time,tickType,price', (r) => `${r.iso},LAST,${r.c}\n${r.iso},HIGH,110`),
      orders: lines('ts_event,action,price', (r) => `${r.iso},A,50\n${r.iso},T,${r.c}\n${r.iso},C,150`),
    }),
  )('trades are read without the %s', async (_, body) => {
    const batch = await read(body);
    expect([minutesOf(batch), codesOf(batch)]).toEqual([TRADES, ['other_rows_ignored']]);
  });

  test('rows that are only bids and asks are questioned', async () => {
    const body = lines('time,type,price', (r) => `${r.iso},${r.row % 2 ? 'bid' : 'ask'},${r.c}`);
    expect(codesOf(await read(body))).toEqual(['sides_as_trades']);
  });

  test.each([
    ['time,sym_root,sym_suffix,price', 'BF,A', 'BF,', ['BF.A', 'BF']],
    ['time,symbol,expiry,price', 'ES,2024-03-15', 'ES,2024-06-21', ['ES.20240315', 'ES.20240621']],
    ['time,symbol,strike,right,price', 'SPY,500,C', 'SPY,500,P', ['SPY.500.C', 'SPY.500.P']],
  ])('%s holds two instruments', async (header, first, second, symbols) => {
    const body = lines(header, (r) => `${r.iso},${first},${r.c}\n${r.iso},${second},${r.c + 1}`);
    expect((await refusal(read(body))).code).toBe('many_symbols');
    const book = await readBook(body);
    expect([book.map(({ symbol }) => symbol), minutesOf(book[0])]).toEqual([symbols, TRADES]);
  });
});

test.each(
  Object.entries({
    no_trades: lines('time,action,price', (r) => `${r.iso},A,${r.c}`),
    stacked_fields: lines(
      'time,field,value',
      (r) => `${r.iso},high,${r.high}\n${r.iso},low,${r.low}\n${r.iso},close,${r.c}`,
    ),
    no_price_column: lines('time,symbol,fair,mark', (r) => `${r.iso},BTC,${r.c},${r.c + 1}`),
    fractional_prices: lines('time,price', (r) => `${r.iso},110'${two(r.row)}5`),
    bad_price: lines('time,price', (r) => `${r.iso},${r.row === 9 ? '9223372036854775807' : r.c * 1e9}`),
    invalid_json: JSON.stringify(JSON.stringify([{ time: ROWS[0].iso, price: 1 }])),
  }),
)('what would be misread is refused with %s', async (code, body) => {
  expect((await refusal(read(body))).code).toBe(code);
});
