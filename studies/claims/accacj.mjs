// The ACC-ACJ paper, section 5.3 and Table 6: RMSE in sample and open to close, averaged over the table's horizons.
import { pickHistory } from '../../dist/engine/forecast/usable-days.js';
import { formatDate } from '../../dist/engine/market/dates.js';
import { mean } from '../../dist/engine/numerics/statistics.js';
import { change, table } from '../markdown.mjs';
import { runModel, UNUSED_PATHS } from '../run-model.mjs';
import { tally } from './significance.mjs';

/** Four stock indices by the hour, and an index fund and an index future with the paper's five-minute returns. */
const SYMBOLS = ['DE40', 'UK100', 'US30', 'US100', 'TQQQ', 'VN30F1M'];
const SERIES = { returns: 'open-to-close', bipower: 'adjacent', jumpConfidence: 0.95 };
/** The paper has four years. */
const DAYS = 1000;
/** Days that are fitted but are no origins, since a state needs a month of them. */
const WARM_UP_DAYS = 22;
const HORIZONS = [1, 2, 5, 10, 15, 22];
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

/** As many separate samples as the series holds, counted back from its end, each without its half days. */
function samplesOf(history) {
  const { intervals } = history.days;
  const usual = intervals.toSorted()[intervals.length >> 1];
  const rows = [...intervals.keys()].filter((row) => intervals[row] >= usual);
  const count = Math.floor(rows.length / DAYS);
  return Array.from({ length: count }, (_, at) => {
    const first = rows.length - (count - at) * DAYS;
    return pickHistory(history, rows.slice(first, first + DAYS));
  });
}

function caseOf(symbol, sample) {
  const date = (row) => formatDate(sample.days.date[row]);
  const request = {
    scheme: 'in-sample',
    from: date(WARM_UP_DAYS - 1),
    window: WARM_UP_DAYS,
    horizons: HORIZONS,
    cumulative: false,
  };
  const meanRmse = (choice) => {
    const paths = choice.model === 'accacj' ? PATHS : UNUSED_PATHS;
    const { horizons } = runModel(sample, choice, { ...request, paths }, symbol);
    return mean(horizons.map(({ variance }) => variance.rmse));
  };
  const ofGarch = meanRmse(GARCH);
  const ratios = VARIANTS.map((variant) => meanRmse(variant) / ofGarch);
  return {
    row: [
      `${symbol}, ${date(0).slice(0, 4)} to ${date(DAYS - 1).slice(0, 4)}`,
      ...ratios.map((ratio) => change(ratio, 1)),
    ],
    split: Math.min(...ratios.slice(0, 2)),
    whole: Math.min(...ratios.slice(2)),
  };
}

export function accacj({ market }) {
  const cases = SYMBOLS.flatMap((symbol) =>
    samplesOf(market(symbol, SERIES)).map((sample) => caseOf(symbol, sample)),
  );
  const verdicts = [
    ["Below `garch`'s", tally(cases, ({ split }) => split < 1)],
    ["At least 1% below `garch`'s", tally(cases, ({ split }) => split <= 0.99)],
    ["Below the better `acr`'s", tally(cases, ({ split, whole }) => split < whole)],
  ];
  return [
    table(["The better `accacj`'s RMSE is", 'Holds in'], verdicts),
    table(
      ["RMSE against `garch`'s", ...VARIANTS.map(({ name }) => name)],
      [...CLAIMED, ...cases.map(({ row }) => row)],
    ),
  ];
}
