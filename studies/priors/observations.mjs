import { fitAuto } from '../../dist/engine/models/auto/fit.js';
import { collectShocks } from '../../dist/engine/models/auto/return-distribution.js';
import { RETURN_TERMS } from '../../dist/engine/models/auto/return-terms.js';
import { collectSample } from '../../dist/engine/models/auto/sample.js';
import { TERMS, weigh } from '../../dist/engine/models/auto/terms.js';
import { logVarianceForecasts } from '../../dist/engine/models/auto/variance-equation.js';
import { Estimator } from '../../dist/engine/models/estimator.js';
import { SkewedT } from '../../dist/engine/numerics/distributions/skewed-t.js';
import { sliceDays } from '../../dist/engine/realized/day.js';

const FIRST_DAY = 300;
const MOST_DAYS = 3000;
const WINDOW = 1260;
const REFIT_EVERY = 150;

/**
 * An instrument's latest days as the pooled regressions need them, each with what a fit on earlier days knew.
 * `variance` and `returns` have an element for each day, and `shapes` one for each fit.
 */
export function observe({ history, source }, priors) {
  const { days, calendar } = history;
  const slice = (start, end) => ({ ...history, days: sliceDays(days, start, Math.min(end, days.length)) });
  const observed = { variance: [], returns: [], shapes: [] };
  for (let end = Math.max(FIRST_DAY, days.length - MOST_DAYS); end < days.length; end += REFIT_EVERY) {
    const start = Math.max(0, end - WINDOW);
    const fit = fitAuto(slice(start, end), new Estimator({ inference: false }), priors);
    const sample = collectSample(slice(start, end + REFIT_EVERY), fit.scale);
    // A gap in the data looks like a holiday afterwards, but no forecast could have known of it.
    const counts = (t) => {
      const row = start + sample.rows[t];
      return row >= end && days.date[row] === calendar.nextTradingDay(days.date[row - 1]);
    };
    for (let t = 0; t < sample.length; t++) {
      if (!counts(t)) continue;
      const terms = Array.from(sample.terms.subarray(t * TERMS.length, (t + 1) * TERMS.length));
      observed.variance.push({ terms, ratio: sample.outcomes[t] * Math.exp(-sample.logMonth[t]) });
    }

    const { weights, degreesOfFreedom, skew } = fit.returns;
    const shock = new SkewedT(degreesOfFreedom, skew);
    const tails = [shock, new SkewedT(degreesOfFreedom, -skew)].map(lowerTail);
    observed.shapes.push({ tailWeight: 1 / degreesOfFreedom, skew });
    const departure = weights[0] - priors.return.constant[source];
    const forecasts = logVarianceForecasts(sample, fit.variance);
    const shocks = collectShocks(sample, forecasts);
    shocks.days.forEach((t, at) => {
      if (!counts(t)) return;
      const terms = Array.from(
        shocks.terms.subarray(at * RETURN_TERMS.length, (at + 1) * RETURN_TERMS.length),
      );
      const [value, logVariance, logRatio] = [sample.returns[t], forecasts.whole[t], weigh(weights, terms)];
      observed.returns.push({ value, terms, logVariance, logRatio, departure, tails, fit: end });
    });
  }
  return observed;
}

/** A unit shock's VaR at 99%, and its VaR and ES at 97.5%. */
function lowerTail(shock) {
  const quantile = shock.quantile(0.025);
  return {
    var99: -shock.quantile(0.01),
    var975: -quantile,
    es975: -shock.lowerPartialMean(quantile) / 0.025,
  };
}
