// Scores the provisional forecast for the next day, and measures how near it comes to the one that is served.
import { qlike } from '../../dist/engine/evaluation/statistics/losses.js';
import { Forecaster } from '../../dist/engine/forecast/forecaster.js';
import { makeBasis } from '../../dist/engine/live/basis.js';
import { minutesKnownAt } from '../../dist/engine/live/day-path.js';
import { outlookOf } from '../../dist/engine/live/outlook.js';
import { ONE_DAY } from '../../dist/engine/live/response.js';
import { sampleQuantile } from '../../dist/engine/numerics/selection.js';
import { mean } from '../../dist/engine/numerics/statistics.js';
import { countSteps, stepAt } from '../../dist/engine/realized/grid.js';
import { historyUpTo, realizedVariance } from '../../dist/engine/realized/history.js';
import { percent, table, whole } from '../markdown.mjs';
import { fitAt } from './replay.mjs';

const PLACES = {
  'Before the open': 0,
  'A quarter': 0.25,
  Half: 0.5,
  'Three quarters': 0.75,
  'At the close': 1,
};
/** A basis costs a thousand times what a moment's forecast does, so each instrument gives only about this many days. */
const DAYS = 60;
const REFIT_EVERY = 5;

function observe({ minutes, history, days }) {
  const variances = realizedVariance(history);
  const { samplingMinutes } = history.options;
  // A stride that is a multiple of the week would meet only one weekday.
  const stride = [11, 13, 17, 19, 23, 29].find((each) => each * DAYS >= days.length) ?? 31;
  let fit;
  return days
    .filter(({ row }, at) => at % stride === 0 && variances[row + 1] > 0)
    .map(({ row, date, path, forecast }, at) => {
      if (at % REFIT_EVERY === 0) fit = fitAt(history, row - 1);
      const basis = makeBasis(fit, historyUpTo(history, row - 1), date, () => minutes);
      const steps = countSteps(path.sessions, samplingMinutes);
      const spells = Object.values(PLACES).map((place) => {
        const time =
          place > 0 ? stepAt(path.sessions, samplingMinutes, Math.round(place * steps) - 1).end : 0;
        return outlookOf(basis, minutesKnownAt(minutes, time), history).nextDay;
      });
      const [served] = new Forecaster(fit, history).moveTo(row).predict(ONE_DAY).predictions;
      const scale = Math.sqrt(served.returnDistribution().variance);
      return { forecast, spells, scale, outcome: variances[row + 1] };
    });
}

export function nextDay(instruments) {
  const observed = instruments.map(observe);
  const ratio = (observations, place) => {
    const constant = mean(observations.map(({ outcome, forecast }) => outcome / forecast));
    const loss = (of) => mean(observations.map((each) => qlike(of(each), each.outcome)));
    return loss(({ spells }) => spells[place].variance) / loss(({ forecast }) => constant * forecast);
  };
  const rows = Object.keys(PLACES).map((name, place) => {
    const gaps = observed.flat().map(({ spells, scale }) => Math.abs(spells[place].scale / scale - 1));
    const spread = [0.5, 0.95, 1].map((probability) => percent(sampleQuantile(gaps, probability)));
    return [name, mean(observed.map((observations) => ratio(observations, place))).toFixed(3), ...spread];
  });
  return [
    `${whole(observed.flat().length)} days.`,
    table(['Session gone', 'QLIKE', 'Median gap', '95% within', 'Largest'], rows),
  ];
}
