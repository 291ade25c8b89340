import { Forecaster } from '../../../../src/engine/forecast/forecaster.js';
import { Random } from '../../../../src/engine/numerics/random.js';
import { mean } from '../../../../src/engine/numerics/statistics.js';
import { completeDailyRows } from '../../../../src/engine/realized/daily-rows.js';
import { realizedVariance } from '../../../../src/engine/realized/history.js';
import { expectNear } from '../../../support/reference.js';
import { firstDays, historyFrom, marketSample, SETTINGS } from '../samples.js';
import { fit } from './support.js';

const market = marketSample({ days: 2000 });
const bars = market.intradayReturns!.map((returns, row) => {
  let price = market.days.open[row];
  const prices = [price, ...Array.from(returns, (value) => (price *= Math.exp(value)))];
  return { open: prices[0], high: Math.max(...prices), low: Math.min(...prices), close: price };
});

/** The one-day variance forecasts from daily rows, against the realized variances that the rows do not hold. */
function score(rows) {
  const given = historyFrom(rows);
  const history = { ...given, days: completeDailyRows(given.days, given) };
  const forecaster = new Forecaster(fit(firstDays(history, 700)), history);
  const ratios = realizedVariance(market)
    .slice(700)
    .map(
      (outcome, at) =>
        outcome /
        forecaster
          .moveTo(699 + at)
          .predict(SETTINGS)
          .predictions[0].moments().variance,
    );
  return { qlike: mean(ratios.map((u) => u - Math.log(u) - 1)), bias: mean(ratios) };
}
const ofCloses = score(bars.map(({ close }) => ({ close })));

test('high and low improve on closes, without the bias of a range of few prices', () => {
  const { qlike, bias } = score(bars);
  expect(qlike).toBeLessThan(0.9 * ofCloses.qlike);
  expectNear(bias, 1, { abs: 0.1 });
});

const random = new Random(9);
test.each([
  [
    'a high equal to the low',
    (bar) => (random.uniform() < 0.3 ? { ...bar, high: bar.close, low: bar.close } : bar),
  ],
  ['opens copied from the last close', (bar, row) => ({ ...bar, open: bars[row - 1]?.close ?? bar.open })],
  [
    'stray prints',
    (bar) => ({ ...bar, low: bar.low * (random.uniform() < 0.01 ? 1 - 0.2 * random.uniform() : 1) }),
  ],
  ['ranges that end', (bar, row) => (row < 900 ? bar : { close: bar.close })],
])('%s do no harm', (_, spoil) => {
  expect(score(bars.map(spoil)).qlike).toBeLessThan(1.05 * ofCloses.qlike);
});
