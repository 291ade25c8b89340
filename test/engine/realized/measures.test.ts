import { jumpStatistic, jumpVariation } from '../../../src/engine/realized/daily-jump-test.js';
import { blankDay } from '../../../src/engine/realized/day.js';
import { measureVariation } from '../../../src/engine/realized/measures.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';

const { cases, data } = reference('realized');

function measured(returns, bipower = 'staggered') {
  const day = blankDay(0);
  measureVariation(day, Float64Array.from(returns), bipower);
  return day;
}

test.each(cases.map((each) => [each.name, each]))('matches %s', (name, each) => {
  const day = measured(data[each.input.data].returns, name.split('/')[1]);
  const { rv, tq, medRv, rq, intervals } = day;
  if (name.endsWith('staggered')) return expectCase(each, { rv, bv: day.bv, tq, z: jumpStatistic(day) });
  // The R package leaves out the factor M/(M − 1).
  const bv = (day.bv * (intervals - 1)) / intervals;
  const z = jumpStatistic({ ...day, bv });
  expectCase(each, { rv, bv, tq, medRv, rq, rsPos: day.rsPositive, rsNeg: day.rsNegative, z });
});

test('absoluteRv and lateRv follow their definitions', () => {
  const expected = { absoluteRv: (Math.PI / 2) * 9, lateRv: Math.exp(-3) + 4 * Math.exp(-2) + 9 };
  expectNear(measured([1, -2, 0, 3]), expected, { rel: 1e-14 });
});

test('a measure that needs more returns than there are is unknown, and the day has no jump', () => {
  const unknown = (day) => ['bv', 'tq', 'medRv'].filter((field) => Number.isNaN(day[field]));
  expect(unknown(measured([1, 2]))).toEqual(['bv', 'tq', 'medRv']);
  expect(unknown(measured([1, 2], 'adjacent'))).toEqual(['tq', 'medRv']);
  expect(unknown(measured([1, 1, 1, 50]))).toEqual(['tq']);
  expect(jumpStatistic(measured([1, 1, 1, 50]))).toBe(0);
  expect(jumpStatistic(measured([0, 0, 5, 0, 0, 0]))).toBe(0);
});

test('the jump is rv − bv only beyond the normal quantile', () => {
  const jump = (statistic, confidence) =>
    jumpVariation({ rv: 3, bv: 2, jumpStatistic: statistic }, confidence);
  expect([jump(2.32, 0.99), jump(2.33, 0.99), jump(0.01, 0.5), jump(0, 0.5)]).toEqual([0, 1, 1, 0]);
});

test('the staggered MedRV takes medians of returns two steps apart', () => {
  // The medians of (1, 3, 9) and (8, 4, 2) are 3 and 4.
  const scale = Math.PI / (6 - 4 * Math.sqrt(3) + Math.PI);
  expectNear(measured([1, -8, 3, 4, -9, 2]).staggeredMedRv, scale * (6 / 2) * 25, { rel: 1e-12 });
  expect(measured([1, 2, 3, 4]).staggeredMedRv).toBeNaN();
});
