import { mean, sum } from '../../dist/engine/numerics/statistics.js';
import { percent, table, whole } from '../markdown.mjs';
import { runModel } from '../run-model.mjs';

const COMPARED = ['auto', 'log-har', 'har', 'garch'];
const HORIZONS = [5, 10, 22];
const PATHS = 500;

export function multiDay({ instruments, models = COMPARED }) {
  const series = instruments().map((instrument) => ({ ...instrument, history: instrument.history() }));
  const rows = models.map((model) => {
    // Every origin of a backtest shares its draws, so only a seed for each instrument averages their error down.
    const runs = series.map(
      ({ symbol, history, design }, seed) =>
        runModel(history, model, { ...design, horizons: HORIZONS, paths: PATHS, seed }, symbol).horizons,
    );
    const at = (days) => runs.map((horizons) => horizons.find(({ horizon }) => horizon === days));
    const qlike = (days) => mean(at(days).map(({ variance }) => variance.qlike)).toFixed(3);
    const pooled = (field) => sum(at(10).map(({ risk }) => risk[0][field]));
    const [exceptions, origins] = [pooled('exceptions'), pooled('days')];
    const counted = `${whole(exceptions)} of ${whole(origins)}`;
    return [`\`${model}\``, qlike(5), qlike(22), counted, percent(exceptions / origins, 2)];
  });
  return [table(['Model', 'QLIKE, 5 days', 'QLIKE, 22 days', '10-day 99% VaR exceeded', 'Share'], rows)];
}
