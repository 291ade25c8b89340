import { ALWAYS_OPEN, codesOf, minutesOf, read, readBook, refusal } from './support.js';

const [T1, T2, T3] = ['2024-03-15T13:35:00Z', '2024-03-15T13:40:00Z', '2024-03-15T13:45:00Z'];
const ROWS = `${T1},510.12\n${T2},510.5\n${T3},509.83\n`;
const READ = {
  accepted: 3,
  skipped: 0,
  earliest: { time: T1, price: 510.12 },
  latest: { time: T3, price: 509.83 },
};
/** The rows, with `$1` for the time and `$2` for the price. */
const rowsAs = (pattern: string) => ROWS.replace(/^(.+),(.+)$/gm, pattern);

describe('what surrounds the rows', () => {
  test.each([
    ['no header', ROWS],
    ['a title', `Prices of SPY\nExported,2024-03-16\n\ntime,price\n${ROWS}`],
    ['a title and no header', `[Prices of SPY]\n${ROWS}`],
    ["Excel's separator line", `sep=,\ntime,price\n${ROWS}`],
    ['a row of units', `time,price\nUTC,USD\n${ROWS}`],
    ['a footer', `time,price\n${ROWS}\nTotal,1530.45\n3 rows exported\n© Vendor`],
    ['comments and empty rows', `# note\ntime,price\n${rowsAs('$&\n,\n# note')}`],
    ['joined files', rowsAs('\ufeffExport\nTime,Price\n$&')],
    [
      'joined files with their columns in another order',
      `time,price,size\n${T1},510.12,7\nsize,time,price\n8,${T2},510.5\ntime,price,size\n${T3},509.83,9\n`,
    ],
    ['row names from R', `"time","price"\n${rowsAs('"7","$1",$2')}`],
    ['an index from pandas', `,time,price\n${rowsAs('0,$&')}`],
    ['lines quoted whole', `"time,price"\n${rowsAs('"$&"')}`],
    ['delimiters at the ends of lines', `time,price\n${rowsAs('$&,')}`],
    ['notes over several lines', `time,note,price\n${rowsAs('$1,"a ""b"", c\nd",$2')}`],
    ['a stray quote', `time,note,price\n${T1},"a,510.12\n${T2},b,510.5\n${T3},c",509.83\n`],
    ['aligned columns', `  Date       Time   Price\n${ROWS.replaceAll('T', ' ').replaceAll(',', '    ')}`],
    ['currency signs', `time,price\n${rowsAs('$1,$$$2')}`],
    ['an unknown name', `when,SPY,volume\n${rowsAs('$&,100')}`],
    ['a name with another word', `Trade Time,Trade Price,Trade Size\n${rowsAs('$&,100')}`],
    ['Russian names', `Время,Объем,Цена\n${rowsAs('$1,7,$2')}`],
  ])('%s', async (_, text) => expect(await read(text)).toMatchObject(READ));

  test('code pages are told by their column names', async () => {
    const header = {
      'windows-1251': 'c2f0e5ecff2cd6e5ede0',
      gbk: 'cab1bce42cd7eed0c2bcdb',
      shift_jis: '93fa8e9e2c89bf8a69',
      'windows-1252': '48657572652c436cf474757265',
    };
    for (const [encoding, hex] of Object.entries(header)) {
      expect(await read(Buffer.concat([Buffer.from(hex, 'hex'), Buffer.from(`\n${ROWS}`)]))).toMatchObject({
        ...READ,
        detected: { encoding },
      });
    }
  });
});

describe('bad rows', () => {
  test.each([
    [`time,price\n${T1},abc\n${ROWS}`, 'bad_price', /^Line 2: .*"abc"/],
    [`time,price\nsoon,510\n${ROWS}`, 'bad_time', /^Line 2: .*"soon"/],
    [`soon,510\n${ROWS}`, 'bad_time', /^Line 1: .*"soon"/],
    [`time,price\n${ROWS}soon,510\n`, 'bad_time', /^Line 5: .*"soon"/],
    [`time,price\n${ROWS}some words\n${ROWS}`, 'bad_time', /^Line 5: .*"some words"/],
    [`time,price\r\n\r\n${T1},-1\r\n`, 'bad_price', /^Line 3: .*"-1".*above zero/],
    [`time,price\n${ROWS}${T3},\n`, 'bad_price', /^Line 5: .*missing/],
    [`time,price\n${ROWS}${T3},0x10\n`, 'bad_price', /^Line 5/],
    [`time,price\n${ROWS}${T3},1,510.5\n`, 'bad_row', /^Line 5: .*quotes/],
    [`time,price\n${ROWS.replaceAll('.', ',')}`, 'bad_row', /^Line 2: .*semicolons/],
    [`time,price,size\n${rowsAs('$&,7')}${T3},7\n`, 'bad_row', /^Line 5: .*2 cells where 3/],
    [`time;price\n${rowsAs('$1;$2')}${T3};510,5\n`, 'bad_price', /^Line 5: .*decimal=comma/],
    [`time,price\n${ROWS}2024-03-1`, 'bad_row', /^Line 5/],
    [`time,price\n${ROWS}${T3},50`, 'truncated_file', /^Line 5: .*"50"/],
    [`time,price\n${ROWS}${T3},"50`, 'unclosed_quote', /^Line 5/],
    [`time,price\n${ROWS}time,bid,ask\n${T3},1,2\n`, 'header_changed', /^Line 5/],
    ['time,price\nsoon,later\n', 'bad_time', /"soon"/],
    [`time,volume\n${ROWS}`, 'no_price_column', /"volume".*priceColumn/],
    ['size,price\n1,2\n', 'no_time_column', /timeColumn/],
    ['time,price\n', 'empty_batch', /no rows/],
    ['', 'empty_batch', /no rows/],
  ])('%j is refused', async (text, code, detail) => {
    expect(await refusal(read(text))).toMatchObject({ code, detail: expect.stringMatching(detail) });
  });

  test('onError=skip counts them and shows the first', async () => {
    const batch = await read(`time,price\nsoon,1\n${ROWS}${T3},0\n`, { onError: 'skip' });
    expect([batch.accepted, batch.skipped, codesOf(batch)]).toEqual([3, 2, ['rows_skipped']]);
  });

  test('a last price with fewer decimals than the rest is doubted', async () => {
    expect(codesOf(await read(`time,price\n${`${T1},510.12\n`.repeat(6)}${T2},510.1`))).toEqual([
      'possibly_truncated',
    ]);
  });
});

