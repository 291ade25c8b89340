import { formatDate } from '../../src/engine/market/dates.js';
import { readDailyRows } from '../../src/ingest/read-daily-rows.js';
import { ALWAYS_OPEN, codesOf, refusal, sourceOf } from './support.js';

const read = (body: unknown, options = {}, symbol?: string) =>
  readDailyRows(sourceOf(body), options, { ...ALWAYS_OPEN, symbol });
const datesOf = ({ days }) => Array.from(days.date, formatDate);
/** Twenty days of moves of 1%, with each column multiplied by its scale. */
const scaled = (returns: number, variances: number) => ({
  days: Array.from({ length: 20 }, (_, row) => ({
    date: formatDate(19_800 + row),
    return: (row % 2 ? 0.01 : -0.01) * returns,
    rv: 1e-4 * variances,
  })),
});

test('rows come back in date order, with NaN for what they do not give', async () => {
  const rows = await read({
    days: [
      { date: '2024-03-15', rv: 0.0002, note: 'x' },
      { date: '2024-03-14', return: -0.01, rv: null },
    ],
  });
  expect(rows).toMatchObject({
    accepted: 2,
    columns: ['date', 'return', 'rv'],
    ignoredColumns: ['note'],
    warnings: [],
  });
  expect([datesOf(rows), [...rows.days.rv], [...rows.days.return]]).toEqual([
    ['2024-03-14', '2024-03-15'],
    [NaN, 0.0002],
    [-0.01, NaN],
  ]);
});

test("Yahoo's export gives adjusted closes, and opens on their scale", async () => {
  const rows = await read(
    'Date,Open,High,Low,Close,Adj Close,Volume\n2024-03-13,98,101,97,100,50,45000\n2024-03-14,null,null,null,null,null,null\n2024-03-15,51,53,50,52,52,46000\n',
  );
  expect([[...rows.days.open], [...rows.days.close], rows.skipped]).toEqual([[49, 51], [50, 52], 1]);
  expect(codesOf(rows)).toEqual(['empty_rows', 'adjusted_close']);
});

test.each([
  ['local midnights', 'Date,Close\n2024-03-14 00:00:00+09:00,100\n2024-03-15 00:00:00+09:00,101.5\n'],
  [
    'three header rows',
    'Price,Close,Open\nTicker,AAA,AAA\nDate,,\n2024-03-14,100,99\n2024-03-15,101.5,100\n',
  ],
  ['a German export', 'Datum;Schlusskurs\n15.03.2024;101,50\n14.03.2024;100,00\n'],
  ['dollar signs', 'Date,Close/Last,Volume\n03/15/2024,$101.50,7\n03/14/2024,$100.00,8\n'],
  [
    'month names',
    '"Date","Price","Change %"\n"Mar 15, 2024","101.50","1.50%"\n"Mar 14, 2024","100.00","0.10%"\n',
  ],
  ['bars without a header', '2024.03.14,00:00,99,100.5,98,100,7\n2024.03.15,00:00,100,102,99,101.5,8\n'],
  [
    'epoch times in a named zone',
    {
      meta: { exchangeTimezoneName: 'Australia/Sydney' },
      timestamp: [1710370800, 1710457200],
      close: [100, 101.5],
    },
  ],
  ['a frame from pandas', { close: { 1710374400000: 100, 1710460800000: 101.5 } }],
])('closes with %s', async (_, body) => {
  const rows = await read(body);
  expect([datesOf(rows), [...rows.days.close], rows.warnings]).toEqual([
    ['2024-03-14', '2024-03-15'],
    [100, 101.5],
    [],
  ]);
});

test.each([
  'symbol,date,close\nAAA,2024-03-15,1\nBBB,2024-03-15,2\n',
  'date,AAA.Close,BBB.Close\n2024-03-15,1,2\n',
])('one symbol is picked from many', async (text) => {
  expect((await refusal(read(text))).code).toBe('many_symbols');
  expect([...(await read(text, { symbol: 'BBB' })).days.close]).toEqual([2]);
  expect([...(await read(text, {}, 'AAA')).days.close]).toEqual([1]);
});

describe('units', () => {
  test('percent is questioned, and converted once that is said', async () => {
    expect(await refusal(read(scaled(100, 1e4)))).toMatchObject({
      code: 'percent_units',
      detail: expect.stringContaining('units=percent'),
    });
    const { days, warnings } = await read(scaled(100, 1e4), { units: 'percent' });
    expect([days.return[1], days.rv[1], warnings]).toEqual([0.01, 1e-4, []]);
  });

  test('gross returns are not taken for percent', async () => {
    const days = scaled(1, 1).days.map((day) => ({ date: day.date, return: 1 + day.return }));
    const { detail } = await refusal(read({ days }));
    expect(detail).toContain('gross returns');
    expect(detail).not.toContain('units=percent');
  });

  test('a unit that is said but unlikely gets a warning', async () => {
    expect(codesOf(await read(scaled(100, 1e4), { units: 'decimal' }))).toEqual(['doubtful_units']);
    expect(codesOf(await read(scaled(1, 1), { units: 'percent' }))).toEqual(['doubtful_units']);
  });

  test('columns in different units are refused', async () => {
    expect((await refusal(read(scaled(1, 1e4), { units: 'percent' }))).code).toBe('inconsistent_units');
    expect((await refusal(read(scaled(1, 100)))).code).toBe('inconsistent_units');
  });

  test('a percent sign speaks for itself, and one crash is not percent', async () => {
    expect((await read('date,return\n2024-03-15,-1.5%\n')).days.return[0]).toBe(-0.015);
    expect((await read('date,return\n1987-10-19,-0.229\n')).days.return[0]).toBe(-0.229);
  });
});

test.each([
  ['date,rv\n2024-03-14,0.0001\n2024-02-30,0.0001\n', 'bad_date', /^Line 3: "2024-02-30"/],
  ['date,rv\n2024-03-14,-9.2\n', 'bad_value', /^Line 2: .*negative/],
  ['date,return\n2024-03-14,up\n', 'bad_value', /^Line 2: .*"up"/],
  ['date,close\n2024-03-14,0\n', 'bad_price', /^Line 2/],
  ['time,close\n2024-03-14 10:00,1\n2024-03-14 10:05,2\n', 'duplicate_date', /^Line 3: .*\/prices/],
  ['date,volume\n2024-03-14,1\n', 'no_daily_column', /return, close or rv/],
  ['date,close\n01/02/2024,1\n', 'ambiguous_date_order', /dateOrder/],
  ['return\n0.01\n', 'no_date_column', /firstDate/],
  ['{"days": []}', 'empty_batch', /days/],
])('%j is refused', async (text, code, detail) => {
  expect(await refusal(read(text))).toMatchObject({ code, detail: expect.stringMatching(detail) });
});
