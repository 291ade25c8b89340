import { bookService, dailyRows, tradingDays } from '../support/books.js';

let ask;
beforeAll(async () => {
  const service = await bookService();
  ask = service.ask;
  const flat = (close: number) => dailyRows(tradingDays('XNYS', '2020-01-02', 3), [0, 0.001, -0.001], close);
  for (const symbol of ['AAA', 'BBB', 'TOTAL']) await service.add(symbol, 'XNYS', flat(100));
  await service.add('EURUSD', 'XNYS', flat(1.1));
});
const read = (file: string, options = {}) =>
  ask('putPortfolio', { name: 'file', dryRun: true, ...options }, file);

const PLAIN = [
  { symbol: 'AAA', value: 1_250_000 },
  { symbol: 'BBB', value: -300_500 },
];

test.each([
  ['plain', 'symbol,value\nAAA,1250000\nBBB,-300500'],
  ['thousands and brackets', 'Ticker,Market Value\r\nAAA,"1,250,000"\r\nBBB,"(300,500)"\r\n'],
  ['dollar signs', 'Symbol,Value\nAAA,"$1,250,000.00"\nBBB,"($300,500.00)"'],
  ['a minus before the sign', 'Symbol\tValue (USD)\nAAA\t$1,250,000\nBBB\t-$300,500'],
  ['a trailing minus and a decimal comma', 'Symbol;Marktwert\nAAA;1.250.000,00\nBBB;300.500,00-'],
  [
    'a title, a total and a note',
    'Positions as of 2024-03-15 16:00\n\nSymbol,Name,Value\nAAA,A Inc,1250000\nBBB,B Corp,-300500\nTotal,,949500\nPrices are indicative only',
  ],
  ['a total without a label', 'symbol,value\nAAA,1250000\nBBB,-300500\n,949500'],
  [
    'headings and subtotals',
    'symbol,value\nLongs,\nAAA,1250000\nSubtotal,1250000\nShorts,\nBBB,-300500\nGrand Total,949500',
  ],
  ['a Long/Short column', 'Symbol,Long/Short,Value\nAAA,Long,1250000\nBBB,Short,300500'],
  [
    'a side that repeats the sign, under another name',
    'Position,Symbol,Value\nLONG,AAA,1250000\nSHORT,BBB,-300500',
  ],
  ['a share of the whole beside the value', 'symbol,% value,value\nAAA,80,1250000\nBBB,20,-300500'],
])('%s', async (_, file) => {
  expect((await read(file)).positions).toEqual(PLAIN);
});

test('quantities, futures, currencies, groups and cash', async () => {
  const file =
    'Symbol,Type,Qty,Multiplier,Ccy,Desk,Mkt Value\nAAA,Stock,100,,USD,long,10000\nBBB,Future,(2),25,eur,hedge,0\nEUR,Cash,,,EUR,,5000\nTOTAL,Stock,,,,long,700';
  expect(await read(file)).toMatchObject({
    positions: [
      { symbol: 'AAA', quantity: 100, group: 'long' },
      { symbol: 'BBB', quantity: -2, multiplier: 25, currency: 'EUR', margined: true, group: 'hedge' },
      { symbol: 'TOTAL', value: 700 },
    ],
    cash: [{ currency: 'EUR', amount: 5000 }],
    rates: { EUR: { symbol: 'EURUSD' } },
    detected: { columns: { symbol: 'Symbol', quantity: 'Qty', value: 'Mkt Value' } },
    warnings: [],
  });
});

test('a currency sign is not dropped', async () => {
  expect((await read('symbol,value\nAAA,€500\nBBB,$700')).positions).toEqual([
    { symbol: 'AAA', value: 500, currency: 'EUR' },
    { symbol: 'BBB', value: 700 },
  ]);
});

test("a quantity that the close values far from the file's value is reported", async () => {
  const file = 'symbol,quantity,value\nAAA,1000,1000\nBBB,10,1000';
  expect((await read(file)).warnings).toMatchObject([
    { code: 'value_differs', detail: expect.stringMatching(/: "AAA"\./) },
  ]);
  expect((await read(file, { valueColumn: 'value' })).positions[0]).toEqual({ symbol: 'AAA', value: 1000 });
});

test('a file keeps the base currency of the portfolio that it replaces', async () => {
  await ask('putPortfolio', { name: 'euro', baseCurrency: 'EUR', positions: PLAIN });
  expect(await ask('putPortfolio', { name: 'euro' }, 'symbol,value\nAAA,1')).toMatchObject({
    baseCurrency: 'EUR',
    version: 2,
    created: false,
  });
});

test('the table of a stored portfolio reads back as the same positions', async () => {
  const file =
    'symbol,value,quantity,multiplier,currency,margined,group,proxy,beta\nAAA,5,,,,,g,BBB,1.5\nBBB,,-2,10,EUR,true,,,\nCash EUR,7,,,EUR,,,,';
  expect(await read(file)).toMatchObject({
    positions: [
      { symbol: 'AAA', value: 5, group: 'g', proxy: { symbol: 'BBB', beta: 1.5 } },
      { symbol: 'BBB', quantity: -2, multiplier: 10, currency: 'EUR', margined: true },
    ],
    cash: [{ currency: 'EUR', amount: 7 }],
  });
});

test.each([
  ['weights', 'symbol,weight\nAAA,0.6', /Weights must be turned into money/],
  [
    'a column that may be money or units',
    'symbol,position\nAAA,100',
    /valueColumn=position.*quantityColumn=position/,
  ],
  ['a mark that may part thousands', 'symbol;value\nAAA;100.000', /decimal=point.*decimal=comma/],
  ['values in thousands', "symbol,value ('000)\nAAA,100", /thousands/],
  ['a title that says so', 'Holdings (in millions)\nsymbol,value\nAAA,100', /millions/],
  ['unquoted thousands', 'symbol,value\nAAA,1,250,000', /Line 2: its cells do not match/],
  ['unquoted thousands before a group', 'symbol,value,group\nAAA,50,000', /Line 2: its cells do not match/],
  ['no header', 'AAA,100\nBBB,200', /no header/],
  [
    'a value in the base for a foreign share',
    'symbol,currency,value (USD)\nAAA,EUR,100',
    /in USD, but it is held in EUR/,
  ],
  ['an option', 'symbol,type,quantity\nAAA,Option,1', /of the type "Option"/],
  ['a future without its multiplier', 'symbol,type,quantity\nAAA,FUT,1', /needs a multiplier/],
  [
    'every bad row at once',
    'symbol,side,value\nAAA,long,-5\nBBB,long,1\nZZZ,long,1\nAAA,flat,1\nBBB,long,\nAAA,long,1.5m\n,long,9',
    /Line 2: .*Line 4: .*"ZZZ".*Line 5: .*Line 6: .*Line 7: .*Line 8: /,
  ],
])('refuses %s', async (_, file, cause) => {
  await expect(read(file)).rejects.toMatchObject({ detail: expect.stringMatching(cause) });
});
