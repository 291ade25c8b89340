import { simulateCoupledReturns } from '../../../src/engine/forecast/coupled-paths.js';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { chooseModel, findModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { simulatedHistory } from '../../support/histories.js';
import { expectNear } from '../../support/reference.js';
import { distanceFromUniform } from '../models/samples.js';

const history = simulatedHistory({ days: 400 });
const last = history.days.length - 1;
const random = new Random(11);
const ranks = Array.from({ length: 10 }, () => Float64Array.from({ length: 1101 }, () => random.uniform()));
const settings = { horizons: [10, 1], ranks, seed: 5 };
const asked = { horizons: [10, 1], cumulative: true, seed: 1, paths: 5000 };

describe.each(['auto', 'gjr-garch', 'log-har', 'har', 'realized-garch', 'har-rv-g', 'historical'])(
  '%s',
  (id) => {
    const fit = fitModel(chooseModel(id, {}), history, 400, { inference: false });

    test('uniform ranks give the forecast distribution, and a day’s return rises with its rank', () => {
      const forecaster = new Forecaster(fit, history).moveTo(last);
      const returns = forecaster.coupledReturns(settings);
      const [tenDays, oneDay] = forecaster.predict(asked).predictions.map((one) => one.returnDistribution());
      expect(distanceFromUniform(Array.from(returns[0], (value) => tenDays.cdf(value)))).toBeLessThan(2.2);
      expectNear(
        Array.from(returns[1], (value) => oneDay.cdf(value)),
        [...ranks[0]],
        { abs: id === 'historical' ? 0.03 : 0.005 },
      );
    });

    test('blocks of paths are those walked day by day', () => {
      const start = () => findModel(id).start(fit.state, history);
      const origin = start();
      for (let row = 0; row <= last; row++) origin.observe(row);
      let date = history.days.date[last];
      const dates = ranks.map(() => (date = history.calendar.nextTradingDay(date)));
      const [fast, plain] = [start(), Object.assign(start(), { pathBlock: undefined })].map((walker) =>
        simulateCoupledReturns(origin, walker, dates, settings),
      );
      expectNear([...fast[0]], [...plain[0]], { abs: 1e-10 });
    });

    test('a residual is the return against the forecast of the day before', () => {
      const forecaster = new Forecaster(fit, history).moveTo(299);
      const { date, location, scale, residual } = forecaster.residualsTo(last);
      expect([...date]).toEqual([...history.days.date.subarray(300)]);
      expectNear(location[50] + scale[50] * residual[50], history.days.return[350], { abs: 1e-14 });
      const predict = (from: Forecaster) => from.predict({ ...asked, horizons: [1] }).predictions[0];
      const stated = predict(new Forecaster(fit, history).moveTo(349)).returnDistribution();
      expectNear(scale[50], Math.sqrt(stated.variance), { rel: id === 'historical' ? 0.1 : 1e-10 });
      expect(predict(forecaster).moments()).toEqual(
        predict(new Forecaster(fit, history).moveTo(last)).moments(),
      );
    });
  },
);
