// Walks through real days as the service would have met them, with nothing known from later.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fitModel } from '../../dist/engine/forecast/estimate.js';
import { Forecaster } from '../../dist/engine/forecast/forecaster.js';
import { tracePath } from '../../dist/engine/live/day-path.js';
import { ONE_DAY } from '../../dist/engine/live/response.js';
import { chooseModel } from '../../dist/engine/models/registry.js';
import { oneDayMarginal } from '../../dist/engine/portfolio/models/marginal.js';
import { historyUpTo } from '../../dist/engine/realized/history.js';
import { historyOf, measureDays, tabulateMinutes } from '../../dist/engine/realized/measure-history.js';
import { readPrices, seriesOf } from '../instruments.mjs';

const [FIRST_ORIGIN, MOST_DAYS, REFIT_EVERY, WINDOW] = [250, 1750, 125, 1260];
/** The instruments of the first folder have no group of their own, and join those that they overlap with. */
const GROUPS = { TQQQ: 'us-etfs', AAPL: 'us-shares', USDJPY: 'fx', BTCUSD: 'coins', VN30F1M: 'indices' };
/** Prices at least this many minutes apart are a coarse grid. */
const COARSE_MINUTES = 30;

export const fitAt = (history, row) => fitModel(chooseModel('auto'), historyUpTo(history, row), WINDOW);

function replay(minutes, history) {
  const { days } = history;
  const first = Math.max(FIRST_ORIGIN, days.length - MOST_DAYS);
  const replayed = [];
  let forecaster;
  for (let row = first; row < days.length; row++) {
    if ((row - first) % REFIT_EVERY === 0) forecaster = new Forecaster(fitAt(history, row - 1), history);
    const [prediction] = forecaster.moveTo(row - 1).predict(ONE_DAY).predictions;
    const lastClose = Number.isNaN(days.overnightReturn[row]) ? NaN : days.close[row - 1];
    if (!(days.rv[row] > 0)) continue;
    replayed.push({
      row,
      date: days.date[row],
      path: tracePath(minutes, days.date[row], history, lastClose),
      forecast: prediction.moments().variance,
      marginal: oneDayMarginal(prediction.returnDistribution(), forecaster.shock),
    });
  }
  return replayed;
}

/** Each instrument with its latest days, and for each of those the forecast of the close before it. */
export function replayInstruments(folders) {
  return folders.flatMap((folder) =>
    JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'))
      .filter(({ symbol, group = GROUPS[symbol] }) => group)
      .map(({ symbol, group = GROUPS[symbol], file, series }) => {
        const [rules, minutes] = [seriesOf(series), tabulateMinutes(readPrices(join(folder, file)))];
        const history = historyOf(measureDays(minutes, rules), rules);
        const coarse = rules.options.samplingMinutes >= COARSE_MINUTES;
        return { symbol, group, coarse, minutes, history, days: replay(minutes, history) };
      }),
  );
}
