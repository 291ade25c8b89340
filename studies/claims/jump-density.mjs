// Chorro, Ielpo and Sévi (2017), Tables 2 and 8 to 11: days with a jump, and log scores of one later day's return.
import { mean } from '../../dist/engine/numerics/statistics.js';
import { detectJumps } from '../../dist/engine/realized/intraday-jumps.js';
import { percent, signed, table, whole } from '../markdown.mjs';
import { runModel, simplerFits } from '../run-model.mjs';
import { markIfSignificant } from './significance.mjs';

const HORIZONS = [5, 20, 60];
const WITHOUT_JUMPS = ['har-rv-g', 'har-rv-mn', 'har-medrv-mn'];
const WITH_JUMPS = ['har-medrv-jump', 'har-medrv-jump-feedback'];
const MODELS = [...WITHOUT_JUMPS, ...WITH_JUMPS];
const REQUEST = { horizons: HORIZONS, cumulative: false, refitEvery: 63, paths: 200 };

function jumpRow(symbol, history, { fits, ...run }) {
  const days = new Set(detectJumps(history).map(({ row }) => row)).size;
  const { length } = history.days;
  return [symbol, whole(length), days, percent(days / length), `${simplerFits(run)} of ${fits}`];
}

function scoreRow(symbol, runs, horizon) {
  const scoresOf = (model) =>
    runs
      .get(model)
      .records.filter((record) => record.horizon === horizon)
      .map(({ logScore }) => logScore ?? -Infinity);
  const bestOf = (models) => models.map(scoresOf).sort((a, b) => mean(b) - mean(a))[0];
  const [benchmark, ...others] = MODELS.map((model) => mean(scoresOf(model)));
  const [withJumps, without] = [bestOf(WITH_JUMPS), bestOf(WITHOUT_JUMPS)];
  const lead = signed(mean(withJumps) - mean(without), 3) + markIfSignificant(withJumps, without, horizon);
  return [symbol, horizon, ...others.map((score) => signed(score - benchmark, 3)), lead];
}

export function jumpDensity({ instruments }) {
  const [jumpRows, scoreRows] = [[], []];
  for (const { symbol, history: measure, design } of instruments()) {
    const history = measure({ returns: 'open-to-close' });
    const request = { ...design, ...REQUEST };
    const runs = new Map(MODELS.map((model) => [model, runModel(history, model, request, symbol)]));
    jumpRows.push(jumpRow(symbol, history, runs.get(WITH_JUMPS[0])));
    scoreRows.push(...HORIZONS.map((horizon) => scoreRow(symbol, runs, horizon)));
  }
  const rivals = MODELS.slice(1).map((model) => `\`${model.replace('har-', '')}\``);
  return [
    table(['Instrument', 'Days', 'With a jump', 'Share', 'Jump fits in simpler form'], jumpRows),
    table(['Instrument', 'Day', ...rivals, 'Lead of jumps'], scoreRows),
  ];
}
