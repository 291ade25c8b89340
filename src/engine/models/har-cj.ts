import { maximum, mean, sum } from '../numerics/statistics.js';
import type { DayTable } from '../realized/day.js';
import type { History } from '../realized/history.js';
import { count } from '../wording.js';
import type { Columns, Estimator } from './estimator.js';
import type { ModelOptions } from './fit.js';
import { inPercentSquared, PERCENT_SQUARED } from './model.js';
import { LEAST_JUMPS } from './parts/jumps/fit-hazard.js';
import { harColumns, HarTerms, MONTH, ones } from './parts/har/har-terms.js';
import { fitLevelRegression } from './parts/har/level-regression.js';
import { fitLogRegression } from './parts/har/log-regression.js';
import { withReturnEquation } from './parts/returns/return-equation.js';
import {
  largestInput,
  shareOf,
  SplitLevelProcess,
  type SplitLevels,
  SplitLogProcess,
  type SplitLogs,
  type SplitTerms,
} from './parts/har/split-har.js';
import { checkStationary } from './parts/fitting/stationarity.js';
import { FLOOR_SHARE, JUMP_UNIT_OPTION, meanRv, nightScale } from './parts/fitting/window-scale.js';

/** How a day's RV becomes the two values that the regression averages. */
interface Split {
  /** False in the nested form, where all of RV counts as continuous. */
  jumps: boolean;
  logs: boolean;
  meanRv: number;
  /** U of log(1 + J/U). */
  unit: number;
  /** With few jumps their effects are poorly known, so none counts as larger than the largest with a month on each side. */
  largestJump?: number;
}

type HarCj = { split: Split } & ({ levels: SplitLevels } | { logs: SplitLogs });

function jumpShare(split: Split, days: DayTable, row: number): number {
  return split.jumps ? Math.min(1, shareOf(days.jump[row], days.rv[row])) : 0;
}

function continuousTerm(split: Split, continuous: number): number {
  return split.logs ? Math.log(Math.max(continuous, FLOOR_SHARE * split.meanRv)) : continuous;
}

function jumpTerm(split: Split, jump: number): number {
  const size = Math.min(jump, split.largestJump ?? Infinity);
  return split.logs ? Math.log1p(size / split.unit) : size;
}

class ContinuousAndJumpTerms implements SplitTerms {
  private readonly continuous: HarTerms;
  private readonly jumps = new HarTerms(0);

  constructor(
    private readonly split: Split,
    private readonly beta: number[],
    private readonly days: DayTable,
  ) {
    this.continuous = new HarTerms(continuousTerm(split, split.meanRv));
  }

  fitted(): number {
    const { beta, continuous, jumps } = this;
    const smooth =
      beta[0] + beta[1] * continuous.day + beta[2] * continuous.week + beta[3] * continuous.month;
    return this.split.jumps
      ? smooth + beta[4] * jumps.day + beta[5] * jumps.week + beta[6] * jumps.month
      : smooth;
  }

  add(rv: number, row: number): void {
    const jump = rv * jumpShare(this.split, this.days, row);
    this.continuous.add(continuousTerm(this.split, rv - jump));
    this.jumps.add(jumpTerm(this.split, jump));
  }

  copyFrom(origin: this): void {
    this.continuous.copyFrom(origin.continuous);
    this.jumps.copyFrom(origin.jumps);
  }
}

function regressors(split: Split, days: DayTable): Columns {
  const rv = inPercentSquared(days.rv);
  const jump = rv.map((value, row) => value * jumpShare(split, days, row));
  const c = harColumns(rv.map((value, row) => continuousTerm(split, value - jump[row])));
  const j = harColumns(jump.map((value) => jumpTerm(split, value)));
  return {
    beta0: ones(c.day.length),
    betaCD: c.day,
    betaCW: c.week,
    betaCM: c.month,
    ...(split.jumps && { betaJD: j.day, betaJW: j.week, betaJM: j.month }),
  };
}

/**
 * The slope of the forecast in log RV, at the window's largest RV. Jumps grow with RV on a path, and log(1 + J/U) has
 * the slope J/(U + J), so their coefficients can keep a high variance from coming down.
 */
