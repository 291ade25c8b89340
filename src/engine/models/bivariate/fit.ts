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
import { type Bivariate, logMeasure, type Measure, measureOf } from './process.js';
import type { SizeFamily } from './size-likelihood.js';

/** The paper staggers MedRV against microstructure noise, as a series does its bipower variation unless told otherwise. */
function medRvOf({ options }: History): Measure {
  return options.bipower === 'staggered' ? 'staggeredMedRv' : 'medRv';
}

function valuesOf({ days }: History, measure: Measure): Float64Array {
  return days.rv.map((_, row) => measureOf(days, measure, row));
}

function countZeros(values: Float64Array): number {
  return values.filter((value) => value === 0).length;
}

/** What a window says about a measure before anything is fitted. */
function readMeasure(
  window: History,
  measure: Measure,
): { logMeasures: Float64Array; total: number; scale: Pick<Bivariate, 'measure' | 'floor' | 'meanLog'> } {
  const floor = FLOOR_SHARE * meanRv(window);
  const values = valuesOf(window, measure);
  const idle = countZeros(values);
  if (idle > values.length / 2) {
    const message = advise`The ${measure === 'rv' ? 'rv' : 'medRv'} is 0 on ${idle} of the window's ${count(values.length, 'day')}, as prices seldom move twice in a row. Use a longer ${optionName('samplingMinutes')}, or the model har-rv-mn.`;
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

export function fitMixture(window: History, estimator: Estimator, measure: 'rv' | 'medRv'): Bivariate {
  const fit = fitWithoutJumps(
    window,
    estimator,
    measure === 'rv' ? measure : medRvOf(window),
    fitWithMixedShocks,
  );
  if (fit) return fit;
  const detail =
    'The estimate with a mixture did not converge, so this is the fit of har-rv-g, whose normal returns have thin tails.';
  estimator.warn('simpler_form', detail);
  return fitGaussian(window, estimator);
}

/** Without a part for the jumps, the mixture gives the returns their fat tails. */
function fitWithoutJumpPart(window: History, estimator: Estimator, reason: string): Bivariate {
  const hasMedRv = countZeros(valuesOf(window, medRvOf(window))) <= window.days.length / 2;
  estimator.warn(
    'simpler_form',
    `${reason}, so this is the fit of ${hasMedRv ? 'har-medrv-mn' : 'har-rv-mn'}.`,
  );
  return fitMixture(window, estimator, hasMedRv ? 'medRv' : 'rv');
}

export interface JumpForm {
  sizes: SizeFamily;
  feedback: boolean;
  /** Whether ε is a mixture of two normals. The paper's jump models have a single normal. */
  mixture: boolean;
  jumpSignificance: number | undefined;
}

/** In two steps: the jumps, and then the rest given them. Only the night is left for k: it is 1 + Σnight²/ΣMedRV. */
export function fitWithJumps(
  window: History,
  estimator: Estimator,
  { sizes, feedback, mixture, jumpSignificance }: JumpForm,
): Bivariate {
  const daily = dailyJumps(window, jumpSignificance);
  const found = daily.length - countZeros(daily);
  if (found < LEAST_JUMPS) {
    const reason = `The window has ${count(found, 'day')} with an intraday jump, and a distribution of their sizes needs ${LEAST_JUMPS}`;
    return fitWithoutJumpPart(window, estimator, reason);
  }
  const { logMeasures, total, scale } = readMeasure(window, medRvOf(window));
  const coverage = 1 + (sum(realizedVariance(window)) - sum(window.days.rv)) / total;
  const returns = inPercent(window.days.return).map((value, row) => value - daily[row]);
  const sample = { returns, logMeasures, coverage, jumps: feedback ? daily : undefined };
  const fit = ifConverged(estimator, () => ({
    ...scale,
    coverage,
    jumpSignificance,
    jumps: fitJumps(estimator, daily, sizes),
    equations: (mixture ? fitWithMixedShocks : fitWithNormalShocks)(estimator, sample),
  }));
  return fit ?? fitWithoutJumpPart(window, estimator, 'The estimate with jumps did not converge');
}
