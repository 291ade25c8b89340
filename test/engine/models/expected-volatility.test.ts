import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { DayAhead } from '../../../src/engine/models/model.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';
import { marketSample, predictLatest, processAfter } from './samples.js';

test.each([
  ['mixture-mem', 'XNYS'],
  ['mixture-mem-jump', 'XNYS'],
  ['mixture-mem-jump', '24x7'],
])(
  'the expected volatility of %s on %s is the mean root of tomorrow’s draws, night included',
  (id, calendar) => {
    // Nights hold nearly half of the variance, as they do for many shares.
    const adjust = (value: number, _day: number, step: number) => (step < 0 ? 2 * value : value);
    const history = marketSample({ days: 400, series: { calendar }, adjust });
    const fit = fitModel(chooseModel(id), history, 400, { inference: false });
    const [origin, walker] = [processAfter(fit, history), processAfter(fit, history)];
    const [random, day] = [new Random(5), new DayAhead()];
    const roots = Array.from({ length: 20_000 }, () => {
      walker.copyFrom(origin);
      walker.expect(day);
      walker.simulate(day, random);
      return Math.sqrt(day.realizedVariance) / 100;
    });
    expectNear(predictLatest(fit, history)[0].expectedVolatility(), mean(roots), { rel: 0.015 });
  },
);
