import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { simulatePaths } from '../../../src/engine/forecast/paths.js';
import { chooseModel, findModel } from '../../../src/engine/models/registry.js';
import { simulatedHistory } from '../../support/histories.js';

const full = simulatedHistory({ days: 400 });
const unknown = new Float64Array(full.days.length).fill(NaN);
const histories = {
  prices: full,
  variances: {
    ...full,
    days: { ...full.days, return: unknown, intradayReturn: unknown, overnightReturn: unknown },
  },
};

function largestDifference(found: ArrayLike<number>, plain: ArrayLike<number>) {
  const differences = Array.from(plain, (value, at) =>
    Object.is(found[at], value) ? 0 : Math.abs(found[at] - value) / (1 + Math.abs(value)),
  );
  return Math.max(...differences);
}

describe.each([
  ['gjr-garch', {}, 'prices'],
  ['ewma', {}, 'prices'],
  ['auto', {}, 'prices'],
  ['auto', {}, 'variances'],
  ['log-har', { errors: 'normal' }, 'prices'],
  ['log-har', { errors: 'garch-t' }, 'prices'],
  ['log-har', { errors: 'garch-t' }, 'variances'],
])('%s %j on %s', (id, options, kind) => {
  const history = histories[kind];
  const { state } = fitModel(chooseModel(id, options), history, 400, { inference: false });
  const start = () => findModel(id).start(state, history);
  const origin = start();
  for (let row = 0; row < history.days.length; row++) origin.observe(row);
  let date = history.days.date[history.days.length - 1];
  const dates = Array.from({ length: 30 }, () => (date = history.calendar.nextTradingDay(date)));

  test.each([true, false])('blocks of paths are those walked day by day (cumulative: %s)', (cumulative) => {
    const settings = { horizons: [7, 1, 30], cumulative, seed: 2 ** 40 + 5, paths: 1101 };
    const [fast, plain] = [start(), Object.assign(start(), { pathBlock: undefined })];
    const steps = jest.spyOn(fast, 'simulate');
    const [found, expected] = [fast, plain].map((walker) => simulatePaths(origin, walker, dates, settings));
    expect(steps).not.toHaveBeenCalled();
    for (const [horizon, sample] of expected) {
      const whole = found.get(horizon);
      for (const column of ['locations', 'scales', 'variances', 'realizedVariances'])
        expect(largestDifference(whole[column], sample[column])).toBeLessThan(1e-10);
      expect(largestDifference([whole.expectedReturn], [sample.expectedReturn])).toBeLessThan(1e-10);
    }
  });

  test('leaving out realized variances changes nothing else, and leaves none that could be mistaken', () => {
    const settings = { horizons: [30], cumulative: true, seed: 3, paths: 100 };
    const whole = simulatePaths(origin, start(), dates, settings).get(30);
    const spared = simulatePaths(origin, start(), dates, {
      ...settings,
      withoutVarianceDistribution: true,
    }).get(30);
    expect(spared).toEqual({ ...whole, realizedVariances: new Float64Array(100).fill(NaN) });
  });
});
