import { dieboldMariano } from '../../dist/engine/evaluation/statistics/diebold-mariano.js';

const LEVEL = 0.05;

/** A dagger where two models' daily losses differ in the mean at the 5% level (Diebold and Mariano, 1995). */
export function markIfSignificant(losses, benchmarkLosses, horizon) {
  const differences = losses.map((loss, at) => loss - benchmarkLosses[at]);
  return dieboldMariano(differences, horizon).pValue < LEVEL ? ' †' : '';
}
