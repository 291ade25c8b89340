import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { formatDate } from '../../../src/engine/market/dates.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { realizedVariance } from '../../../src/engine/realized/history.js';
import { realHistory } from '../../support/histories.js';
import { describeWithRealData, SHARED } from '../../support/optional.js';
import { expectNear } from '../../support/reference.js';
import { firstDays, SETTINGS } from '../models/samples.js';

describeWithRealData('out-of-sample losses', () => {
  test.each(['AAPL', 'VN30F1M'])('on %s equal those of other implementations', (symbol) => {
    const scoreboard = JSON.parse(readFileSync(join(SHARED, 'data/scoreboard.json'), 'utf8'));
    const { from, origins, peers } = scoreboard.instruments[symbol];
    const history = realHistory(symbol);
    const first = Array.from(history.days.date, formatDate).indexOf(from);
    const realized = realizedVariance(history);

    for (const model of ['garch', 'gjr-garch', 'har', 'log-har', 'ewma', 'historical']) {
      let forecaster: Forecaster;
      const losses = Array.from({ length: origins }, (_, i) => {
        const row = first + i;
        if (i % 21 === 0) {
          const fit = fitModel(chooseModel(model, {}), firstDays(history, row + 1), 1260, {
            inference: false,
          });
          forecaster = new Forecaster(fit, history);
        }
        const [prediction] = forecaster.moveTo(row).predict(SETTINGS).predictions;
        const ratio = realized[row + 1] / prediction.moments().variance;
        const slack = history.days.return[row + 1] + prediction.risk(0.99).var;
        return [ratio - Math.log(ratio) - 1, (0.01 - Number(slack < 0)) * slack];
      });
      // arch starts its recursion differently and allows a persistence of 1.
      const { qlike, quantileLoss } = peers[model];
      const means = [0, 1].map((j) => mean(losses.map((loss) => loss[j])));
      expectNear(means, [qlike, quantileLoss], { rel: model.includes('garch') ? 0.025 : 0.005 }, model);
    }
  });
});
