import { exceptionsPlot } from '../../../src/api/dashboard/browser/backtest/plots.js';
import { exceptionRows } from '../../../src/api/dashboard/browser/backtest/exceptions.js';
import { readSettings, requestOf } from '../../../src/api/dashboard/browser/backtest/request.js';
import { entriesOf, listsOf } from '../../../src/api/dashboard/browser/data/announcements.js';
import { editedOptions, settingTexts } from '../../../src/api/dashboard/browser/data/settings.js';
import { daysUsed, partTitle } from '../../../src/api/dashboard/browser/series/fit-terms.js';
import { dateTicks } from '../../../src/api/dashboard/browser/charts/date-ticks.js';
import {
  exactPercent,
  percent,
  share,
  signedPercent,
  significant,
} from '../../../src/api/dashboard/browser/format.js';
import { readSelection, select } from '../../../src/api/dashboard/browser/overview/selection.js';
import { citedBacktest } from '../../../src/api/dashboard/browser/series/cited-backtest.js';
import { densityPlot } from '../../../src/api/dashboard/browser/series/plots/density.js';
import { fanPlot } from '../../../src/api/dashboard/browser/series/plots/fan.js';
import { realizedPlot } from '../../../src/api/dashboard/browser/series/plots/realized.js';
import {
  misreadings,
  parseConfidence,
  parsePosition,
} from '../../../src/api/dashboard/browser/series/question.js';
import { calendarOfSymbol, guessSymbol } from '../../../src/api/dashboard/browser/upload/guesses.js';
import { inPageTerms } from '../../../src/api/dashboard/browser/wording.js';
import { advise, configureSeries, messageOf, setOption } from '../../../src/engine/remedy.js';

const near = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 12)));
const layerOf = (plot, label) => plot.layers.find((layer) => layer.label === label);

test('numbers keep their sign and their size', () => {
  expect([0.0183, 0.0000123, 0].map((value) => percent(value))).toEqual(['1.83%', '0.0012%', '0.00%']);
  expect([0.01, -0.01, -1e-9].map((value) => signedPercent(value))).toEqual(['+1.00%', '−1.00%', '0.00%']);
  expect([0, 0.004, 0.5, 0.996, 1].map(share)).toEqual(['0%', '<1%', '50%', '>99%', '100%']);
  expect(exactPercent(1 - 0.975)).toBe('2.5%');
  expect([-0.012346, 123456.7, -2.5e-7].map((value) => significant(value))).toEqual([
    '−0.01235',
    '123,457',
    '−2.50e-7',
  ]);
});

test('a position is read only where it cannot be misread', () => {
  expect(['1,000,000', '-250k', '2.5M', '1 000', '−3'].map(parsePosition)).toEqual([
    1e6, -25e4, 25e5, 1000, -3,
  ]);
  for (const text of ['', '1,5', '1.000.000', '0,500', '1,00,000', 'ten', '2 mile', '2 constructor'])
    expect(parsePosition(text)).toBeUndefined();
  expect(['-2.5 million', '1.1 Million', '3 bn'].map(parsePosition)).toEqual([-25e5, 11e5, 3e9]);
});

test('a confidence may be a percentage, and no default stands in for a setting that cannot be read', () => {
  expect(['0.975', '97.5', '99.9%', '100', '1', '', 'high'].map(parseConfidence)).toEqual([
    0.975,
    0.975,
    0.999,
    NaN,
    NaN,
    NaN,
    NaN,
  ]);
  const misread = (query) => misreadings(new URLSearchParams(query)).map(([setting]) => setting);
  expect(misread('confidence=97.5&position=-2.5 million')).toEqual([]);
  expect(misread('confidence=9750&position=-2,5m')).toEqual(['confidence', 'position']);
});

test('a fit is said to rest on the days that it used, and its parts keep their capitals', () => {
  expect(daysUsed({ days: 1260, parts: [{ observations: 250 }] } as any)).toBe(250);
  expect(daysUsed({ days: 1260, parts: [] })).toBe(1260);
  expect(['acc', 'mem', 'har-cj', 'gjr-garch', 'jumpSize'].map(partTitle)).toEqual([
    'Continuous variance (ACC)',
    'Multiplicative error model (MEM)',
    'HAR-CJ',
    'GJR-GARCH',
    'Jump size',
  ]);
});

test('a fan names no range where it has no width', () => {
  const ahead = (spreads): any =>
    spreads.map((spread, at) => ({
      horizon: at + 1,
      quantiles: [-2, -1, 0, 1, 2].map((step) => ({ value: 4 + spread * step })),
    }));
  const fan = (spreads) => fanPlot('variance', [], ahead(spreads), { daysPerYear: 1 } as any);
  const labels = (items) => items.map(({ label }) => label);
  expect(labels(fan([0, 0]).layers)).toEqual(['Forecast', 'Realized']);
  expect(labels(fan([0, 1]).readout(0).rows)).toEqual(['Forecast']);
  expect(labels(fan([0, 1]).readout(1).rows)).toContain('90% range');
});

