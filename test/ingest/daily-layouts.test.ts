import { readDailyBook } from '../../src/ingest/read-daily-rows.js';
import { barsIn, barsOf, closesOf, csv, readDayBook, readDays } from './daily-bars.js';
import { codesOf, NEW_YORK, refusal, sourceOf } from './support.js';

const [A, B] = [barsOf(80), barsOf(310)];
const both = (cells: (a, b, row: number) => unknown[]) => A.map((a, row) => cells(a, B[row], row));
const closes = both((a, b) => [a.date, a.close, b.close]);
const blocks = both((a, b) => [a.date, a.close, '', b.date, b.close]);
const bookOf = async (body, options = {}) =>
  Object.fromEntries((await readDayBook(body, options)).map((rows) => [rows.symbol, closesOf(barsIn(rows))]));

describe('two symbols', () => {
  test.each([
    ['a column each', 'SPY', 'TLT', csv(['date', 'SPY', 'TLT'], ...closes)],
    ['tickers that are also fields', 'C', 'JPM', csv(['Date', 'C', 'JPM'], ...closes)],
    ['tickers that are also roles', 'SYM', 'T', csv(['Date', 'SYM', 'T'], ...closes)],
    ['a ticker that is a return', 'R', 'UPS', csv(['Date', 'R', 'UPS'], ...closes)],
    ['numbers for tickers', '7203', '6758', csv(['', '7203', '6758'], ...closes)],
    ['names for tickers', 'Gold', 'Crude oil', csv(['Datum', 'Gold', 'Crude oil'], ...closes)],
    ['qualified names', 'SPY', 'TLT', csv(['Index', 'SPY.Adjusted', 'TLT.Adjusted'], ...closes)],
    [
      'a row of titles',
      'VOD LN Equity',
      'SPX Index',
      csv(
        ['', 'VOD LN Equity', 'SPX Index'],
        ['', 'Last Price', 'Last Price'],
        ['Dates', 'PX_LAST', 'PX_LAST'],
        ...closes,
      ),
    ],
    ['tickers over fields', 'spy', 'tlt', csv(['', 'spy', 'tlt'], ['date', 'close', 'close'], ...closes)],
    [
      'titled blocks',
      'Apple Inc',
      'Sony',
      csv(['', 'Apple Inc', '', 'Sony', ''], ['Date', 'Close', '', 'Date', 'Close'], ...blocks),
    ],
    ['blocks named by their values', 'SPY', 'TLT', csv(['Date', 'SPY', '', 'Date.1', 'TLT'], ...blocks)],
    ['blocks named over their dates', 'SPY', 'TLT', csv(['SPY', '', '', 'TLT', ''], ...blocks)],
    [
      'blocks with qualified names',
      'SPY',
      'TLT',
      csv(['SPY Date', 'SPY Close', '', 'TLT Date', 'TLT Close'], ...blocks),
    ],
    [
      'tables below each other',
      'SPY',
      'TLT',
      csv(['SPY'], ['Date', 'Close'], ...closesOf(A), [], ['TLT'], ['Date', 'Close'], ...closesOf(B)),
    ],
    [
      'a melted frame',
      'SPY',
      'TLT',
      csv(
        ['date', 'variable', 'value'],
        ...closesOf(A).map(([d, c]) => [d, 'SPY', c]),
        ...closesOf(B).map(([d, c]) => [d, 'TLT', c]),
      ),
    ],
    [
      'a bond under the symbol of a share',
      'NTPC',
      'NTPC.N6',
      csv(
        ['SYMBOL', 'SERIES', 'CLOSE', 'TIMESTAMP'],
        ...A.flatMap((a, row) => [
          ['NTPC', row % 2 ? 'EQ' : 'BE', a.close, a.date],
          ['NTPC', 'N6', B[row].close, a.date],
        ]),
      ),
    ],
    ['JSON records', 'SPY', 'TLT', A.map((a, row) => ({ date: a.date, SPY: a.close, TLT: B[row].close }))],
    [
      'JSON keyed by date',
      'USD',
      'JPY',
      {
        base: 'EUR',
        rates: Object.fromEntries(A.map((a, row) => [a.date, { USD: a.close, JPY: B[row].close }])),
      },
    ],
    [
      'JSON keyed by symbol',
      'SPY',
      'TLT',
      {
        bars: {
          SPY: A.map(({ date, close }) => ({ t: date, c: close })),
          TLT: B.map(({ date, close }) => ({ t: date, c: close })),
        },
      },
    ],
  ])('%s', async (_, first, second, body) => {
    expect(await bookOf(body)).toEqual({ [first]: closesOf(A), [second]: closesOf(B) });
    expect(closesOf(barsIn(await readDays(body, {}, { symbol: second })))).toEqual(closesOf(B));
    expect((await refusal(readDays(body, {}, { symbol: 'OTHER' }))).code).toBe('many_symbols');
  });

  test.each([
    [csv(['Date', 'Close', 'Close.1'], ...closes), '3'],
    [csv(['Date', 'Close', '', 'Date', 'Close'], ...blocks), '5'],
  ])('that nothing names are refused, until a number picks one', async (body, priceColumn) => {
    expect(await refusal(readDays(body))).toMatchObject({
      code: 'many_symbols',
      remedies: [{ example: priceColumn }],
    });
    expect(closesOf(barsIn(await readDays(body, { priceColumn })))).toEqual(closesOf(B));
  });

  test('a mistyped symbol joins its own, but two that share dates stay apart', async () => {
    const rows = both((a, _, row) => [a.date, ['bp', 'BP.', 'ＢＰ'][row] ?? 'BP', a.close]);
    expect(await bookOf(csv(['date', 'symbol', 'close'], ...rows))).toEqual({ BP: closesOf(A) });
    expect(await bookOf(csv(['date', 'BP', 'BP.'], ...closes))).toEqual({
      BP: closesOf(A),
      'BP.': closesOf(B),
    });
  });

  test('a symbol whose key comes late in JSON records is read', async () => {
    const long = barsOf(80, 'XNYS', 5000);
    const records = long.map(({ date, close }, row) => ({
      date,
      SPY: close,
      ...(row >= 4990 && { NEW: close }),
    }));
    const book = await readDailyBook(sourceOf(records, 20_000), {}, async () => NEW_YORK);
    expect(book.map(({ symbol, accepted }) => [symbol, accepted])).toEqual([
      ['SPY', 5000],
      ['NEW', 10],
    ]);
  });

  test.each([
    [[['Date', 'SPY', 'Datum', 'TLT']], false],
    [
      [
        ['SPY', '', 'TLT', ''],
        ['Stichtag', 'Close', 'Date', 'Close'],
      ],
      false,
    ],
    [
      [
        ['SPY', '', 'TLT', ''],
        ['Date', 'Close', 'Date', 'Close'],
      ],
      true,
    ],
  ])('blocks headed %j go by their own dates', async (header, isMirrored) => {
    const rows = [...header, ...both((a, _, row) => [a.date, a.close, B[row + 7]?.date, B[row + 7]?.close])];
    const body = csv(...rows.map((cells) => (isMirrored ? cells.toReversed() : cells)));
    expect(await bookOf(body)).toEqual({ SPY: closesOf(A), TLT: closesOf(B.slice(7)) });
  });

  test('past its first rows, a long file is read as exactly as at its start', async () => {
    const long = barsOf(80, 'XNYS', 400);
    const spellings = [
      (price) => price / 3,
      (price) => `"${price}"`,
      (price) => price.toExponential(),
      () => '',
      (price) => ` ${price}`,
      String,
    ];
    const cells = long.map(({ close }, row) => spellings[row % 6](close));
    const book = await bookOf(
      csv(
        ['date', 'SPY', 'TLT'],
        ...long.map(({ date, close }, row) => [date, close, cells[row]]),
      ).replaceAll('\n', '\r\n'),
    );
    const written = long.map(({ date }, row) => [date, Number(String(cells[row]).replaceAll('"', ''))]);
    expect(book).toEqual({ SPY: closesOf(long), TLT: written.filter(([, close]) => close) });
  });
});

