// Andersen, Bollerslev and Huang (2007), section 7.2 and Table 9: RMSE and MAE out of sample, with frozen parameters.
import { formatDate } from '../../dist/engine/market/dates.js';
import { median } from '../../dist/engine/numerics/selection.js';
import { change, table } from '../markdown.mjs';
import { runModel, UNUSED_PATHS } from '../run-model.mjs';
import { lastThreeFifths } from './markets.mjs';
import { compareLosses, dagger, VERDICT_HEADINGS, verdictCells } from './significance.mjs';

/** The paper's two markets as hourly funds, an index with more returns a day, and two with its five-minute returns. */
const SYMBOLS = ['SPY', 'TLT', 'US30', 'TQQQ', 'VN30F1M'];
const HORIZONS = [1, 5, 22];
const HAR_CJN = { model: 'har-cjn', options: { weekdays: true, unit: 1 } };
const PATHS = 300;
const CLAIMED = [
  ['Paper: S&P 500', '−4.0%', '−8.7%', '−8.0%'],
  ['Paper: bonds', '−1.9%', '−5.1%', '−12.6%'],
];

function errorsOf({ records }, horizon, power) {
  return records
    .filter((record) => record.horizon === horizon)
    .map(({ variance, realizedVariance }) => Math.abs(variance - realizedVariance) ** power);
}

function casesOf(symbol, history) {
  const date = (row) => formatDate(history.days.date[row]);
  return lastThreeFifths(history.days.length).flatMap(([first, end]) => {
    const request = {
      scheme: 'fixed',
      window: first,
      from: date(first),
      to: date(end - 1),
      horizons: HORIZONS,
    };
    const own = runModel(history, HAR_CJN, { ...request, paths: PATHS }, symbol);
    const har = runModel(history, 'har', { ...request, paths: UNUSED_PATHS }, symbol);
    return HORIZONS.flatMap((horizon) =>
      [2, 1].map((power) => ({
        symbol,
        horizon,
        power,
        ...compareLosses(errorsOf(own, horizon, power), errorsOf(har, horizon, power), horizon),
      })),
    );
  });
}

export function harCjn({ market }) {
  const cases = SYMBOLS.flatMap((symbol) => casesOf(symbol, market(symbol)));
  const having = (power, horizon) => cases.filter((each) => each.power === power && each.horizon === horizon);
  const rooted = ({ ratio, power }) => ratio ** (1 / power);
  const bySymbol = SYMBOLS.map((symbol) => [
    symbol,
    ...HORIZONS.map((horizon) =>
      having(2, horizon)
        .filter((each) => each.symbol === symbol)
        .map((each) => change(rooted(each), 1) + dagger(each))
        .join(', '),
    ),
  ]);
  const verdicts = [2, 1].flatMap((power) =>
    HORIZONS.map((horizon) => [
      power === 2 ? 'RMSE' : 'MAE',
      horizon,
      ...verdictCells(having(power, horizon)),
      change(median(having(power, horizon).map(rooted)), 1),
    ]),
  );
  return [
    table(['Loss', 'Days', ...VERDICT_HEADINGS, 'Median change'], verdicts),
    table(["RMSE against `har`'s, by split", '1 day', '5 days', '22 days'], [...CLAIMED, ...bySymbol]),
  ];
}