test('the backtest asked for is that of the URL, or else of the forecast that the reader came from', () => {
  const request = (query, kind: any = 'series') =>
    requestOf(readSettings(new URLSearchParams(query), 'auto'), kind);
  expect(request('model=garch&horizon=10&position=-1m&confidence=95')).toMatchObject({
    models: ['garch', 'auto'],
    horizons: [10],
    side: 'short',
    confidences: [0.95, 0.99, 0.975],
  });
  expect(request('model=garch&models=har,ewma&horizons=1,5')).toMatchObject({
    models: ['har', 'ewma'],
    horizons: [1, 5],
  });
  expect(request('model=garch&models=usual')).toMatchObject({ models: undefined });
  expect(request('', 'portfolio')).not.toHaveProperty('side');
});

test("exceptions are listed as losses, the latest first, and a portfolio's in money", () => {
  const record = (endDate, more): any => ({
    horizon: 1,
    endDate,
    var: 0.02,
    es: 0.025,
    exception: true,
    ...more,
  });
  const rows = (records, side) =>
    exceptionRows(records, side).map((row) => row.join('|').replace(/\s/g, ' '));
  const short = [
    record('2024-03-13', { return: 0.03 }),
    record('2024-03-14', { exception: false }),
    record('2024-03-15', { return: 0.05 }),
  ];
  expect(rows(short, 'short')).toEqual([
    '15 Mar 2024|5.00%|2.00%|2.50%|2.50',
    '13 Mar 2024|3.00%|2.00%|2.50%|1.50',
  ]);
  const inMoney = record('2024-03-15', { profit: -3000, varAmount: 2000, esAmount: 2500 });
  expect(rows([inMoney], 'long')).toEqual(['15 Mar 2024|3,000|2,000|2,500|1.50']);
});

test('the settings form sends only what was edited', () => {
  const options: any = { calendar: 'XNYS', samplingMinutes: 5, holidays: ['2024-05-01'] };
  const typed = { ...settingTexts(options), holidays: '', earlyCloses: '2024-07-03 9:45, 2024-12-24 13:00' };
  expect(editedOptions(options, (name) => typed[name])).toEqual({
    holidays: null,
    earlyCloses: [
      { date: '2024-07-03', close: '09:45' },
      { date: '2024-12-24', close: '13:00' },
    ],
  });
});

test("announcements keep their list's timing when they are written back", () => {
  const lists: any = {
    fomc: ['2024-03-20'],
    earnings: { timing: 'after-close', dates: [{ date: '2024-05-02', expectedMove: 0.04 }] },
  };
  expect(listsOf(entriesOf(lists))).toEqual({
    fomc: ['2024-03-20'],
    earnings: [{ date: '2024-05-02', timing: 'after-close', expectedMove: 0.04 }],
  });
  expect(listsOf([])).toBeNull();
});

test.each([
  ['DAT_ASCII_EURUSD_M1_2020.csv', 'EURUSD', 'FX'],
  ['BTCUSDT-1m-2024-03.zip', 'BTCUSDT', '24x7'],
  ['BTC-USD.csv.gz', 'BTC-USD', '24x7'],
  ['7203.T.parquet', '7203.T', 'XTKS'],
  ['BRK.B 5min.txt', 'BRK.B', undefined],
  ['my prices, 2024.xlsx', 'my prices  2024', undefined],
])('%s is guessed to be %s', (name, symbol, calendar) => {
  expect([guessSymbol(name), calendarOfSymbol(symbol)]).toEqual([symbol, calendar]);
});

test('realized volatility stacks the parts of the variance', () => {
  const days: any = [{ date: '2024-03-15', rv: 0.0016, jump: 0.0007, overnightReturn: -0.03 }];
  const plot = (returns) => realizedPlot(days, { daysPerYear: 100, options: { returns } } as any);
  const tops = (returns) => plot(returns).layers.map(({ values }) => values[0]);
  expect(tops('close-to-close')).toEqual(near([0.5, 0.4, 0.3]));
  expect(tops('open-to-close')).toEqual(near([0.4, 0.3]));
  const values = plot('close-to-close')
    .readout(0)
    .rows.map(({ value }) => value);
  expect(values).toEqual(['50.0% a year', '36% of variance', '28% of variance', '36% of variance']);
});

test('the fan of returns starts from the last close', () => {
  const days: any = [{ return: null }, { return: 0.02 }, { return: -0.05, date: '2024-03-15' }];
  const ahead: any = [{ horizon: 1, quantiles: [-2, -1, 0, 1, 2].map((value) => ({ value })) }];
  const plot = fanPlot('return', days, ahead, {} as any);
  expect(layerOf(plot, 'Realized').values).toEqual(near([0.03, 0.05, 0, null]));
  expect(layerOf(plot, '90% range')).toMatchObject({ base: [null, null, 0, -2], values: [null, null, 0, 2] });
});

