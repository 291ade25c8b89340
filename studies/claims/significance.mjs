import { dieboldMariano } from '../../dist/engine/evaluation/statistics/diebold-mariano.js';
import { mean } from '../../dist/engine/numerics/statistics.js';

export const LEVEL = 0.05;

/** One case of a claim that `losses` are lower than the benchmark's, with the test of Diebold and Mariano (1995). */
export function compareLosses(losses, benchmarkLosses, horizon) {
  const differences = losses.map((loss, at) => loss - benchmarkLosses[at]);
  return {
    holds: mean(differences) < 0,
    significant: dieboldMariano(differences, horizon).pValue < LEVEL,
    difference: mean(differences),
    ratio: mean(losses) / mean(benchmarkLosses),
  };
}

export function dagger({ significant }) {
  return significant ? '†' : '';
}

export function tally(cases, holds = (each) => each.holds) {
  return `${cases.filter(holds).length} of ${cases.length}`;
}

export const VERDICT_HEADINGS = ['Holds in', 'Significantly', 'Significantly reversed'];

export function verdictCells(cases) {
  const significant = cases.filter((each) => each.significant);
  const held = significant.filter((each) => each.holds).length;
  return [tally(cases), held, significant.length - held];
}
