import { maximum, mean } from '../numerics/statistics.js';
import type { Warning } from '../problem.js';
import type { DayTable } from '../realized/day.js';
import { inPercentSquared, PERCENT_SQUARED } from './model.js';
import { harColumns, HarTerms, MONTH, ones } from './parts/har/har-terms.js';
import { fitLevelRegression } from './parts/har/level-regression.js';
import { withReturnEquation } from './parts/returns/return-equation.js';
import {
  largestInput,
  shareOf,
  SplitLevelProcess,
  type SplitLevels,
  type SplitTerms,
} from './parts/har/split-har.js';
import { checkStationary } from './parts/fitting/stationarity.js';

interface Harq extends SplitLevels {
  /** The root of the window's mean RQ. */
  centre: number;
  /** The window's largest √RQ. */
  largestRoot: number;
}

const DAY_IGNORED: Warning = {
  code: 'last_day_ignored',
  detail:
    "The last day's quarticity is so large that harq gives that day's own variance no weight, so risk may be " +
    'understated. Compare with log-har.',
};

/** β₁ + β₁Q (√RQ − centre). The line is not followed beyond the window's quarticities, nor below 0. */
function dailyWeight({ regression, centre, largestRoot }: Harq, rootQuarticity: number): number {
  const beta = regression.coefficients;
  return Math.max(0, beta[1] + beta[4] * (Math.min(rootQuarticity, largestRoot) - centre));
}

class QuarticityTerms implements SplitTerms {
  private readonly terms: HarTerms;
  private weight: number;

  constructor(
    private readonly parameters: Harq,
    private readonly days: DayTable,
  ) {
    this.terms = new HarTerms(parameters.regression.meanRv);
    this.weight = dailyWeight(parameters, parameters.centre);
  }

  get warning(): Warning | undefined {
    return this.weight === 0 && this.terms.day > 2 * this.terms.month ? DAY_IGNORED : undefined;
  }

  fitted(): number {
    const { terms } = this;
    const beta = this.parameters.regression.coefficients;
    return beta[0] + this.weight * terms.day + beta[2] * terms.week + beta[3] * terms.month;
  }

  add(rv: number, row: number): void {
    const rootPerRv = shareOf(Math.sqrt(this.days.rq[row]), this.days.rv[row]);
    this.weight = dailyWeight(this.parameters, rootPerRv * rv);
    this.terms.add(rv);
  }

  copyFrom(origin: this): void {
    this.terms.copyFrom(origin.terms);
    this.weight = origin.weight;
  }
}

/**
 * RV_{t+1} = β₀ + (β₁ + β₁Q (√RQ_t − √mean RQ)) RV_t + β₂ RV_{t−5,t} + β₃ RV_{t−22,t} + ε (Bollerslev, Patton and
 * Quaedvlieg 2016).
 */
export const harq = withReturnEquation<Harq>({
  id: 'harq',
  summary: 'HAR that trusts the last day less when its quarticity shows that it was measured badly.',
  reference: 'Bollerslev, Patton and Quaedvlieg (2016)',
  needs: ['rv', 'rq'],
  minimumDays: 250,
  options: [],
  fit(window, estimator) {
    const roots = window.days.rq.map((rq) => Math.sqrt(rq) * PERCENT_SQUARED);
    const centre = Math.sqrt(mean(window.days.rq)) * PERCENT_SQUARED;
    const { day, week, month } = harColumns(inPercentSquared(window.days.rv));
    const beta1Q = day.map((rv, t) => rv * (roots[MONTH - 1 + t] - centre));
    const columns = { beta0: ones(day.length), beta1: day, beta2: week, beta3: month, beta1Q };
    const regression = fitLevelRegression(estimator, 'harq', columns, window);
    const parameters = {
      regression,
      centre,
      largestRoot: maximum(roots),
      largestInput: largestInput(window),
    };
    // Whether a high variance comes down again depends on the weight that its days get.
    const beta = regression.coefficients;
    checkStationary(estimator, 'harq', dailyWeight(parameters, Infinity) + beta[2] + beta[3]);
    return parameters;
  },
  start: (parameters, { days }) =>
    new SplitLevelProcess(parameters, new QuarticityTerms(parameters, days), days),
});
