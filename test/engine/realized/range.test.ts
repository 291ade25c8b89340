import { readFileSync } from 'node:fs';
import { parseDate } from '../../../src/engine/market/dates.js';
import { completeDailyRows } from '../../../src/engine/realized/daily-rows.js';
import { blankDay, sliceDays, tabulateDays } from '../../../src/engine/realized/day.js';
import { MEASURES } from '../../../src/engine/realized/measure-table.js';
import { measureAll, seriesOf } from './series.js';

/** Thirty ordinary bars, of which `change` may alter some. */
function bars(change = (_row, _bars) => ({}), options = {}) {
  const series = seriesOf({ calendar: 'XNYS', ...options });
  const rows = [];
  for (let row = 0, date = parseDate('2024-02-01'); row < 30; row++) {
    const [open, close] = row % 2 ? [100.8, 100] : [100.2, 101];
    const bar = { ...blankDay(date), open, high: 101.5, low: 99.5, close };
    rows.push({ ...bar, ...change(row, rows) });
    date = series.calendar.nextTradingDay(date);
  }
  const given = tabulateDays(rows);
  return { given, series, days: completeDailyRows(given, series) };
}

const nullRows = ({ days }) => [...days.date.keys()].filter((row) => Number.isNaN(days.rangeVariance[row]));

test('rangeVariance is that of Garman and Klass, and adjustments rescale the range without changing it', () => {
  const { days } = bars(undefined, { adjustments: [{ date: '2025-01-02', factor: 0.5 }] });
  expect([days.high[0], days.low[0]]).toEqual([50.75, 49.75]);
  const expected = 0.5 * Math.log(101.5 / 99.5) ** 2 - 0.386294361 * Math.log(101 / 100.2) ** 2;
  expect(days.rangeVariance[0]).toBeCloseTo(expected, 12);
  expect(nullRows({ days })).toEqual([]);
});

test.each([
  ['a high equal to the low', { open: 101, high: 101, low: 101 }],
  ['a range made from the open and the close', { high: 101, low: 100.2 }],
  ['a close above the high', { high: 100.9 }],
  ['an open below the low', { low: 100.3 }],
  ['high and low swapped', { high: 99.5, low: 101.5 }],
  ['an unknown open', { open: NaN }],
  ['a low of zero', { low: 0 }],
  ['a stray low', { low: 88 }],
  ['a stray high', { high: 1015 }],
  ['a stray open', { open: 88, low: 88 }],
  ['a row with rv', { rv: 1e-4 }],
])('%s gives no rangeVariance, and spoils no other day', (_, fields) => {
  expect(nullRows(bars((row) => (row === 20 ? fields : {})))).toEqual([20]);
});

test('a crash keeps its range', () => {
  expect(nullRows(bars((row) => (row === 29 ? { low: 72, close: 80 } : {})))).toEqual([]);
});

test('opens that repeat the last close are doubted from the second on, unless the market never shuts', () => {
  const copied = (row, rows) => (row >= 20 && row < 24 ? { open: rows[row - 1].close } : {});
  expect(nullRows(bars(copied))).toEqual([21, 22, 23]);
  expect(nullRows(bars(copied, { calendar: 'FX' }))).toEqual([]);
});

test('no later day changes a verdict', () => {
  const { given, series, days } = bars((row) => (row >= 15 ? { low: 90 } : {}));
  for (let end = 1; end <= given.length; end++)
    expect(completeDailyRows(sliceDays(given, 0, end), series).rangeVariance).toEqual(
      days.rangeVariance.slice(0, end),
    );
});

test('a day of prices takes its range from those in session, on the grid or not', () => {
  const at = (time) => Date.parse(`2024-03-15T${time}Z`);
  const times = ['13:29:50', '13:30:00', '14:01:10', '14:01:50', '17:02:00', '20:00:00', '20:01:00'].map(at);
  const { all } = measureAll(
    { times, prices: [50, 100, 104, 101, 97, 99, 200] },
    seriesOf({ calendar: 'XNYS' }),
  );
  expect(all[0]).toMatchObject({ high: 104, low: 97, rangeVariance: NaN });
});

test('the manual lists the table of measures', () => {
  const page = readFileSync('docs/data.md', 'utf8').replace(/ +/g, ' ').replaceAll('\\|', '|');
  for (const [name, { unit, formula }] of Object.entries(MEASURES))
    expect(page).toContain(`| \`${name}\` | ${unit} | ${formula} |`);
});