describe('bars', () => {
  const FIELDS = ['open', 'high', 'low', 'close'];
  const orders = (left: string[]): string[][] =>
    left.length === 0
      ? [[]]
      : left.flatMap((one) => orders(left.filter((other) => other !== one)).map((rest) => [one, ...rest]));

  test('without a header are read in every order of columns and of rows', async () => {
    for (const order of orders(FIELDS))
      for (const rows of [A, A.toReversed()]) {
        const read = await readDays(
          csv(...rows.map((bar) => [bar.date, ...order.map((field) => bar[field]), 1234567])),
        );
        expect([barsIn(read), read.warnings]).toEqual([A, []]);
      }
  });

  const cellsOf = ({ open, high, low, close }) => [open, high, low, close];
  test.each([
    [
      'names in a language that is not known',
      ['תאריך', 'פתיחה', 'גבוה', 'נמוך', 'שער'],
      (bar) => [bar.date, ...cellsOf(bar)],
    ],
    [
      "Taiwan's years",
      ['日期', '開盤價', '最高價', '最低價', '收盤價'],
      (bar) => [bar.date.replace('2024', '113'), ...cellsOf(bar)],
    ],
    [
      'a settlement beside a last trade',
      ['Date', 'Open', 'High', 'Low', 'Settle', 'Last'],
      (bar) => [bar.date, ...cellsOf(bar), bar.day % 2 ? 1 : ''],
    ],
    [
      'notes under the names',
      [...['Date', ...FIELDS.slice(0, 3)], 'close\nDecimals,2,2,2,2\nUnit,USD,USD,USD,USD'],
      (bar) => [bar.date, ...cellsOf(bar)],
    ],
    [
      'a dividend among the days',
      [...['Date', ...FIELDS.slice(0, 3)], `close\n${A[0].date},0.24 Dividend`],
      (bar) => [bar.date, ...cellsOf(bar)],
    ],
    [
      'a suspension',
      [...['Date', ...FIELDS.slice(0, 3)], 'close\n2024-03-01,0,0,0,0'],
      (bar) => [bar.date, ...cellsOf(bar)],
    ],
    [
      'bids and asks',
      ['Date', ...['Bid', 'Ask'].flatMap((side) => FIELDS.map((field) => `${side} ${field}`))],
      (bar) => [bar.date, ...[0.5, 1.5].flatMap((side) => cellsOf(bar).map((price) => price * side))],
    ],
  ])('with %s', async (_, names, cells) => {
    const read = barsIn(await readDays(csv(names, ...A.map((bar) => cells(bar)))));
    expect(read).toEqual(
      A.map((bar) => ({
        ...bar,
        ...Object.fromEntries(FIELDS.map((field) => [field, expect.closeTo(bar[field], 9)])),
      })),
    );
  });

  test('an adjusted close rescales all four, and without the traded one only the closes are kept', async () => {
    const rows = A.map(({ date, open, high, low, close }) => [
      date,
      2 * open,
      2 * high,
      2 * low,
      close,
      2 * close,
    ]);
    const names = ['Date', 'Open', 'High', 'Low', 'Adj Close', 'Close'];
    expect(barsIn(await readDays(csv(names, ...rows)))).toEqual(A);
    const alone = await readDays(csv(...[names, ...rows].map((cells) => cells.slice(0, 5))));
    expect([alone.columns, codesOf(alone)]).toEqual([['date', 'close'], ['inconsistent_bars']]);
  });

  test('a close below its low is named, and a zero open is unknown', async () => {
    const read = await readDays('date,open,high,low,close\n2024-03-14,0,11,9,10\n2024-03-15,10,11,9,8.5\n');
    expect([...read.days.open]).toEqual([NaN, 10]);
    expect(read.warnings).toMatchObject([
      { code: 'inconsistent_bars', detail: expect.stringContaining('2024-03-15') },
    ]);
  });

  test.each([
    [
      'a change in percent',
      'Data\tÚltimo\tVar%\n14.03.2024\t118.087\t0,11%\n15.03.2024\t119.000\t0,77%\n',
      [118087, 119000],
    ],
    [
      'a volume in millions',
      'Date,Price,Vol.\n2024-03-14,"39,087",1.2M\n2024-03-15,"39,100",1.4M\n',
      [39087, 39100],
    ],
    [
      'the passing of a thousand',
      'Date,Close\n2024-03-13,990\n2024-03-14,998\n2024-03-15,1.002\n',
      [990, 998, 1002],
    ],
  ])('%s shows a mark of thousands', async (_, body, expected) => {
    expect([...(await readDays(body)).days.close]).toEqual(expected);
  });

  test('line breaks in quotes stay in their cells, in the header too', async () => {
    const body = 'Note,Date,"Adj\nClose"\n"a,\nb, c, d",2024-03-14,10\n"e\nf, g\nh",2024-03-15,11\n';
    expect([...(await readDays(body)).days.close]).toEqual([10, 11]);
  });
});