test.each([
  ['long', -1],
  ['short', 1],
] as const)('a %s position has its losses on its own side', (side, sign) => {
  const grid = { x: [-0.03, 0, 0.03], pdf: [1, 30, 1], cdf: [0.001, 0.5, 0.999] };
  const plot = densityPlot(grid, { var: 0.02, es: 0.04, confidence: 0.99 } as any, side);
  expect(plot.marks.map(({ x }) => x)).toEqual([sign * 0.04, sign * 0.02]);
  const tail = layerOf(plot, 'The worst 1% of outcomes').values;
  expect(grid.x.filter((_, index) => tail[index] !== null)).toEqual([sign * 0.03]);
  const record: any = { var: 0.02, return: sign * 0.03, exception: true };
  expect(layerOf(exceptionsPlot([record], side), 'VaR').values).toEqual([sign * 0.02]);
});

test('date ticks fall on the first trading days of months and years', () => {
  const dates = ['2023-11-30', '2023-12-01', '2023-12-29', '2024-01-02', '2024-01-31', '2024-02-01'];
  expect(dateTicks(dates, 0, 5, 6)).toEqual([
    { index: 1, label: 'Dec' },
    { index: 3, label: '2024' },
    { index: 5, label: 'Feb' },
  ]);
});

test('an axis of dates always names a year', () => {
  const labels = (dates) =>
    dateTicks(dates, 0, dates.length - 1, 6).map(({ label }) => label.replace(/\s/g, ' '));
  expect(labels(['2018-03-01', '2018-03-02'])).toEqual(['1 Mar 2018', '2 Mar']);
  expect(labels(['2018-03-30', '2018-04-02', '2018-05-01', '2018-06-01'])).toEqual([
    'Apr 2018',
    'May',
    'Jun',
  ]);
});

test.each([
  [
    '2022-10-18 has next to no prices from 2022-10-18T13:30:00Z to 2022-10-18T15:15:00Z. Also (day with hours missing): 2022-01-28.',
    '18 Oct 2022 has next to no prices from 13:30 to 15:15 UTC. Also (day with hours missing): 28 Jan 2022.',
  ],
  [
    '2017-01-02 has next to no prices from 2017-01-01T22:00:00Z to 2017-01-01T23:55:00Z.',
    '2 Jan 2017 has next to no prices from 1 Jan 2017, 22:00 UTC to 1 Jan 2017, 23:55 UTC.',
  ],
  [
    advise`If it was one, ${{ action: 'adjust', date: '2020-08-31', factor: 0.25 }}.`,
    'If it was one, declare it, which multiplies earlier prices by 0.25.',
  ],
  [
    advise`Line 3 is bad. ${setOption('onError', 'skip')}.`,
    'Line 3 is bad. Choose “Leave them out” under “Bad rows”.',
  ],
  [
    advise`To use them, ${configureSeries('samplingMinutes', 15)}.`,
    'To use them, change “Minutes between sampled prices” to 15.',
  ],
  [
    '"2024-03-15" is no time. Write it like 2024-03-15T13:35:00Z.',
    '"2024-03-15" is no time. Write it like 2024-03-15T13:35:00Z.',
  ],
])('%j is put in the terms of the page', (detail, shown) => {
  expect(inPageTerms(messageOf(detail)).replace(/\s/g, ' ')).toBe(shown);
});

test('the backtest cited is the last one run of the very forecast on show', () => {
  const fit = { model: 'garch', options: { errors: 't' }, window: 1260 };
  const run = (id, createdAt, changes = {}): any => ({
    id,
    createdAt,
    settings: {
      models: [{ name: 'garch', ...fit }],
      to: '2024-03-14',
      scheme: 'rolling',
      window: 1260,
      side: 'long',
      drift: 'fitted',
      horizons: [1],
      confidences: [0.99],
      ...changes,
    },
  });
  const backtests = [
    run('before a correction', '2024-03-15T10:00'),
    run('after it', '2024-03-15T11:00'),
    ...[{ window: 250 }, { side: 'short' }, { scheme: 'in-sample' }, { to: '2020-01-02' }].map((changes) =>
      run('of something else', '2024-03-15T12:00', changes),
    ),
  ];
  expect(citedBacktest(backtests, { horizon: 1, confidence: 0.99 }, fit).backtest.id).toBe('after it');
  const expanding = run('on all days', '2024-03-15T12:00', { scheme: 'expanding', window: 5000 });
  expect(citedBacktest([expanding], { horizon: 1, confidence: 0.99 }, fit).backtest).toBe(expanding);
  expect(citedBacktest(backtests, { horizon: 10, confidence: 0.99 }, fit)).toBeUndefined();
});

test('series without a figure sort last in both directions', () => {
  const entries: any = [{ symbol: 'none' }, { symbol: 'low', var: 0.01 }, { symbol: 'high', var: 0.02 }];
  const order = (query) =>
    select(entries, readSelection(new URLSearchParams(query))).map(({ symbol }) => symbol);
  expect(order('')).toEqual(['high', 'low', 'none']);
  expect(order('sort=var&order=up')).toEqual(['low', 'high', 'none']);
});
