import type { Warning } from '../../problem.js';
import { count } from '../../wording.js';
import type { BacktestRun } from '../collect.js';

function unknownOutcomes(values: Float64Array, code: string, field: string, scores: string): Warning[] {
  const unknown = values.filter(Number.isNaN).length;
  if (unknown === 0) return [];
  const detail = `The series has no ${field} for ${unknown} of ${count(values.length, 'outcome')}, on which ${scores} cannot be judged.`;
  return [{ code, detail }];
}

/** What a reader must know about the sample before trusting the scores. */
export function sampleWarnings({ source, settings, outcomes }: BacktestRun, missingDays: number): Warning[] {
  // A portfolio always has a profit, and never a realized variance.
  const warnings =
    source.kind === 'portfolio'
      ? []
      : [
          ...unknownOutcomes(outcomes[0].returns, 'returns_unknown', 'return', 'VaR and ES'),
          ...unknownOutcomes(
            outcomes[0].realized,
            'variances_unknown',
            'realized variance',
            'variance forecasts',
          ),
        ];
  if (settings.scheme === 'in-sample') {
    const detail =
      'The parameters were fitted on the very days that are scored, so the results flatter the models.';
    warnings.push({ code: 'in_sample', detail });
  }
  if (missingDays > 0) {
    const detail = `The range lacks ${count(missingDays, 'trading day')}. An outcome that spans one may cover more time than its forecast did.`;
    warnings.push({ code: 'missing_days', detail });
  }
  const unreached = outcomes.find(({ returns }) => returns.length === 0);
  if (unreached) {
    const detail = `No origin has ${count(unreached.horizon, 'final day')} after it, so that horizon and any longer one have no results.`;
    warnings.push({ code: 'horizon_without_outcomes', detail });
  }
  return warnings;
}