describe('returns', () => {
  const simple = A.map(({ close }, row) => close / A[row - 1]?.close - 1).slice(1);
  const logs = simple.map((value) => expect.closeTo(Math.log1p(value), 5));
  const table = (names: string[], cells: (value: number, bar) => unknown[]) =>
    csv(['date', ...names], ...simple.map((value, row) => [A[row + 1].date, ...cells(value, A[row + 1])]));

  test.each([
    ['the closes', table(['close', 'ret'], (value, { close }) => [close, value.toFixed(6)]), {}, 'simple'],
    [
      'the closes, in percent',
      table(['close', 'return'], (value, { close }) => [close, 100 * value]),
      {},
      'simple',
    ],
    [
      'the closes, as logs',
      table(['close', 'return'], (value, { close }) => [close, Math.log1p(value)]),
      {},
      'log',
    ],
    ['a name', table(['pct_change'], (value) => [value]), {}, 'simple'],
    ['a name with a unit', table(['Log return (%)'], (value) => [100 * Math.log1p(value)]), {}, 'log'],
    ['CRSP', table(['PERMNO', 'DlyRet'], (value) => [10107, value]), {}, 'simple'],
    [
      'the user',
      table(['Fund A', 'Fund B'], (value) => [0, value]),
      { priceColumn: 'Fund B', returns: 'simple' },
      'simple',
    ],
  ])('are told by %s', async (_, body, options, kind) => {
    const { days, detected, warnings } = await readDays(body, options);
    expect([[...days.return], detected.returns, warnings]).toEqual([logs, kind, []]);
  });

  test('that nothing tells are logs, with a warning that recalls the last file', async () => {
    const body = table(['return'], (value) => [value]);
    const { memory } = await readDays(body, { returns: 'simple' });
    const read = await readDays(body, {}, { lastFile: memory });
    expect([[...read.days.return], codesOf(read)]).toEqual([simple, ['returns_assumed', 'hint_changed']]);
  });

  test('in a wide table need a word, and a further table is left unread', async () => {
    const first = table(['Steel', 'Toys'], (value) => [100 * value, -99.99]).replace('date', '');
    const body = `Value weighted\n${first}\nEqual weighted\n${table(['Steel', 'Toys'], () => [1, 1]).replace('date', '')}`;
    expect((await refusal(readDayBook(body))).remedies).toMatchObject([
      { value: 'simple' },
      { value: 'log' },
    ]);
    expect((await refusal(readDayBook(body, { returns: 'simple' }))).code).toBe('percent_units');
    const book = await readDayBook(body, { returns: 'simple', units: 'percent' });
    expect(book.map((rows) => [[...rows.days.return], codesOf(rows)])).toEqual([
      [logs, ['other_table_ignored', 'empty_symbols']],
    ]);
  });

  test('a simple return of -100% is a bad row', async () => {
    const problem = await refusal(
      readDays(
        table(['return'], (value, { date }) => [date === A[3].date ? -1 : value]),
        { returns: 'simple' },
      ),
    );
    expect([problem.code, problem.detail.slice(0, 7)]).toEqual(['bad_value', 'Line 4:']);
  });
});

test.each([
  ['weekly', ['2024-03-15', '2024-03-22', '2024-03-28', '2024-04-05']],
  ['monthly', ['2024-01-01', '2024-02-01', '2024-03-01', '2024-04-01']],
  ['quarterly', ['2023-03-31', '2023-06-30', '2023-09-29', '2023-12-29']],
  ['monthly', ['2024-01', '2024-02']],
  ['monthly', ['Jan 2024', 'Feb 2024']],
  ['monthly', Array.from({ length: 14 }, (_, row) => 201_001 + row + (row > 11 ? 88 : 0))],
])('%s rows are refused as such', async (name, dates) => {
  const problem = await refusal(
    readDays(csv(['date', 'close'], ...dates.map((date, row) => [date, 10 + row]))),
  );
  expect([problem.code, problem.detail]).toEqual(['not_daily', expect.stringContaining(name)]);
});

test('corrections of scattered days are not taken for weeks', async () => {
  const dates = ['2024-01-10', '2024-01-17', '2024-03-05', '2024-03-06', '2024-07-01'];
  expect((await readDays(csv(['date', 'close'], ...dates.map((date) => [date, 10])))).accepted).toBe(5);
});
