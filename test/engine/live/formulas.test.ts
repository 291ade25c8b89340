import { LiveScenarios } from '../../../src/engine/live/book-scenarios.js';
import { bookSpells } from '../../../src/engine/live/book.js';
import { tracePath } from '../../../src/engine/live/day-path.js';
import { projectDay } from '../../../src/engine/live/next-day.js';
import { learnPattern } from '../../../src/engine/live/pattern.js';
import { surpriseTerms } from '../../../src/engine/live/rest-of-day.js';
import { createCalendar } from '../../../src/engine/market/calendars/create.js';
import { parseDate } from '../../../src/engine/market/dates.js';
import { DEFAULT_SERIES_OPTIONS } from '../../../src/engine/market/series-options.js';
import { valueHoldings } from '../../../src/engine/portfolio/holdings.js';
import { measureDay } from '../../../src/engine/realized/measure-day.js';
import { tabulateMinutes } from '../../../src/engine/realized/measure-history.js';
import { BUSY, BUSY_STEP, expectNear, NIGHT, patternedDays, STEP } from '../../support/patterned-days.js';

const rules = {
  calendar: createCalendar({ calendar: 'XNYS' }),
  options: { ...DEFAULT_SERIES_OPTIONS, samplingMinutes: 15 },
};
const { days, rows } = patternedDays({ days: 251 });
const DAY = NIGHT ** 2 + 25 * STEP ** 2 + BUSY_STEP ** 2;
const minutesOf = (prices) =>
  tabulateMinutes({ times: prices.map(({ time }) => time), prices: prices.map(({ price }) => price) });
const minutes = minutesOf(rows());
const past = days.slice(1).map((day, before) => {
  const date = parseDate(day.date);
  return { date, forecast: DAY, path: tracePath(minutes, date, rules, days[before].last) };
});
const pattern = learnPattern(past, rules.calendar.nextTradingDay(past.at(-1).date), rules);

test('the pattern recovers the simulated shares of the night and of each step', () => {
  const ordinary = pattern.variance.filter((_, step) => step !== BUSY);
  expectNear(ordinary.reduce((total, share) => total + share) / 25, STEP ** 2 / DAY, 0.1);
  expectNear(pattern.variance[BUSY], BUSY_STEP ** 2 / DAY, 0.25);
  expectNear(pattern.night, NIGHT ** 2 / DAY, 0.25);
  expect(pattern).toMatchObject({ days: 250, usualWait: 15, usualFreeze: 0 });
});

test('a whole day, holes and all, is projected as it is measured', () => {
  const [date, close] = [past[9].date, days[9].last];
  const holed = minutesOf(days[10].rows.filter((_, row) => row < 4 || row > 8));
  const { day } = measureDay(holed, date, rules, { date: past[8].date, close });
  const path = tracePath(holed, date, rules, close);
  const { outcome, spread } = projectDay(path.moves, path.gap, DAY, pattern, 3);
  expect(spread).toBe(0);
  expect(outcome).toEqual({
    size: expect.closeTo(Math.log(day.absoluteRv / DAY), 4),
    spike: expect.closeTo(Math.log(day.rv / day.absoluteRv), 4),
    late: expect.closeTo(Math.log(day.lateRv / day.absoluteRv), 4),
    night: expect.closeTo(Math.log(1 + day.overnightReturn ** 2 / day.rv), 4),
    move: expect.closeTo(day.return / Math.sqrt(DAY), 10),
  });
});

test('the terms of a surprise, with a return that spans a hole shared among its steps', () => {
  const even = { ...pattern, night: 0.2, variance: Array(8).fill(0.1), size: Array(8).fill(0.25) };
  const moves = [{ from: 0, to: 4, step: 3, return: -0.01, row: 0 }];
  // With V = 0.0001, each of the four steps has the size 1/√4, which is twice the usual.
  const lately = 1 + Math.exp(-1) + Math.exp(-2) + Math.exp(-3);
  expect(surpriseTerms({ moves } as any, -0.01, 1e-4, even, 45)).toEqual(
    [
      0.6,
      Math.log((12 + 2 * 4) / (12 + 4)),
      ((1 - Math.exp(-2)) / 2) * Math.log((3 + 2 * lately) / (3 + lately)),
      Math.asinh(-2),
      Math.log(5 / 1.6),
    ].map((term) => expect.closeTo(term, 12)),
  );
});

describe('a long and a short position with the correlation 0.8', () => {
  const [scale, z99] = [1e-5, 2.326348];
  const marginal = { mean: 0, scale, tailWeight: 0, skew: 0 };
  const scenarios = new LiveScenarios({
    kind: 'weighted',
    returns: [Float64Array.of(1, 1), Float64Array.of(1, -1)],
    weights: Float64Array.of(0.9, 0.1),
    spreads: Float64Array.of(1, 1),
    marginals: [marginal, marginal],
  });
  const positions = [
    { symbol: 'A', value: 1 },
    { symbol: 'B', value: -1 },
  ];
  const holdings = valueHoldings({ baseCurrency: 'USD', positions, cash: [], rates: {} }, ['A', 'B'], [1, 1]);
  const member = (left: number, move = 0): any => ({
    seen: left < 1,
    move,
    days: { today: 1, unopened: 0, next: 1 },
    outlook: {
      elapsed: 1 - left,
      atOpen: marginal,
      nextDay: marginal,
      restOfDay: { ...marginal, scale: scale * Math.sqrt(left) },
    },
  });
  const varianceOf = (live) => (bookSpells(live, holdings, [0.99])[0].varAmount / z99 / scale) ** 2;

  test.each([
    ['both have a quarter of the day left', 0.25, 0.25, 0.25 * (2 - 2 * 0.8)],
    ['one has, and the other all of it', 0.25, 1, 0.25 + 1 - 2 * 0.8 * 0.25],
    ['one has closed', 0, 0.25, 0.25],
  ])('have the variance of the time that they share when %s', (_, first, second, variance) => {
    expectNear(varianceOf(scenarios.restOfDay([member(first), member(second)])), variance, 1e-3);
  });

  test('take a whole day as the newest row of their correlation', () => {
    // The rows (1, −1) and (1, 1) then have the weights 0.9 and 0.1.
    expectNear(varianceOf(scenarios.nextDay([member(0, 1), member(0, 1)])), 2 + 2 * 0.8, 1e-3);
  });
});
