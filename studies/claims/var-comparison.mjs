// Liao (2012), section 4 and Table 2: exceptions of the one-day 99% VaR on four jump diffusions.
import { readDate } from '../../dist/engine/market/dates.js';
import { simulatePrices } from '../../dist/engine/market/simulator/simulate-prices.js';
import { mean, standardErrorOfMean, sum } from '../../dist/engine/numerics/statistics.js';
import { measureHistory } from '../../dist/engine/realized/measure-history.js';
import { seriesOf } from '../instruments.mjs';
import { percent, signed, table } from '../markdown.mjs';
import { runModel, simplerFits } from '../run-model.mjs';

const MODELS = [
  { model: 'arma' },
  { model: 'log-har' },
  { model: 'har-cj', options: { unit: 1 } },
  {
    model: 'har-cjn',
    options: { errors: 'garch11', hazard: 'days-since-jump', jumpSizes: 'past-jumps', unit: 1 },
  },
];

/** The paper's mean counts, in the order of `MODELS`. */
const CLAIMED = {
  SVJ: [19.4, 18.5, 13.7, 13.6],
  SVIJ: [20.2, 19.1, 14.2, 13.9],
  SVCJ: [21.5, 19.9, 14.7, 14.5],
  SVSCJ: [23.9, 20.5, 15.2, 14.6],
};

const WINDOW = 500;
const ORIGINS = 1000;
const IDEAL_EXCEPTIONS = 10;
/** Four hours: 48 five-minute returns. */
const SERIES = seriesOf({
  timezone: 'UTC',
  sessions: [{ open: '09:00', close: '13:00' }],
  returns: 'open-to-close',
});

/** For each model, on one simulated series. A backtest's default range is its last 1,000 origins. */
function replicate(preset, seed) {
  const simulation = { preset, seed, days: WINDOW + ORIGINS, from: readDate('2000-01-03', 'from') };
  const prices = simulatePrices({ ...simulation, calendar: SERIES.calendar, stepMinutes: 5 });
  const history = measureHistory(prices, SERIES);
  return MODELS.map((model) => {
    const run = runModel(history, model, { window: WINDOW, refitEvery: 63 });
    return {
      exceptions: run.horizons[0].risk[0].exceptions,
      fits: run.fits,
      simpler: simplerFits(run),
      unusable: run.failedFits + run.unconvergedFits,
    };
  });
}

function rowsOf(preset, replications) {
  const column = (model, field) => replications.map((runs) => runs[model][field]);
  const withError = (values, format) =>
    `${format(mean(values), 2)} ± ${standardErrorOfMean(values).toFixed(2)}`;
  const ofHarCjn = column(MODELS.length - 1, 'exceptions');
  return MODELS.map(({ model }, at) => {
    const counts = column(at, 'exceptions');
    const excess = counts.map((count, replication) => count - ofHarCjn[replication]);
    return [
      preset,
      `\`${model}\``,
      CLAIMED[preset][at].toFixed(1),
      withError(counts, (value, digits) => value.toFixed(digits)),
      model === 'har-cjn' ? '' : withError(excess, signed),
      mean(counts.map((count) => (count - IDEAL_EXCEPTIONS) ** 2)).toFixed(1),
      percent(sum(column(at, 'simpler')) / sum(column(at, 'fits'))),
      sum(column(at, 'unusable')),
    ];
  });
}

export function varComparison({ replications }) {
  const rows = Object.keys(CLAIMED).flatMap((preset, index) => {
    console.error(`${preset}: ${replications} replications`);
    // No two replications share a seed, so the four diffusions are independent evidence.
    const seeds = Array.from({ length: replications }, (_, at) => 4 * at + index + 1);
    return rowsOf(
      preset,
      seeds.map((seed) => replicate(preset, seed)),
    );
  });
  const headings = ['Diffusion', 'Model', 'Paper', 'Here', "Less `har-cjn`'s", 'MSE about 10'];
  return [table([...headings, 'Simpler fits', 'Failed or unconverged'], rows, 2)];
}