describe('numbers', () => {
  test.each([
    '43,210.5',
    '43.210,5',
    '43 210,5',
    '43\u00a0210,50 €',
    "43'210.5",
    '4.32105e4',
    '4,32105E+04',
    '$43,210.50',
  ])('%s', async (price) => {
    expect((await read(`time\tprice\n${T1}\t${price}\n`)).latest.price).toBe(43210.5);
  });

  test('three digits after a comma are settled by other cells, or asked about', async () => {
    expect((await read(`time\tprice\tsize\n${T1}\t149,125\t0,5\n`)).latest.price).toBe(149.125);
    expect((await read(`time\tprice\tsize\n${T1}\t149,125\t1,000,000\n`)).latest.price).toBe(149125);
    expect((await refusal(read(`time\tprice\n${T1}\t149,125\n`))).code).toBe('ambiguous_decimal');
    expect((await read(`time\tprice\n${T1}\t149,125\n`, { decimal: 'point' })).latest.price).toBe(149125);
    expect(codesOf(await read(`time;price\n${T1};149,125\n`))).toEqual(['decimal_assumed']);
  });
});

describe('kinds of rows', () => {
  const BARS = Array.from({ length: 12 }, (_, row) => {
    const [open, close] = [row, row + 1].map((step) => 100 + ((step * 7) % 5));
    return {
      time: Date.parse(T1) + row * 300_000,
      o: open,
      c: close,
      h: Math.max(open, close) + 0.5,
      l: Math.min(open, close) - 0.5,
      v: 10 ** (row % 4),
    };
  });

  test('a bar is its open just after its start and its close just before its end', async () => {
    const text = `time,open,close\n${T1},100,101\n`;
    const start = Date.parse(T1);
    expect(minutesOf(await read(text, { barMinutes: 5 }))).toEqual([
      [start + 1, 100, start + 1, 100],
      [start + 299_999, 101, start + 299_999, 101],
    ]);
    expect(minutesOf(await read(text, { barLabel: 'end' }, { ...ALWAYS_OPEN, barMinutes: 5 }))[1][0]).toBe(
      start - 1,
    );
    expect((await refusal(read(text))).code).toBe('unknown_bar_length');
    expect((await read(text.replace('time', 'close_time'), { barMinutes: 5 })).detected.barLabel).toBe('end');
  });

  test.each(['ohlcv', 'lhocv', 'ochlv', 'vchlo', 'hlocv'])(
    'unnamed bars in the order %s, oldest or newest first',
    async (order) => {
      const expected = minutesOf(await read(BARS));
      const lines = BARS.map((bar) => [bar.time, ...[...order].map((key) => bar[key])].join());
      expect(minutesOf(await read(lines.join('\n') + '\n'))).toEqual(expected);
      expect(minutesOf(await read(lines.toReversed().join('\n') + '\n'))).toEqual(expected);
    },
  );

  test('unnamed trades and quotes', async () => {
    const trades = BARS.map(({ time, c, v }, row) =>
      [3_400_000_000 + row, 45_000.5 + c / 100, v, v * c, time, 'True'].join(),
    );
    expect(await read(trades.join('\n') + '\n')).toMatchObject({
      earliest: { time: T1, price: 45_001.52 },
      warnings: [],
    });
    expect(await read(rowsAs('EUR/USD,$1,1.5,1.51'))).toMatchObject({
      symbol: 'EUR/USD',
      latest: { price: 1.505 },
      detected: { kind: 'quotes' },
    });
  });

  test('ticks that write only the side that moved', async () => {
    const batch = await read(`time\tbid\task\tlast\n${T1}\t10\t12\t\n${T2}\t11\t\t\n${T3}\t\t14\t\n`);
    expect(minutesOf(batch).map(([, price]) => price)).toEqual([11, 11.5, 12.5]);
  });

  test("snapshots that repeat the day's open and the last close are trades", async () => {
    expect(await read(`time,last,open,high,low,close\n${rowsAs('$&,505,511,504,500')}`)).toMatchObject({
      ...READ,
      detected: { kind: 'trades' },
    });
  });

  test('bars without a trade are left out', async () => {
    const batch = await read(`time,open,close\n${T1},1,2\n${T2},NaN,\n${T3},2,2\n`);
    expect([batch.accepted, batch.skipped, codesOf(batch)]).toEqual([2, 1, ['empty_rows']]);
  });

  test('columns can be named or numbered', async () => {
    expect(
      await read(`a,b,c,d\n${rowsAs(`${T2},7,$&`)}`, { timeColumn: 'C', priceColumn: '4' }),
    ).toMatchObject(READ);
    expect((await refusal(read(`time,price\n${ROWS}`, { priceColumn: 'prise' }))).detail).toContain(
      'Did you mean "price"',
    );
  });

  test.each([
    'Date,Open,High,Low,Close,Adj Close,Volume\n2024-03-14,1,2,1,2,2,9\n2024-03-15,2,2,1,2,2,9\n',
    'Date,Open,Close\n2024-03-14 00:00:00-04:00,1,2\n2024-03-15 00:00:00-04:00,2,2\n',
    'date,rv\n01/02/2024,0.0001\n',
    '2024.03.14,00:00,1,1.2,1,1.1,9\n2024.03.15,00:00,1.1,1.2,1,1.1,9\n',
    '1710374400000,1,1.2,1,1.1,9,1710460799999\n',
  ])('daily rows are pointed to their route: %j', async (text) => {
    expect(await refusal(read(text))).toMatchObject({
      code: 'daily_bars',
      detail: expect.stringContaining('/realized'),
    });
  });
});

