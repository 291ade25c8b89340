import { Matrix, solve } from 'ml-matrix';
import { damp } from '../../dist/engine/models/auto/ewma.js';
import { RETURN_TERMS } from '../../dist/engine/models/auto/return-terms.js';
import { TERMS } from '../../dist/engine/models/auto/terms.js';
import { ORDINARY_RATIO, OUTLIER_RATIO } from '../../dist/engine/models/auto/variance-equation.js';
import { mean } from '../../dist/engine/numerics/statistics.js';

/** Pulls each weight toward 0, which settles those of terms that are absent or nearly repeat others. */
const RIDGE = 1e-4;
/** The shares of a long and a short position in the loss. */
const SIDES = [0.75, 0.25];
/** The 99% quantile loss of a good forecast, in units of its scale. */
const USUAL_QUANTILE_LOSS = 0.035;
/** Daily changes of the log scale count by their square below about this size, and by their size above it. */
const SMALL_CHANGE = 0.03;

function dot(first, second) {
  let total = 0;
  for (let j = 0; j < first.length; j++) total += first[j] * second[j];
  return total;
}

/** Adds weight · x x′ to a square matrix, which is an array of rows. */
function addSquare(matrix, x, weight) {
  for (let i = 0; i < x.length; i++) for (let j = 0; j < x.length; j++) matrix[i][j] += weight * x[i] * x[j];
}

const ridge = (size) => Matrix.eye(size, size, RIDGE).to2DArray();
const newtonStep = (curvature, gradient) => solve(curvature, Matrix.columnVector(gradient)).to1DArray();
const meanTerms = (days) => days[0].terms.map((_, j) => mean(days.map(({ terms }) => terms[j])));
const byName = (terms, weights) => Object.fromEntries(terms.map(({ name }, j) => [name, weights[j]]));

/**
 * The damped gamma regression of `auto`'s variance, with weights that all instruments share and a constant for each.
 * Every instrument counts equally. It is solved by Fisher scoring.
 */
export function poolVariance(instruments) {
  const series = instruments.map(({ variance: days }) => ({ days, centre: meanTerms(days), constant: 0 }));
  const curvature = ridge(TERMS.length);
  for (const { days, centre } of series) {
    const share = 1 / days.length / series.length;
    for (const { terms } of days) {
      const centred = terms.map((term, j) => term - centre[j]);
      addSquare(curvature, centred, share);
    }
  }
  const weights = TERMS.map(() => 0);
  for (let round = 0; round < 12; round++) {
    const gradient = weights.map((weight) => -RIDGE * weight);
    for (const each of series) {
      const { days, centre } = each;
      const level = each.constant - dot(weights, centre);
      each.ratios = days.map(({ terms, ratio }) => ratio * Math.exp(-level - dot(weights, terms)));
      const damped = each.ratios.map((ratio) => damp(ratio, ORDINARY_RATIO));
      const usual = mean(damped);
      each.constant += Math.log(usual);
      days.forEach(({ terms }, t) => {
        const score = (damped[t] / usual - 1) / days.length / series.length;
        for (let j = 0; j < terms.length; j++) gradient[j] += score * (terms[j] - centre[j]);
      });
    }
    newtonStep(curvature, gradient).forEach((step, j) => (weights[j] += step));
  }
  return {
    constant: mean(series.map(({ constant, centre }) => constant - dot(weights, centre))),
    uplift: mean(
      series.map(({ ratios }) => Math.log(mean(ratios.map((ratio) => damp(ratio, OUTLIER_RATIO))))),
    ),
    ...byName(TERMS, weights),
  };
}

/** The slope in the log scale of FZ0 at 97.5% plus the quantile loss at 99%, which is taken over `usualLoss`. */
function tailLossSlope({ value, tails }, scale, usualLoss) {
  let slope = 0;
  for (let side = 0; side < 2; side++) {
    const { var99, var975, es975 } = tails[side];
    const loss = (side === 0 ? -value : value) / scale;
    const ofFz0 = 1 - (loss > var975 ? loss / (0.025 * es975) : 0);
    const ofQuantile = ((0.01 - Number(loss > var99)) * var99 * scale) / usualLoss;
    slope += SIDES[side] * (ofFz0 + ofQuantile);
  }
  return slope;
}

/**
 * The weights of the return's scale that minimise its tail losses, plus `steadiness` times its mean daily change in
 * logs. Each day keeps the tail shape and the constant's departure from its prior that its own instrument's fit gave it.
 * The constant and the shape then get the means of those fits, since a series estimates them by likelihood.
 */
export function poolReturns(instruments, steadiness) {
  const size = RETURN_TERMS.length;
  const curvature = ridge(size);
  const overAll = (valueOf) => mean(instruments.map(({ returns }) => mean(returns.map(valueOf))));
  const series = instruments.map(({ returns: days }) => {
    const share = 1 / days.length / instruments.length;
    days.forEach(({ terms }, t) => {
      addSquare(curvature, terms, 2 * share);
      const changes = terms.map((term, j) => term - days[Math.max(0, t - 1)].terms[j]);
      addSquare(curvature, changes, (steadiness * share) / SMALL_CHANGE / 4);
    });
    const usualScale = mean(days.map(({ logVariance, logRatio }) => Math.exp((logVariance + logRatio) / 2)));
    return { days, share, usualLoss: USUAL_QUANTILE_LOSS * usualScale };
  });

  const weights = RETURN_TERMS.map(() => 0);
  for (let round = 0; round < 60; round++) {
    const gradient = weights.map((weight) => RIDGE * weight);
    for (const { days, share, usualLoss } of series) {
      let previous;
      days.forEach((day, t) => {
        const logScale = (day.logVariance + day.departure + dot(weights, day.terms)) / 2;
        const slope = tailLossSlope(day, Math.exp(logScale), usualLoss);
        const before = days[t - 1]?.fit === day.fit ? days[t - 1] : undefined;
        const change = before ? logScale - previous : 0;
        const ofChange = (steadiness * change) / Math.sqrt(change * change + SMALL_CHANGE ** 2);
        const earlier = (before ?? day).terms;
        for (let j = 0; j < size; j++) {
          gradient[j] += (share * (slope * day.terms[j] + ofChange * (day.terms[j] - earlier[j]))) / 2;
        }
        previous = logScale;
      });
    }
    newtonStep(curvature, gradient).forEach((step, j) => (weights[j] -= step));
  }
  weights[0] += overAll(({ terms, logRatio }) => logRatio - dot(weights, terms));
  const shape = (name) => mean(instruments.map(({ shapes }) => mean(shapes.map((each) => each[name]))));
  return { ...byName(RETURN_TERMS, weights), tailWeight: shape('tailWeight'), skew: shape('skew') };
}
