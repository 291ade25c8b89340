import type { TabulatedLaw } from '../../numerics/distributions/tabulated.js';
import { quickExp } from '../../numerics/exponential.js';
import { LONGEST_WHOLE_PATH, PATH } from '../whole-path.js';
import type { CappedMean } from './capped-mean.js';
import { type GarchVariance, nextVariance } from './garch-variance.js';
import { type HarTerms, MONTH, WEEK } from './har-terms.js';
import type { VariancePaths } from './return-paths.js';

const { variance: VARIANCE, realizedVariance: REALIZED_VARIANCE, varianceRank: VARIANCE_RANK } = PATH;
const { logMean: LOG_MEAN, logSpread: LOG_SPREAD } = PATH;
/** The origin's last month, then the path. */
const LOGS = new Float64Array(MONTH + LONGEST_WHOLE_PATH);

/** The state of `LogErrors` at the origin, and their law. */
export interface ErrorOrigin {
  variance: GarchVariance;
  shocks: TabulatedLaw;
  cappedMean: CappedMean | undefined;
  logCap: number;
}

/** log RV_{t+1} = β₀ + β₁ day + β₂ week + β₃ month + √h z, and variances that are `scale` times RV and its mean. */
export class LogHarPaths implements VariancePaths {
  private readonly lastMonth: Float64Array;

  constructor(
    private readonly beta: readonly number[],
    private readonly terms: HarTerms,
    private readonly errors: ErrorOrigin,
    private readonly scale: number,
    private readonly days: number,
  ) {
    this.lastMonth = terms.values();
  }

  draw(): void {
    this.drawLogs();
    const { days, scale } = this;
    const { cappedMean } = this.errors;
    if (cappedMean) cappedMean.writePath(days, scale);
    else writeLogNormalMeans(days, scale);
  }

  private drawLogs(): void {
    const { beta, terms, days, scale } = this;
    const { variance: origin, shocks, logCap } = this.errors;
    const { coefficients } = origin;
    const constant = beta[0];
    const ofDay = beta[1];
    const ofWeek = beta[2] / WEEK;
    const ofMonth = beta[3] / MONTH;
    let { next: variance, lastSquare } = origin;
    let log = terms.day;
    let weekSum = WEEK * terms.week;
    let monthSum = MONTH * terms.month;
    LOGS.set(this.lastMonth);
    for (let day = 0; day < days; day++) {
      const logMean = (LOG_MEAN[day] = constant + ofDay * log + ofWeek * weekSum + ofMonth * monthSum);
      const spread = (LOG_SPREAD[day] = Math.sqrt(variance));
      log = logMean + spread * shocks.quantile(VARIANCE_RANK[day]);
      if (log > logCap) log = logCap;
      REALIZED_VARIANCE[day] = scale * quickExp(log);
      const error = log - logMean;
      variance = nextVariance(coefficients, error, lastSquare, variance);
      lastSquare = error * error;
      weekSum += log - LOGS[MONTH - WEEK + day];
      monthSum += log - LOGS[day];
      LOGS[MONTH + day] = log;
    }
  }
}

function writeLogNormalMeans(days: number, scale: number): void {
  for (let day = 0; day < days; day++)
    VARIANCE[day] = scale * quickExp(LOG_MEAN[day] + (LOG_SPREAD[day] * LOG_SPREAD[day]) / 2);
}