describe('many symbols', () => {
  const layouts = {
    long: `ticker,time,price\n${rowsAs('AAA,$&\nBBB,$1,20')}`,
    'long, one after the other': `time,price,Symbol\n${rowsAs('$&,AAA')}${rowsAs('$1,20,BBB')}`,
    'long, under an unknown name': `time,Papier,price\n${rowsAs('$1,AAA,$2\n$1,BBB,20')}`,
    'long, without a header': rowsAs('AAA,$&\nBBB,$1,20'),
    wide: `time,AAA,BBB\n${rowsAs('$&,20')}2024-03-15T13:50:00Z,,\n`,
    'wide, with joined names': `time,AAA.Open,AAA.Close,Open_BBB,Close_BBB\n${rowsAs('$1,510,$2,21,20')}`,
    'wide, with a row of tickers': `Price,Close,Close,Open,Open\nTicker,AAA,BBB,AAA,BBB\nDatetime,,,,\n${rowsAs('$&,20,510,21')}`,
    'wide, grouped by ticker': `Ticker,AAA,,BBB,\nPrice,Open,Close,Open,Close\nDatetime,,,,\n${rowsAs('$1,510,$2,21,20')}`,
  };

  test.each(Object.entries(layouts))('%s', async (_, text) => {
    expect(await readBook(text)).toMatchObject([
      { symbol: 'AAA', ...READ },
      { symbol: 'BBB', accepted: 3, latest: { price: 20 } },
    ]);
    expect(await refusal(read(text))).toMatchObject({
      code: 'many_symbols',
      detail: expect.stringContaining('"AAA", "BBB"'),
    });
    expect(await read(text, { symbol: 'AAA' })).toMatchObject({ ...READ, warnings: [] });
    const own = await read(text, {}, { ...ALWAYS_OPEN, symbol: 'bbb' });
    expect([own.latest.price, codesOf(own)]).toEqual([20, ['other_symbols_ignored']]);
  });

  test('symbols that are missing or differ are pointed out', async () => {
    expect((await refusal(read(layouts.long, { symbol: 'CCC' }))).code).toBe('symbol_not_in_file');
    expect((await refusal(readBook(ROWS))).code).toBe('no_symbol_column');
    expect(codesOf(await read(rowsAs('AAA,$&'), {}, { ...ALWAYS_OPEN, symbol: 'BBB' }))).toEqual([
      'other_symbol',
    ]);
  });

  test('a ticker may be spelled like a column of bars', async () => {
    const batches = await readBook(`time,AAPL,C,MSFT\n${rowsAs('$&,60,400')}`);
    expect(batches.map(({ symbol }) => symbol)).toEqual(['AAPL', 'C', 'MSFT']);
  });

  test('unknown names beside one column that moves like a price are not symbols', async () => {
    const batch = await read(`aika,määrä,hinta\n${T1},7,510.12\n${T2},900,510.5\n${T3},40,509.83\n`);
    expect([batch.latest.price, codesOf(batch)]).toEqual([509.83, ['price_column_assumed']]);
  });

  test('the contracts of one future can be read as one', async () => {
    expect(
      (await read(`contract,time,price\nESH4,${T1},1\nESM4,${T2},1\n`, { symbolColumn: 'none' })).accepted,
    ).toBe(2);
  });
});
