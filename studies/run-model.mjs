import { backtest } from '../dist/engine/evaluation/backtest.js';

/** For a variance that has a closed form. A backtest still simulates the returns, which are then not read. */
export const UNUSED_PATHS = 10;

/**
 * One model's backtest: its scores, with its `records`. With a `label`, what the model ran into goes to standard error.
 * Scores skip a day without a forecast, which would flatter the model, so such a day stops the study.
 */
export function runModel(history, model, request, label) {
  const settings = { confidences: [0.99], varianceDensities: false, ...request, models: [model] };
  const { report, records } = backtest(history, settings);
  const [scores] = report.models;
  if (label) {
    const incidents = scores.incidents.map(({ code, count }) => `, ${code} ${count}`);
    console.error(`${label} ${scores.name}: fits ${scores.fits}${incidents.join('')}`);
  }
  const lacking = records.find((record) => record.variance === null || record.var === null);
  if (lacking) {
    const causes = scores.incidents.map(({ detail }) => detail).join(' ');
    throw new Error(`${scores.name} gave no forecast on ${lacking.asOf}. ${causes}`);
  }
  return { ...scores, records };
}

/** The number of fits in which some part took its simpler form. */
export function simplerFits({ incidents }) {
  return incidents.find(({ code }) => code === 'simpler_form')?.count ?? 0;
}
