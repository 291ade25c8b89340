import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { forecastRisk } from '../../../src/engine/forecast/risk.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { firstDays, marketSample, RISK } from '../models/samples.js';

/** Every tenth of the last 60 nights gaps by 8% or more, each by more than the last, which is beyond any of these models' VaR. */
const gapping = (sign) =>
  marketSample({
    days: 700,
    adjust: (value, row, step) =>
      step < 0 && row >= 640 && row % 10 === 0 ? sign * 0.002 * (row - 600) : value,
  });

function warningsOf(model, history, fittedDays = history.days.length) {
  const fit = fitModel(chooseModel(model), firstDays(history, fittedDays), 1260);
  return forecastRisk(fit, history, RISK).warnings.filter(({ code }) => code === 'too_many_exceptions');
}

describe.each(['auto', 'garch', 'har', 'historical'])('%s', (model) => {
  test('warns of far too many recent exceptions, and names the side', () => {
    expect(warningsOf(model, gapping(-1), 640)[0].detail).toMatch(
      /a long position .* of the last 60 days, where 0.6/,
    );
  });

  test('does not warn on ordinary days', () => {
    expect(warningsOf(model, marketSample({ days: 700 }))).toEqual([]);
  });
});

test('rises count against a short position, also when the fit has seen them', () => {
  expect(warningsOf('auto', gapping(1))[0].detail).toMatch(/a short position/);
});
