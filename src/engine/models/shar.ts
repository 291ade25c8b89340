import type { DayTable } from '../realized/day.js';
import { inPercentSquared } from './model.js';
import { harColumns, HarTerms, MONTH, ones } from './parts/har/har-terms.js';
import { fitLevelRegression, type LevelRegression } from './parts/har/level-regression.js';
import { withReturnEquation } from './parts/returns/return-equation.js';
import {
  largestInput,
  shareOf,
  SplitLevelProcess,
  type SplitLevels,
  type SplitTerms,
} from './parts/har/split-har.js';
import { checkStationary } from './parts/fitting/stationarity.js';

class SemivarianceTerms implements SplitTerms {
  private readonly terms: HarTerms;
  /** The last day's coefficient, given the shares of its two semivariances. */
  private weight: number;

  constructor(
    private readonly regression: LevelRegression,
    private readonly days: DayTable,
  ) {
    this.terms = new HarTerms(regression.meanRv);
    this.weight = (regression.coefficients[1] + regression.coefficients[2]) / 2;
  }

  fitted(): number {
    const { terms } = this;
    const beta = this.regression.coefficients;
    return beta[0] + this.weight * terms.day + beta[3] * terms.week + beta[4] * terms.month;
  }

  add(rv: number, row: number): void {
    const { days } = this;
    const beta = this.regression.coefficients;
    this.weight = shareOf(beta[1] * days.rsPositive[row] + beta[2] * days.rsNegative[row], days.rv[row]);
    this.terms.add(rv);
  }

  copyFrom(origin: this): void {
    this.terms.copyFrom(origin.terms);
    this.weight = origin.weight;
  }
}

/** RV_{t+1} = β₀ + β_D⁺ RS⁺_t + β_D⁻ RS⁻_t + β_W RV_{t−5,t} + β_M RV_{t−22,t} + ε (Patton and Sheppard 2015). */
export const shar = withReturnEquation<SplitLevels>({
  id: 'shar',
  summary: "HAR in which the last day's rises and falls have separate effects.",
  reference: 'Patton and Sheppard (2015)',
  needs: ['rv', 'rsPositive', 'rsNegative'],
  minimumDays: 250,
  options: [],
  fit(window, estimator) {
    const { rv, rsPositive, rsNegative } = window.days;
    const { week, month } = harColumns(inPercentSquared(rv));
    const columns = {
      beta0: ones(week.length),
      betaDPositive: inPercentSquared(rsPositive.subarray(MONTH - 1, -1)),
      betaDNegative: inPercentSquared(rsNegative.subarray(MONTH - 1, -1)),
      betaW: week,
      betaM: month,
    };
    const regression = fitLevelRegression(estimator, 'shar', columns, window);
    const [, positive, negative, weekly, monthly] = regression.coefficients;
    checkStationary(estimator, 'shar', (positive + negative) / 2 + weekly + monthly);
    return { regression, largestInput: largestInput(window) };
  },
  start: (parameters, { days }) =>
    new SplitLevelProcess(parameters, new SemivarianceTerms(parameters.regression, days), days),
});
