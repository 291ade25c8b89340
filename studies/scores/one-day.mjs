import { MODELS } from '../../dist/engine/models/registry.js';
import { mean, sum } from '../../dist/engine/numerics/statistics.js';
import { percent, signed, table } from '../markdown.mjs';
import { runModel, simplerFits } from '../run-model.mjs';

const BENCHMARK = 'garch';
const COVERAGE_LEVEL = 0.01;

function score(model, { symbol, history, design }) {
  const run = runModel(history, model, { ...design, confidences: [0.99, 0.975] }, symbol);
  const [{ variance, risk }] = run.horizons;
  return {
    qlike: variance.qlike,
    quantileLoss: risk[0].quantileLoss,
    fz0: risk[1].fz0,
    exceptionRate: risk[0].exceptionRate,
    rejected: risk[0].kupiec.pValue < COVERAGE_LEVEL,
    failed: run.failedFits,
    unconverged: run.unconvergedFits,
    simpler: simplerFits(run),
  };
}

/** Means over the instruments, of each one's loss against the benchmark's there. */
function against(scores, benchmarks) {
  const meanOf = (compare) => mean(scores.map((own, at) => compare(own, benchmarks[at])));
  return [
    meanOf((own, other) => own.qlike / other.qlike).toFixed(3),
    meanOf((own, other) => own.quantileLoss / other.quantileLoss).toFixed(3),
    signed(
      meanOf((own, other) => own.fz0 - other.fz0),
      3,
    ),
  ];
}

export function oneDay({ instruments, models = MODELS.map(({ id }) => id) }) {
  const series = instruments().map((instrument) => ({ ...instrument, history: instrument.history() }));
  const scoresOf = (model) => series.map((instrument) => score(model, instrument));
  const benchmarks = scoresOf(BENCHMARK);
  const results = models.map((model) => {
    const scores = model === BENCHMARK ? benchmarks : scoresOf(model);
    const ratios = scores.map(({ qlike }, at) => qlike / benchmarks[at].qlike);
    return { name: `\`${model}\``, scores, ratios };
  });
  results.sort((a, b) => mean(a.ratios) - mean(b.ratios));

  const rows = results.map(({ name, scores, ratios }) => [
    name,
    ...against(scores, benchmarks).toSpliced(1, 0, Math.max(...ratios).toFixed(3)),
    percent(mean(scores.map(({ exceptionRate }) => exceptionRate)), 2),
    series.flatMap(({ symbol }, at) => (scores[at].rejected ? symbol : [])).join(', ') || 'none',
    ['failed', 'unconverged', 'simpler'].map((kind) => sum(scores.map((own) => own[kind]))).join(' / '),
  ]);
  const ofArch = series.map(({ peers }) => peers.garch);
  const headings = ['Model', 'QLIKE', 'Worst', 'Quantile loss', 'FZ0', 'Exceptions', 'Rejected', 'Fits'];
  return [
    table(headings, rows),
    table(['Peer', 'QLIKE', 'Quantile loss', 'FZ0'], [["arch's GARCH-t", ...against(ofArch, benchmarks)]]),
  ];
}
