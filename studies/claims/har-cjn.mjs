// Andersen, Bollerslev and Huang (2007), section 7.2 and Table 9: RMSE out of sample, with frozen parameters.
import { formatDate } from '../../dist/engine/market/dates.js';
import { mean } from '../../dist/engine/numerics/statistics.js';
import { change, table, whole } from '../markdown.mjs';
import { runModel, UNUSED_PATHS } from '../run-model.mjs';
import { markIfSignificant } from './significance.mjs';

const HORIZONS = [1, 5, 22];
const HAR_CJN = { model: 'har-cjn', options: { weekdays: true, unit: 1 } };
/** The paper fits 10 of its 15 years. */
const SHARE_FITTED = 2 / 3;
const PATHS = 400;
const CLAIMED = [
  ['Paper: S&P 500', '', '−4.0%', '−8.7%', '−8.0%'],
  ['Paper: bonds', '', '−1.9%', '−5.1%', '−12.6%'],
];

function squaredErrors({ records }, horizon) {
  return records
    .filter((record) => record.horizon === horizon)
    .map(({ variance, realizedVariance }) => (variance - realizedVariance) ** 2);
}

function compare({ symbol, history: measure }) {
  const history = measure();
  const window = Math.round(SHARE_FITTED * history.days.length);
  const request = {
    scheme: 'fixed',
    window,
    from: formatDate(history.days.date[window]),
    horizons: HORIZONS,
  };
  const own = runModel(history, HAR_CJN, { ...request, paths: PATHS }, symbol);
  const har = runModel(history, 'har', { ...request, paths: UNUSED_PATHS }, symbol);
  const ratios = [];
  const cells = HORIZONS.map((horizon) => {
    const [errors, ofHar] = [squaredErrors(own, horizon), squaredErrors(har, horizon)];
    ratios.push(Math.sqrt(mean(errors) / mean(ofHar)));
    return change(ratios.at(-1), 1) + markIfSignificant(errors, ofHar, horizon);
  });
  return { ratios, row: [symbol, whole(own.horizons[0].origins), ...cells] };
}

export function harCjn({ instruments }) {
  const results = instruments().map(compare);
  const means = HORIZONS.map((_, at) => change(mean(results.map(({ ratios }) => ratios[at])), 1));
  const rows = [...CLAIMED, ...results.map(({ row }) => row), ['Mean here', '', ...means]];
  return [table(["RMSE against `har`'s", 'Origins', '1 day', '5 days', '22 days'], rows)];
}
