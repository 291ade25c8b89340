import { mean, sum } from '../../numerics/statistics.js';
import { Problem } from '../../problem.js';
import { type History, realizedVariance } from '../../realized/history.js';
import { advise, optionName } from '../../remedy.js';
import { count } from '../../wording.js';
import type { Estimator } from '../estimator.js';
import { inPercent, PERCENT_SQUARED } from '../model.js';
import { ifConverged, refuseUnconverged } from '../parts/fitting/convergence.js';
import { LEAST_JUMPS } from '../parts/jumps/fit-hazard.js';
import { FLOOR_SHARE, meanRv } from '../parts/fitting/window-scale.js';
import { fitWithMixedShocks, fitWithNormalShocks } from './fit-equations.js';
import { dailyJumps, fitJumps } from './fit-jumps.js';
import { type Bivariate, logMeasure, type Measure } from './process.js';
import type { SizeFamily } from './size-likelihood.js';

/** What a window says about a measure before anything is fitted. */
function readMeasure(
  window: History,
  measure: Measure,
): { logMeasures: Float64Array; total: number; scale: Pick<Bivariate, 'measure' | 'floor' | 'meanLog'> } {
  const floor = FLOOR_SHARE * meanRv(window);
  const values = window.days[measure];
  const idle = values.filter((value) => value === 0).length;
  if (idle > values.length / 2) {
    const message = advise`The ${measure} is 0 on ${idle} of the window's ${count(values.length, 'day')}, as prices seldom move twice in a row. Use a longer ${optionName('samplingMinutes')}, or the model har-rv-mn.`;
    throw new Problem('unprocessable', 'no_variation', message);
  }
  const logMeasures = values.map((value) => logMeasure(value, floor));
  const total = sum(logMeasures.map(Math.exp)) / PERCENT_SQUARED;
  return { logMeasures, total, scale: { measure, floor, meanLog: mean(logMeasures) } };
}

/** The measure stands for all of the variance, so k = Σ(RV + night²)/ΣRM. */
function fitWithoutJumps(
  window: History,
  estimator: Estimator,
  measure: Measure,
  fitEquations: typeof fitWithNormalShocks,
): Bivariate | undefined {
  const { logMeasures, total, scale } = readMeasure(window, measure);
  const coverage = sum(realizedVariance(window)) / total;
  const sample = { returns: inPercent(window.days.return), logMeasures, coverage };
  const equations = ifConverged(estimator, () => fitEquations(estimator, sample));
  return equations && { ...scale, equations, coverage, jumps: null };
}

/** The form that all the others nest. */
export function fitGaussian(window: History, estimator: Estimator): Bivariate {
  return (
    fitWithoutJumps(window, estimator, 'rv', fitWithNormalShocks) ?? refuseUnconverged('the bivariate model')
  );
}

function fitNested(window: History, estimator: Estimator, reason: string): Bivariate {
  estimator.warn(
    'simpler_form',
    `${reason}, so this is the fit of har-rv-g, whose normal returns have thin tails.`,
  );
  return fitGaussian(window, estimator);
}

export function fitMixture(window: History, estimator: Estimator, measure: Measure): Bivariate {
  return (
    fitWithoutJumps(window, estimator, measure, fitWithMixedShocks) ??
    fitNested(window, estimator, 'The estimate with a mixture did not converge')
  );
}

/** In two steps: the jumps, and then the rest given them. Only the night is left for k: it is 1 + Σnight²/ΣMedRV. */
export function fitWithJumps(
  window: History,
  estimator: Estimator,
  family: SizeFamily,
  feedback: boolean,
): Bivariate {
  const daily = dailyJumps(window);
  const found = daily.filter((jump) => jump !== 0).length;
  if (found < LEAST_JUMPS) {
    const reason = `The window has ${count(found, 'day')} with an intraday jump, and a distribution of their sizes needs ${LEAST_JUMPS}`;
    return fitNested(window, estimator, reason);
  }
  const { logMeasures, total, scale } = readMeasure(window, 'medRv');
  const coverage = 1 + (sum(realizedVariance(window)) - sum(window.days.rv)) / total;
  const returns = inPercent(window.days.return).map((value, row) => value - daily[row]);
  const fit = ifConverged(estimator, () => ({
    ...scale,
    coverage,
    jumps: fitJumps(estimator, daily, family),
    equations: fitWithNormalShocks(estimator, {
      returns,
      logMeasures,
      coverage,
      jumps: feedback ? daily : undefined,
    }),
  }));
  return fit ?? fitNested(window, estimator, 'The estimate with jumps did not converge');
}
