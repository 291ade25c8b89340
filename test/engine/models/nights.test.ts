import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { Night } from '../../../src/engine/models/har-cjn/night.js';
import { matchMeanSquare } from '../../../src/engine/models/har-cjn/trim.js';
import { errorDistribution } from '../../../src/engine/models/parts/errors/error-distribution.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean, meanSquare } from '../../../src/engine/numerics/statistics.js';
import { realizedVariance } from '../../../src/engine/realized/history.js';
import { expectNear } from '../../support/reference.js';
import { marketSample, SETTINGS } from './samples.js';

const evenRanks = (length: number) => Float64Array.from({ length }, (_, i) => (i + 0.5) / length);

test.each([
  [2.05, 0.1],
  [3, 0.7],
  [5, 1.2],
  [null, 1],
])('a trimmed t(%s) has the mean square %d', (nu, wanted) => {
  const { limit, scale } = matchMeanSquare(nu, wanted, 8);
  const distribution = errorDistribution({ degreesOfFreedom: nu });
  // E min(z², c²) = ∫ 4x P(z > x) dx from 0 to c.
  const integral = limit * mean(evenRanks(4000).map((u) => 4 * u * limit * distribution.sf(u * limit)));
  expectNear(scale ** 2 * integral, wanted, { rel: 1e-4 });
});

test("har-cjn's simulated nights have the stated mean square under very fat tails", () => {
  const random = new Random(4);
  const adjust = (value, _, step) => (step < 0 ? 0.001 + value * Math.exp(random.normal()) : value);
  const history = marketSample({ days: 700, adjust });
  const parameters = (fitModel(chooseModel('har-cjn', {}), history, 700).state as any).variance.night;
  expect(parameters.equation.degreesOfFreedom).toBeLessThan(2.5);
  const [origin, walker] = [new Night(parameters), new Night(parameters)];
  origin.addDay(1, 0, false);
  const nights = evenRanks(100_000).map((rank) => {
    walker.copyFrom(origin);
    return walker.drawNight(rank);
  });
  expectNear(meanSquare(nights), origin.expectedSquare, { rel: 0.005 });
});

test.each(['har', 'log-har'])("%s's density of variance covers large nights", (model) => {
  const history = marketSample({ days: 1000, adjust: (value, _, step) => (step < 0 ? 3 * value : value) });
  const forecaster = new Forecaster(fitModel(chooseModel(model, {}), history, 1000), history);
  const realized = realizedVariance(history);
  const outside = Array.from({ length: 800 }, (_, i) => {
    const { predictions } = forecaster.moveTo(199 + i).predict({ ...SETTINGS, seed: i, paths: 200 });
    const pit = predictions[0].varianceDistribution().cdf(realized[200 + i]);
    return Number(pit < 0.05 || pit > 0.95);
  });
  expectNear(mean(outside), 0.1, { abs: 0.04 });
});
