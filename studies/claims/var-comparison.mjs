// Liao (2012), section 4 and Tables 2 and 3: exceptions of the one-step and five-step 99% VaR on four jump diffusions.
import { readDate } from '../../dist/engine/market/dates.js';
import { simulatePrices } from '../../dist/engine/market/simulator/simulate-prices.js';
import { mean, standardErrorOfMean } from '../../dist/engine/numerics/statistics.js';
import { measureHistory } from '../../dist/engine/realized/measure-history.js';
import { seriesOf } from '../instruments.mjs';
import { signed, table } from '../markdown.mjs';
import { runModel } from '../run-model.mjs';
import { LIAO_MODELS, LIAO_STEPS } from './liao-models.mjs';
import { tally } from './significance.mjs';

/** The paper's mean counts at each horizon, in the order of the models. */
const CLAIMED = {
  SVJ: [
    [19.4, 18.5, 13.7, 13.6],
    [20.3, 19.7, 14.6, 14.6],
  ],
  SVIJ: [
    [20.2, 19.1, 14.2, 13.9],
    [21.4, 20.2, 15.8, 15.1],
  ],
  SVCJ: [
    [21.5, 19.9, 14.7, 14.5],
    [23.2, 21.7, 16.3, 16.1],
  ],
  SVSCJ: [
    [23.9, 20.5, 15.2, 14.6],
    [24.6, 22.4, 17.5, 16.7],
  ],
};
/** The paper does not say which errors its simulation has. Its counts suggest normal ones, and its empirical part has t. */
const ERRORS = ['normal', 't'];

const WINDOW = 500;
const ORIGINS = 1000;
const IDEAL_EXCEPTIONS = 10;
/** Four hours: 48 five-minute returns. */
const SERIES = seriesOf({
  timezone: 'UTC',
  sessions: [{ open: '09:00', close: '13:00' }],
  returns: 'open-to-close',
});

/** Exceptions on one simulated series, by errors, model and horizon. A backtest's default range is its last 1,000 origins. */
function replicate(preset, seed) {
  const simulation = { preset, seed, days: WINDOW + ORIGINS, from: readDate('2000-01-03', 'from') };
  const history = measureHistory(
    simulatePrices({ ...simulation, calendar: SERIES.calendar, stepMinutes: 5 }),
    SERIES,
  );
  return ERRORS.map((returnErrors) =>
    LIAO_MODELS.map(({ model, options }) => {
      const request = { ...LIAO_STEPS, window: WINDOW, refitEvery: 125, seed };
      const { horizons } = runModel(history, { model, options: { ...options, returnErrors } }, request);
      return horizons.map(({ risk }) => risk[0].exceptions);
    }),
  );
}

function caseOf(preset, replications, errorsAt, horizonAt) {
  const counts = LIAO_MODELS.map((_, model) => replications.map((runs) => runs[errorsAt][model][horizonAt]));
  const mses = counts.map((values) => mean(values.map((count) => (count - IDEAL_EXCEPTIONS) ** 2)));
  const gains = counts[3].map((count, replication) => count - counts[1][replication]);
  const claimed = CLAIMED[preset][horizonAt];
  return {
    errors: ERRORS[errorsAt],
    horizon: LIAO_STEPS.horizons[horizonAt],
    jumpsWin: Math.max(mses[2], mses[3]) < Math.min(mses[0], mses[1]),
    harCjnWins: mses[3] < Math.min(...mses.slice(0, 3)),
    cells: [
      preset,
      ...counts.map((values) => mean(values).toFixed(1)),
      `${signed(mean(gains), 1)} ± ${standardErrorOfMean(gains).toFixed(1)}`,
      claimed.map((count) => count.toFixed(1)).join(', '),
    ],
  };
}

export function varComparison({ replications }) {
  const cases = Object.keys(CLAIMED).flatMap((preset, index) => {
    console.error(`${preset}: ${replications} replications`);
    // No two replications share a seed, so the four diffusions are independent evidence.
    const runs = Array.from({ length: replications }, (_, at) => replicate(preset, 4 * at + index + 1));
    return ERRORS.flatMap((_, errorsAt) =>
      LIAO_STEPS.horizons.map((_, horizonAt) => caseOf(preset, runs, errorsAt, horizonAt)),
    );
  });
  const groups = ERRORS.flatMap((errors) =>
    LIAO_STEPS.horizons.map((horizon) => ({
      labels: [errors, horizon],
      own: cases.filter((each) => each.errors === errors && each.horizon === horizon),
    })),
  );
  const names = LIAO_MODELS.map(({ model }) => `\`${model}\``);
  return [
    table(
      ['Errors', 'Steps', 'Both jump models have the lower MSE about 10', '`har-cjn` has the lowest'],
      groups.map(({ labels, own }) => [
        ...labels,
        tally(own, (each) => each.jumpsWin),
        tally(own, (each) => each.harCjnWins),
      ]),
      2,
    ),
    table(
      ['Errors', 'Steps', 'Diffusion', ...names, '`har-cjn` less `log-har`', 'Paper'],
      groups.flatMap(({ labels, own }) => own.map(({ cells }) => [...labels, ...cells])),
      3,
    ),
  ];
}
