// The ACC-ACJ paper, section 5.3 and Table 6: RMSE in sample and open to close, averaged over 1 to 22 days.
import { formatDate } from '../../dist/engine/market/dates.js';
import { mean } from '../../dist/engine/numerics/statistics.js';
import { change, table } from '../markdown.mjs';
import { runModel, UNUSED_PATHS } from '../run-model.mjs';

const SERIES = { returns: 'open-to-close', bipower: 'adjacent', jumpConfidence: 0.95 };
/** The paper has four years. */
const DAYS = 1000;
/** Days that are fitted but are no origins, since a state needs a month of them. */
const WARM_UP_DAYS = 22;
const HORIZONS = [1, 4, 7, 10, 13, 16, 19, 22];
/** Only the days of the jumps are left to chance in the mean of `accacj`, so few serve. */
const PATHS = 50;

const GARCH = { model: 'garch', options: { errors: 'normal' } };
const VARIANTS = [
  { name: 'EACC-BACJ', model: 'accacj', options: { errors: 'exponential' } },
  { name: 'BACC-BACJ', model: 'accacj', options: { errors: 'burr' } },
  { name: 'EACR', model: 'acr', options: { errors: 'exponential' } },
  { name: 'BACR', model: 'acr', options: { errors: 'burr' } },
];

/** The paper gives only the best variant's figure in its text. */
const CLAIMED = [
  ['Paper: DAX', '−20%', '', '', ''],
  ['Paper: Euro Stoxx 50', '−1%', '', '', ''],
  ['Paper: S&P 500', '', '−33%', '', ''],
  ['Paper: Nikkei 225', '', '−13%', '', ''],
];

function compare({ symbol, history: measure }) {
  const history = measure(SERIES);
  const { date, length } = history.days;
  const from = formatDate(date[length - DAYS + WARM_UP_DAYS - 1]);
  const request = { scheme: 'in-sample', from, window: WARM_UP_DAYS, horizons: HORIZONS, cumulative: false };
  const meanRmse = (choice) => {
    const paths = choice.model === 'accacj' ? PATHS : UNUSED_PATHS;
    const { horizons } = runModel(history, choice, { ...request, paths }, symbol);
    return mean(horizons.map(({ variance }) => variance.rmse));
  };
  const ofGarch = meanRmse(GARCH);
  return [symbol, ...VARIANTS.map((variant) => change(meanRmse(variant), ofGarch))];
}

export function accacj({ instruments }) {
  const headings = ["RMSE against `garch`'s", ...VARIANTS.map(({ name }) => name)];
  return [table(headings, [...CLAIMED, ...instruments().map(compare)])];
}
