import { parseDate } from '../../../src/engine/market/dates.js';
import { completeDailyRows } from '../../../src/engine/realized/daily-rows.js';
import { blankDay, dayAt, dayTable, tabulateDays } from '../../../src/engine/realized/day.js';
import { seriesOf, simulatedHistory } from '../../support/histories.js';
import { expectNear } from '../../support/reference.js';

function complete(rows, options = {}) {
  const given = tabulateDays(rows.map(([date, fields]) => ({ ...blankDay(parseDate(date)), ...fields })));
  return completeDailyRows(given, seriesOf({ calendar: 'XNYS', ...options }));
}

test.each([
  [['open', 'close', 'rv', 'bv', 'tq', 'intervals', 'rsNegative'], {}],
  [['return', 'intradayReturn', 'continuous', 'jump', 'rsPositive'], {}],
  [['close', 'overnightReturn', 'rsPositive', 'rsNegative', 'jump'], {}],
  [['close', 'intradayReturn', 'rv', 'continuous', 'rsPositive'], {}],
  [['open', 'close', 'rv', 'jump', 'rsPositive'], { returns: 'open-to-close' }],
  [['close', 'rv', 'bv', 'tq', 'rsPositive'], { calendar: '24x7' }],
])('%j on %j gives back the measured days', (fields, options) => {
  const history = simulatedHistory({ days: 60, options });
  const given = dayTable(60, (field) =>
    field === 'date' || fields.includes(field) ? history.days[field] : new Float64Array(60).fill(NaN),
  );
  const days = completeDailyRows(given, history);
  for (const field of [
    'return',
    'intradayReturn',
    'overnightReturn',
    'rv',
    'jump',
    'continuous',
    'rsPositive',
    'rsNegative',
    'closeTime',
  ]) {
    expectNear([...days[field].slice(1)], [...history.days[field].slice(1)], { abs: 1e-14 }, field);
  }
  expect([...given.closeTime, ...days.coverage].every(Number.isNaN)).toBe(true);
});

test('closes give returns, across an adjustment but not across a hole', () => {
  const days = complete(
    [
      ['2024-03-01', { close: 400 }],
      ['2024-03-04', { close: 101 }],
      ['2024-03-19', { close: 120 }],
    ],
    { adjustments: [{ date: '2024-03-04', factor: 0.25 }] },
  );
  expect([...days.close]).toEqual([100, 101, 120]);
  expect([...days.return]).toEqual([NaN, Math.log(1.01), NaN]);
  expect([...days.overnightReturn, ...days.rv, ...days.jump].every(Number.isNaN)).toBe(true);
});

test('closes alone give no open-to-close return', () => {
  const rows = [
    ['2024-03-01', { close: 100 }],
    ['2024-03-04', { close: 101 }],
  ];
  expect([...complete(rows, { returns: 'open-to-close' }).return]).toEqual([NaN, NaN]);
});

test('given values stand', () => {
  const given = { return: 0.02, close: 50, rv: 3, bv: 1, jump: 0.5 };
  const days = complete([
    ['2024-07-03', { close: 100 }],
    ['2024-07-05', given],
  ]);
  expect(dayAt(days, 1)).toMatchObject({
    ...given,
    continuous: 2.5,
    closeTime: Date.parse('2024-07-05T20:00Z'),
  });
});

test("rv and bv alone are tested on the series' grid", () => {
  const days = complete([
    ['2024-03-01', { rv: 4, bv: 3 }],
    ['2024-03-04', { rv: 4, bv: 3.9 }],
  ]);
  expectNear(days.jumpStatistic[0], (Math.sqrt(78) * 0.25) / Math.sqrt(Math.PI ** 2 / 4 + Math.PI - 5), {
    rel: 1e-12,
  });
  expect([...days.jump]).toEqual([1, 0]);
});

test.each([
  ['FX', { open: 101, high: 105, low: 100.5 }],
  ['XNYS', { open: 102, high: 104, low: 101 }],
])('on %s, a filled Saturday and a Sunday with a move leave Monday the bar %j', (calendar, bar) => {
  const friday = { open: 99, high: 110, low: 90, close: 100 };
  const rows = [
    ['2024-03-01', friday],
    ['2024-03-02', friday],
    ['2024-03-03', { open: 101, high: 105, low: 100.5, close: 102 }],
    ['2024-03-04', { open: 102, high: 104, low: 101, close: 103 }],
  ];
  expect(dayAt(complete(rows, { calendar }), 1)).toMatchObject({
    ...bar,
    return: expect.closeTo(Math.log(1.03), 12),
  });
});
