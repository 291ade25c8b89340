import { logNormal } from '../numerics/distributions/transformed.js';
import { quickExp } from '../numerics/exponential.js';
import type { Lanes } from '../numerics/lanes/lanes.js';
import { mean, sum } from '../numerics/statistics.js';
import { type DayAhead, type PredictiveDistributions, PERCENT_SQUARED } from './model.js';
import { harColumns, HarTerms, MONTH, ones } from './parts/har/har-terms.js';
import { LogHarPaths } from './parts/har/log-har-paths.js';
import { fitLogRegression, LogErrors, type LogRegression } from './parts/har/log-regression.js';
import type { CoupledDraw } from './parts/returns/rank-coupling.js';
import { type VarianceProcess, withReturnEquation } from './parts/returns/return-equation.js';
import type { VarianceBlock } from './parts/returns/return-paths.js';
import { checkStationary } from './parts/fitting/stationarity.js';
import { FLOOR_SHARE, meanRv, nightScale } from './parts/fitting/window-scale.js';

interface LogHar {
  regression: LogRegression;
  floor: number;
  meanLog: number;
  nightScale: number;
}

function logRv(decimalRv: number, floor: number): number {
  return Math.log(Math.max(decimalRv * PERCENT_SQUARED, floor));
}

class LogHarProcess implements VarianceProcess {
  private readonly terms: HarTerms;
  private readonly errors: LogErrors;

  constructor(
    private readonly parameters: LogHar,
    private readonly rv: Float64Array,
  ) {
    this.terms = new HarTerms(parameters.meanLog);
    this.errors = new LogErrors(parameters.regression);
  }

  private logMean(): number {
    const { terms } = this;
    const beta = this.parameters.regression.mean;
    return beta[0] + beta[1] * terms.day + beta[2] * terms.week + beta[3] * terms.month;
  }

  observe(row: number): number {
    const log = logRv(this.rv[row], this.parameters.floor);
    const innovation = row < MONTH ? 0 : this.errors.observe(log - this.logMean());
    this.terms.add(log);
    return innovation;
  }

  expect(day: DayAhead): void {
    day.variance = this.parameters.nightScale * this.errors.expected(this.logMean());
  }

  distributions(day: DayAhead): PredictiveDistributions {
    const { cap, garch } = this.parameters.regression;
    return cap === null ? { realizedVariance: logNormal(day.variance, garch.omega) } : {};
  }

  simulate(day: DayAhead, draw: CoupledDraw): void {
    this.terms.add(this.errors.draw(this.logMean(), draw.varianceRank));
    day.realizedVariance = this.parameters.nightScale * quickExp(this.terms.day);
  }

  copyFrom(origin: this): void {
    this.terms.copyFrom(origin.terms);
    this.errors.copyFrom(origin.errors);
  }

  pathBlock(lanes: Lanes): VarianceBlock {
    const { regression, nightScale } = this.parameters;
    return new LogHarPaths(lanes, regression.mean, this.terms, this.errors.origin(), nightScale);
  }
}

/** log RV_{t+1} on the daily, weekly and monthly means of log RV (Liao 2012, section 2.3). */
export const logHar = withReturnEquation<LogHar>({
  id: 'log-har',
  summary: 'HAR regression of the logarithm of realized variance, scaled to cover the night.',
  reference: 'Corsi (2009); Liao (2012)',
  needs: ['rv'],
  minimumDays: 250,
  options: [
    {
      name: 'errors',
      type: 'string',
      summary: 'Normal errors by least squares, or GARCH(1,1) with t errors by maximum likelihood.',
      default: 'normal',
      choices: ['normal', 'garch-t'],
    },
  ],
  fit(window, estimator, options) {
    const floor = FLOOR_SHARE * meanRv(window);
    const logs = window.days.rv.map((rv) => logRv(rv, floor));
    const { day, week, month } = harColumns(logs);
    const columns = { beta0: ones(day.length), betaD: day, betaW: week, betaM: month };
    const form = options.errors === 'garch-t' ? 'garch11' : 'normal';
    const regression = fitLogRegression(estimator, 'log-har', columns, logs.subarray(MONTH), form);
    if (form === 'normal') regression.cap = null;
    checkStationary(estimator, 'log-har', sum(regression.mean.slice(1)));
    return { regression, floor, meanLog: mean(logs), nightScale: nightScale(window) };
  },
  start: (parameters, { days }) => new LogHarProcess(parameters, days.rv),
});
