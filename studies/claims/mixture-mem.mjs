// Lanne (2006), Table 3: the out-of-sample MSE of realized volatility, forecast directly and by decomposition.
import { fitModel } from '../../dist/engine/forecast/estimate.js';
import { simulatePaths } from '../../dist/engine/forecast/paths.js';
import { PERCENT } from '../../dist/engine/models/model.js';
import { chooseModel, findModel } from '../../dist/engine/models/registry.js';
import { mean, sum } from '../../dist/engine/numerics/statistics.js';
import { historyUpTo } from '../../dist/engine/realized/history.js';
import { change, percent, table } from '../markdown.mjs';
import { markIfSignificant } from './significance.mjs';

const CURRENCY = 'USDJPY';
/** The paper fits 1,998 of its 2,496 days. */
const SHARE_FITTED = 0.8;
const HORIZONS = [1, 10];
const DAYS_AHEAD = Array.from({ length: Math.max(...HORIZONS) }, (_, ahead) => ahead + 1);
const PATHS = 500;

/** By the jump test's confidence: the paper's change in MSE at each horizon. */
const CLAIMED = new Map([
  [0.95, ['−7.4%', '−9.7%']],
  [0.99, ['−7.0%', '−9.4%']],
  [0.999, ['−5.4%', '−10.1%']],
]);

/**
 * For each origin after a single fit, the errors of E √RV on each day ahead, in percent. A backtest scores E RV, whose
 * root is larger, so this takes the mean from the model's own paths.
 */
function volatilityErrors(id, history) {
  const { date, rv, length } = history.days;
  const fitted = Math.round(SHARE_FITTED * length);
  const fit = fitModel(chooseModel(id), historyUpTo(history, fitted - 1), fitted);
  console.error(`${CURRENCY} ${id}: ${fit.warnings.map(({ code }) => code).join(', ') || 'no warning'}`);
  const start = () => findModel(id).start(fit.state, history);
  const [state, walker] = [start(), start()];
  const errors = [];
  for (let row = 0; row < length - 1; row++) {
    state.observe(row);
    if (row < fitted - 1) continue;
    const dates = Array.from(date.subarray(row + 1, row + 1 + DAYS_AHEAD.length));
    const horizons = DAYS_AHEAD.slice(0, dates.length);
    const samples = simulatePaths(state, walker, dates, {
      horizons,
      cumulative: false,
      seed: row,
      paths: PATHS,
    });
    const expected = (ahead) => mean(samples.get(ahead).realizedVariances.map(Math.sqrt));
    errors.push(horizons.map((ahead) => expected(ahead) - PERCENT * Math.sqrt(rv[row + ahead])));
  }
  return errors;
}

/** Of the volatility summed over the horizon. */
function squaredErrors(errors, horizon) {
  return errors.filter((days) => days.length >= horizon).map((days) => sum(days.slice(0, horizon)) ** 2);
}

export function mixtureMem({ instruments }) {
  const currency = instruments().find(({ symbol }) => symbol === CURRENCY);
  if (!currency) return [`The data have no ${CURRENCY}.`];
  const direct = volatilityErrors('mixture-mem', currency.history({ samplingMinutes: 30 }));
  const rows = [...CLAIMED].map(([jumpConfidence, claimed]) => {
    const history = currency.history({ samplingMinutes: 30, jumpConfidence });
    const decomposed = volatilityErrors('mixture-mem-jump', history);
    const cells = HORIZONS.flatMap((horizon, at) => {
      const [own, benchmark] = [squaredErrors(decomposed, horizon), squaredErrors(direct, horizon)];
      return [claimed[at], change(mean(own), mean(benchmark)) + markIfSignificant(own, benchmark, horizon)];
    });
    return [percent(jumpConfidence), percent(mean(history.days.jump.map((jump) => jump > 0))), ...cells];
  });
  const headings = ['Jump test', 'Days with a jump', '1 day: paper', 'Here', '10 days: paper', 'Here'];
  return [table(headings, rows)];
}
