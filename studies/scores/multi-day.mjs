import { mean, sum } from '../../dist/engine/numerics/statistics.js';
import { percent, table, whole } from '../markdown.mjs';
import { runModel } from '../run-model.mjs';

const COMPARED = ['auto', 'log-har', 'har', 'garch'];
const HORIZONS = [5, 10, 22];
const PATHS = 4000;
const HEADINGS = [
  'Model',
  'QLIKE, 5 days',
  'QLIKE, 22 days',
  'Quantile loss, 10 days',
  '10-day 99% VaR exceeded',
  'Share',
];

export function multiDay({ instruments, models = COMPARED }) {
  const series = instruments().map((instrument) => ({ ...instrument, history: instrument.history() }));
  // Every origin of a backtest shares its draws, so only a seed for each instrument averages their error down.
  const runsOf = (model) =>
    series.map(
      ({ symbol, history, design }, seed) =>
        runModel(history, model, { ...design, horizons: HORIZONS, paths: PATHS, seed }, symbol).horizons,
    );
  const at = (runs, days) => runs.map((horizons) => horizons.find(({ horizon }) => horizon === days));
  const tenDayRisks = (runs) => at(runs, 10).map(({ risk }) => risk[0]);
  const garch = runsOf('garch');

  const rows = models.map((model) => {
    const runs = model === 'garch' ? garch : runsOf(model);
    const qlike = (days) => mean(at(runs, days).map(({ variance }) => variance.qlike)).toFixed(3);
    const [risks, peers] = [runs, garch].map(tenDayRisks);
    const loss = mean(risks.map(({ quantileLoss }, index) => quantileLoss / peers[index].quantileLoss));
    const [exceptions, origins] = ['exceptions', 'days'].map((field) =>
      sum(risks.map((risk) => risk[field])),
    );
    const counted = `${whole(exceptions)} of ${whole(origins)}`;
    return [`\`${model}\``, qlike(5), qlike(22), loss.toFixed(3), counted, percent(exceptions / origins, 2)];
  });
  return [table(HEADINGS, rows)];
}
