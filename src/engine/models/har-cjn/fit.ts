import { mean, sum } from '../../numerics/statistics.js';
import type { History } from '../../realized/history.js';
import { count } from '../../wording.js';
import type { Columns, Estimator } from '../estimator.js';
import type { ModelOptions } from '../fit.js';
import { inPercentSquared } from '../model.js';
import { fitHazard, LEAST_JUMPS } from '../parts/jumps/fit-hazard.js';
import { MONTH, ones } from '../parts/har/har-terms.js';
import { fitLogRegression, type LogErrorForm, type LogRegression } from '../parts/har/log-regression.js';
import { checkStationary } from '../parts/fitting/stationarity.js';
import { FLOOR_SHARE, meanRv } from '../parts/fitting/window-scale.js';
import {
  announcementTerms,
  CalendarEffects,
  type CalendarTerm,
  weekdayTerms,
} from '../parts/jumps/calendar-terms.js';
import { fitNight, type NightParameters } from './night.js';
import { CONTINUOUS_TERMS, Regressors, type RegressorSettings, SIZE_TERMS } from './regressors.js';

export interface HarCjn extends RegressorSettings {
  continuous: LogRegression;
  calendarTerms: CalendarTerm[];
  /** Null when the window has no jump. */
  size: LogRegression | null;
  night: NightParameters | null;
}

/** Fewer jumps than this cannot carry the nine regressors of Liao's form. */
const LEAST_JUMPS_FOR_PAST_JUMPS = 2 * LEAST_JUMPS;

export function fitHarCjn(window: History, estimator: Estimator, options: ModelOptions): HarCjn {
  const continuous = inPercentSquared(window.days.continuous);
  const jumps = inPercentSquared(window.days.jump);
  const floor = FLOOR_SHARE * meanRv(window);
  const logOf = (variation: number): number => Math.log(Math.max(variation, floor));
  const sizes = jumps.filter((jump) => jump > 0);

  const covariates = [
    ...(options.weekdays ? [weekdayTerms(window)] : []),
    ...(options.announcements ? [announcementTerms(window, estimator)] : []),
  ];
  const calendarTerms = covariates.flatMap(({ terms }) => terms);
  const hazard = fitHazard(
    estimator,
    'hazard',
    jumps.map((jump) => Number(jump > 0)),
    options.hazard === 'days-since-jump' ? 'daily' : calendarTerms.length > 0 ? 'augmented' : 'plain',
    Object.fromEntries(covariates.flatMap(({ columns }) => Object.entries(columns))),
  );
  const settings: RegressorSettings = {
    unit: options.unit === undefined ? meanRv(window) : Number(options.unit),
    floor,
    meanContinuous: Math.max(mean(continuous), floor),
    meanSize: sizes.length > 0 ? Math.max(mean(sizes), floor) : floor,
    hazard,
  };

  const fittedSizes = jumps.subarray(MONTH).filter((jump) => jump > 0);
  const ofContinuous = CONTINUOUS_TERMS.map(() => new Float64Array(jumps.length - MONTH));
  const ofSize = SIZE_TERMS.map(() => new Float64Array(fittedSizes.length));
  const regressors = new Regressors(settings);
  const calendar = new CalendarEffects(calendarTerms, hazard.effects, window);
  for (let row = 0, jumpsSeen = 0; row < jumps.length; row++) {
    if (row >= MONTH) {
      writeRow(ofContinuous, row - MONTH, regressors.ofContinuous);
      if (jumps[row] > 0) writeRow(ofSize, jumpsSeen++, regressors.ofSize);
    }
    regressors.add(continuous[row], jumps[row], calendar.on(window.days.date[row]).effect);
  }

  const homoskedastic = options.errors === 'homoskedastic';
  const enoughJumps = fittedSizes.length >= LEAST_JUMPS;
  const harC = fitLogRegression(
    estimator,
    'continuous',
    named(CONTINUOUS_TERMS, ofContinuous, enoughJumps ? CONTINUOUS_TERMS.length : 4),
    continuous.subarray(MONTH).map(logOf),
    homoskedastic ? 'normal' : (options.errors as LogErrorForm),
  );
  checkStationary(estimator, 'continuous', sum(harC.mean.slice(1, 4)));

  let size: LogRegression | null = null;
  if (enoughJumps) {
    const columns = named(SIZE_TERMS, ofSize, sizeTermCount(estimator, options, fittedSizes.length));
    size = fitLogRegression(
      estimator,
      'jumpSize',
      columns,
      fittedSizes.map(logOf),
      homoskedastic ? 'normal' : 'garch11',
    );
  } else if (sizes.length > 0) {
    const detail = `The window has ${count(fittedSizes.length, 'jump')} after its first month, and a model of their effects needs ${LEAST_JUMPS}. Sizes are taken as independent, and jumps do not move the continuous part.`;
    estimator.warn('simpler_form', detail);
    size = fitLogRegression(estimator, 'jumpSize', { beta0: ones(sizes.length) }, sizes.map(logOf), 'normal');
  }
  const night = fitNight(window, estimator, options.night === 'unrestricted');
  return { ...settings, continuous: harC, calendarTerms, size, night };
}

function sizeTermCount(estimator: Estimator, options: ModelOptions, jumps: number): number {
  if (options.jumpSizes !== 'past-jumps') return 4;
  if (jumps >= LEAST_JUMPS_FOR_PAST_JUMPS) return SIZE_TERMS.length;
  const detail = `Past sizes and durations need ${LEAST_JUMPS_FOR_PAST_JUMPS} jumps and the window has ${jumps}, so sizes depend on the continuous part alone.`;
  estimator.warn('simpler_form', detail);
  return 4;
}

function writeRow(columns: readonly Float64Array[], row: number, values: Float64Array): void {
  for (let j = 0; j < columns.length; j++) columns[j][row] = values[j];
}

/** The first `used` columns, by name. */
function named(names: readonly string[], columns: readonly Float64Array[], used: number): Columns {
  return Object.fromEntries(names.slice(0, used).map((name, j) => [name, columns[j]]));
}
