import { sum } from '../numerics/statistics.js';
import { type DayAhead, inPercentSquared, type PredictiveDistributions, PERCENT_SQUARED } from './model.js';
import { harColumns, HarTerms, ones } from './parts/har/har-terms.js';
import { fitLevelRegression, LevelErrors, type LevelRegression } from './parts/har/level-regression.js';
import type { CoupledDraw } from './parts/returns/rank-coupling.js';
import { type VarianceProcess, withReturnEquation } from './parts/returns/return-equation.js';
import { checkStationary } from './parts/fitting/stationarity.js';

class HarProcess implements VarianceProcess {
  private readonly terms: HarTerms;
  private readonly errors: LevelErrors;

  constructor(
    private readonly regression: LevelRegression,
    private readonly rv: Float64Array,
  ) {
    this.terms = new HarTerms(regression.meanRv);
    this.errors = new LevelErrors(regression);
  }

  private fitted(terms: HarTerms): number {
    const beta = this.regression.coefficients;
    return beta[0] + beta[1] * terms.day + beta[2] * terms.week + beta[3] * terms.month;
  }

  observe(row: number): number {
    const rv = this.rv[row] * PERCENT_SQUARED;
    const ratio = rv / this.errors.floored(this.fitted(this.terms));
    this.terms.add(rv);
    return ratio;
  }

  expect(day: DayAhead): void {
    this.errors.expect(day, this.fitted(this.terms));
  }

  distributions(day: DayAhead): PredictiveDistributions {
    return this.errors.distributions(day);
  }

  simulate(day: DayAhead, draw: CoupledDraw): void {
    this.terms.add(this.errors.draw(day, draw.varianceRank));
  }

  copyFrom(origin: this): void {
    this.terms.copyFrom(origin.terms);
  }

  /** The model is linear, so each forecast stands in for its outcome. */
  expectedVariances(days: number): Float64Array {
    const terms = new HarTerms(0);
    terms.copyFrom(this.terms);
    return Float64Array.from({ length: days }, () => {
      terms.add(this.errors.floored(this.fitted(terms)));
      return this.regression.nightScale * terms.day;
    });
  }
}

/** RV_{t+1} = β₀ + β_D RV_t + β_W RV_{t−5,t} + β_M RV_{t−22,t} + ε (Corsi 2009). */
export const har = withReturnEquation<LevelRegression>({
  id: 'har',
  summary:
    'Regression of realized variance on its daily, weekly and monthly means, scaled to cover the night.',
  reference: 'Corsi (2009)',
  needs: ['rv'],
  minimumDays: 250,
  options: [],
  fit(window, estimator) {
    const { day, week, month } = harColumns(inPercentSquared(window.days.rv));
    const columns = { beta0: ones(day.length), betaD: day, betaW: week, betaM: month };
    const regression = fitLevelRegression(estimator, 'har', columns, window);
    checkStationary(estimator, 'har', sum(regression.coefficients.slice(1)));
    return regression;
  },
  start: (regression, { days }) => new HarProcess(regression, days.rv),
});
