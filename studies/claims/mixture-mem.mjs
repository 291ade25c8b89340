// Lanne (2006), Table 3: the out-of-sample MSE of realized volatility, forecast directly and by decomposition.
import { fitModel } from '../../dist/engine/forecast/estimate.js';
import { Forecaster } from '../../dist/engine/forecast/forecaster.js';
import {
  dateOf,
  easterSunday,
  lastWeekday,
  MONDAY,
  nthWeekday,
  THURSDAY,
  yearOf,
} from '../../dist/engine/market/calendars/holiday-rules.js';
import { chooseModel } from '../../dist/engine/models/registry.js';
import { median } from '../../dist/engine/numerics/selection.js';
import { sum } from '../../dist/engine/numerics/statistics.js';
import { historyUpTo } from '../../dist/engine/realized/history.js';
import { change, percent, table } from '../markdown.mjs';
import { lastThreeFifths } from './markets.mjs';
import { compareLosses, dagger, VERDICT_HEADINGS, verdictCells } from './significance.mjs';

/** Minutes between returns. The paper has 30, which only the yen's prices allow. */
const CURRENCIES = { USDJPY: 30, 'USDJPY-15min': 30, EURUSD: 60, GBPUSD: 60, AUDUSD: 60, USDCAD: 60 };
const HORIZONS = [1, 10];
const DAYS_AHEAD = Array.from({ length: Math.max(...HORIZONS) }, (_, ahead) => ahead + 1);
const PATHS = 200;

/** By the jump test's confidence: the paper's change in MSE at each horizon. */
const CLAIMED = new Map([
  [0.95, ['−7.4%', '−9.7%']],
  [0.99, ['−7.0%', '−9.4%']],
  [0.999, ['−5.4%', '−10.1%']],
]);

/** The paper leaves out these slow holidays. */
function isOrdinaryDay(date) {
  const year = yearOf(date);
  const [easter, thanksgiving] = [easterSunday(year), nthWeekday(year, 11, THURSDAY, 4)];
  const fixed = [
    [12, 24],
    [12, 25],
    [12, 26],
    [12, 31],
    [1, 1],
    [1, 2],
    [7, 4],
  ].map(([month, day]) => dateOf(year, month, day));
  const moving = [
    easter - 2,
    easter + 1,
    lastWeekday(year, 5, MONDAY),
    nthWeekday(year, 9, MONDAY, 1),
    thanksgiving,
    thanksgiving + 1,
  ];
  return ![...fixed, ...moving].includes(date);
}

/** For each origin after a single fit, the errors of `expectedVolatility` on each day ahead. */
function volatilityErrors(id, history, [first, end], label) {
  const { rv, length } = history.days;
  const fit = fitModel(chooseModel(id), historyUpTo(history, first - 1), first, { inference: false });
  console.error(`${label} ${id}: ${fit.warnings.map(({ code }) => code).join(', ') || 'no warning'}`);
  const forecaster = new Forecaster(fit, history);
  return Array.from({ length: end - first }, (_, at) => {
    const row = first - 1 + at;
    const settings = {
      horizons: DAYS_AHEAD.slice(0, length - 1 - row),
      cumulative: false,
      seed: row,
      paths: PATHS,
    };
    const { predictions } = forecaster.moveTo(row).predict(settings);
    return predictions.map((day) => day.expectedVolatility() - Math.sqrt(rv[row + day.horizon]));
  });
}

/** Of the volatility summed over the horizon. */
function squaredErrors(errors, horizon) {
  return errors.filter((days) => days.length >= horizon).map((days) => sum(days.slice(0, horizon)) ** 2);
}

function casesOf(market, symbol, samplingMinutes) {
  const measured = (jumpConfidence) =>
    market(symbol, { samplingMinutes, jumpConfidence, returns: 'open-to-close' }, isOrdinaryDay);
  const histories = [...CLAIMED.keys()].map(measured);
  return lastThreeFifths(histories[0].days.length).flatMap((split) => {
    const direct = volatilityErrors('mixture-mem', histories[0], split, symbol);
    return histories.flatMap((history) => {
      const decomposed = volatilityErrors('mixture-mem-jump', history, split, symbol);
      return HORIZONS.map((horizon) => ({
        symbol,
        horizon,
        confidence: history.options.jumpConfidence,
        ...compareLosses(squaredErrors(decomposed, horizon), squaredErrors(direct, horizon), horizon),
      }));
    });
  });
}

export function mixtureMem({ market }) {
  const cases = Object.entries(CURRENCIES).flatMap(([symbol, minutes]) => casesOf(market, symbol, minutes));
  const having = (confidence, horizon) =>
    cases.filter((each) => each.confidence === confidence && each.horizon === horizon);
  const verdicts = HORIZONS.flatMap((horizon, at) =>
    [...CLAIMED].map(([confidence, claimed]) => [
      horizon,
      percent(confidence),
      ...verdictCells(having(confidence, horizon)),
      change(median(having(confidence, horizon).map(({ ratio }) => ratio)), 1),
      claimed[at],
    ]),
  );
  const bySymbol = Object.keys(CURRENCIES).map((symbol) => [
    symbol,
    ...HORIZONS.map((horizon) =>
      having(0.95, horizon)
        .filter((each) => each.symbol === symbol)
        .map((each) => change(each.ratio, 1) + dagger(each))
        .join(', '),
    ),
  ]);
  return [
    table(['Days', 'Jump test', ...VERDICT_HEADINGS, 'Median change', 'Paper'], verdicts, 2),
    table(['Change in MSE at 95%, by split', '1 day', '10 days'], bySymbol),
  ];
}
