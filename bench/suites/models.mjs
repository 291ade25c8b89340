import { MODELS } from '../../dist/engine/models/registry.js';
import { FIVE_YEARS, shareHistory } from '../support/inputs.mjs';
import { timeEngine } from '../support/processes.mjs';
import { timedRow } from '../support/report.mjs';

export async function* models() {
  const history = shareHistory(FIVE_YEARS);
  for (const { id } of MODELS) {
    const timing = await timeEngine('model', { id, history }, { least: 2 });
    yield {
      ...timedRow(`Fit and 22-day VaR: ${id}`, timing),
      target: `1 s: ${timing.firstMs < 1000 ? 'aim met' : 'MISSED'}`,
      note: `${Math.round(100 * timing.fitShare)}% in the fit${timing.converged ? '' : ', not converged'}`,
    };
  }
}