function logPersistence(split: Split, beta: number[], { days }: History): number {
  const largest = maximum(days.rv) * PERCENT_SQUARED;
  const slopes = days.rv.map((_, row) => {
    const jump = largest * jumpShare(split, days, row);
    return jump / (split.unit + jump);
  });
  return sum(beta.slice(1, 4)) + Math.max(0, sum(beta.slice(4))) * mean(slopes);
}

function fitHarCj(window: History, estimator: Estimator, options: ModelOptions): HarCj {
  const { days } = window;
  // The last day is a regressor of no outcome in the window.
  const found = days.jump.subarray(0, -1).filter((jump) => jump > 0).length;
  const few = found < LEAST_JUMPS;
  // The monthly effect of a jump near either end rests on a few days' errors, and a forecast would repeat those for weeks.
  const followed = days.jump.subarray(MONTH - 1, -MONTH).filter((jump) => jump > 0);
  const split = {
    jumps: !few || followed.length > 0,
    ...(few && followed.length > 0 && { largestJump: maximum(followed) * PERCENT_SQUARED }),
    logs: options.form === 'logs',
    meanRv: meanRv(window),
    unit: Number(options.unit ?? meanRv(window)),
  };
  if (!split.jumps) {
    const detail = `The window has no jump with a month of days on each side, from which to learn their effects, so this is the fit of ${split.logs ? 'log-har' : 'har'}.`;
    estimator.warn('simpler_form', detail);
  } else if (few) {
    const detail = `The effects of jumps rest on only ${count(found, 'jump')}, so a forecast in the month after one may be far off. Compare it with that of ${split.logs ? 'log-har' : 'har'}.`;
    estimator.warn('few_jumps', detail);
  }
  const columns = regressors(split, days);
  if (!split.logs) {
    const regression = fitLevelRegression(estimator, 'har-cj', columns, window);
    const beta = regression.coefficients;
    const share = split.jumps ? sum(days.jump) / sum(days.rv) : 0;
    checkStationary(estimator, 'har-cj', (1 - share) * sum(beta.slice(1, 4)) + share * sum(beta.slice(4)));
    return { split, levels: { regression, largestInput: largestInput(window) } };
  }
  const floor = FLOOR_SHARE * split.meanRv;
  const outcomes = inPercentSquared(days.rv.subarray(MONTH)).map((rv) => Math.log(Math.max(rv, floor)));
  const regression = { ...fitLogRegression(estimator, 'har-cj', columns, outcomes, 'normal'), cap: null };
  checkStationary(estimator, 'har-cj', logPersistence(split, regression.mean, window));
  return {
    split,
    logs: { regression, floor, largestInput: largestInput(window), nightScale: nightScale(window) },
  };
}

/**
 * log RV_{t+1} on the daily, weekly and monthly means of log C and of log(1 + J/U) (Liao 2012, section 2.4), or
 * RV_{t+1} on those of C and J (Andersen, Bollerslev and Diebold 2007).
 */
export const harCj = withReturnEquation<HarCj>({
  id: 'har-cj',
  summary: 'HAR regression of realized variance on its continuous part and its jumps separately.',
  reference: 'Andersen, Bollerslev and Diebold (2007); Liao (2012)',
  needs: ['rv', 'jump'],
  minimumDays: 250,
  options: [
    {
      name: 'form',
      type: 'string',
      summary: 'Regress logarithms, as Liao does, or the variances themselves.',
      default: 'logs',
      choices: ['logs', 'levels'],
    },
    JUMP_UNIT_OPTION,
  ],
  fit: fitHarCj,
  start(parameters, { days }) {
    const terms = (beta: number[]): SplitTerms => new ContinuousAndJumpTerms(parameters.split, beta, days);
    return 'logs' in parameters
      ? new SplitLogProcess(parameters.logs, terms(parameters.logs.regression.mean), days)
      : new SplitLevelProcess(parameters.levels, terms(parameters.levels.regression.coefficients), days);
  },
});
