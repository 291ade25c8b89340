import { berkowitz } from '../../../src/engine/evaluation/statistics/berkowitz.js';
import {
  conditionalCoverage,
  independence,
  kupiec,
} from '../../../src/engine/evaluation/statistics/coverage.js';
import { dieboldMariano } from '../../../src/engine/evaluation/statistics/diebold-mariano.js';
import { longRunVariance } from '../../../src/engine/evaluation/statistics/long-run-variance.js';
import { qlike } from '../../../src/engine/evaluation/statistics/losses.js';
import { mincerZarnowitz } from '../../../src/engine/evaluation/statistics/mincer-zarnowitz.js';
import { modelConfidenceSet } from '../../../src/engine/evaluation/statistics/model-confidence-set.js';
import { pitHistogram, pitUniformity } from '../../../src/engine/evaluation/statistics/pit.js';
import {
  bootstrapLongRunVariance,
  StationaryBootstrap,
} from '../../../src/engine/evaluation/statistics/stationary-bootstrap.js';
import { superiorPredictiveAbility } from '../../../src/engine/evaluation/statistics/superior-predictive-ability.js';
import { trafficLight } from '../../../src/engine/evaluation/statistics/traffic-light.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';

const { cases, data } = reference('evaluation');
const each = (pattern) => test.each<any>(cases.filter(({ name }) => pattern.test(name)));

each(/^kupiec/)('$name', (known) => {
  const { n, hits, alpha } = known.input;
  const { statistic, pValue } = kupiec(new Uint8Array(n).fill(1, 0, hits), alpha);
  expectCase(known, { lr: statistic, p: pValue });
});

each(/^christoffersen/)('$name', (known) => {
  const { hits } = data[known.input.data];
  const [alone, joint] = [independence(hits), conditionalCoverage(hits, known.input.alpha)];
  expectCase(known, { lrInd: alone.statistic, pInd: alone.pValue, lrCc: joint.statistic, pCc: joint.pValue });
});

each(/^basel/)('$name', (known) => {
  const lights = known.expected.cdf.map((_, k) => trafficLight(k, known.input.n, known.input.alpha));
  expectCase(known, {
    firstYellow: lights[0].amberFrom,
    firstRed: lights[0].redFrom,
    cdf: lights.map((light) => light.cumulativeProbability),
    zone: lights.map((light) => light.zone.replace('amber', 'yellow')),
  });
});

each(/^diebold-mariano/)('$name', (known) => {
  const { loss, h, kernel } = known.input;
  const { actual, good, noisy, goodQlike, noisyQlike } = data.forecasts;
  const differences = actual.map((outcome, t) =>
    loss === 'qlike' ? goodQlike[t] - noisyQlike[t] : (outcome - good[t]) ** 2 - (outcome - noisy[t]) ** 2,
  );
  const variance = longRunVariance(differences, h - 1, kernel === 'acf' ? 'flat' : 'bartlett');
  const { statistic, pValue } = dieboldMariano(differences, h, variance);
  expectCase(known, { statistic, p: pValue });
});

test('QLIKE', () => {
  const { actual, good, goodQlike } = data.forecasts;
  const losses = actual.map((outcome, t) => qlike(good[t], outcome));
  expectNear(losses, goodQlike, { rel: 1e-6, abs: 1e-8 });
});

each(/^mincer-zarnowitz/)('$name', (known) => {
  const { forecasts } = data;
  const { column, lag } = known.input;
  const fit = mincerZarnowitz(Float64Array.from(forecasts.actual), [forecasts[column]], lag)!;
  expectCase(known, {
    intercept: fit.intercept.value,
    seIntercept: fit.intercept.standardError,
    slope: fit.slopes[0].value,
    seSlope: fit.slopes[0].standardError,
    rSquared: fit.rSquared,
    wald: fit.tests[0].statistic,
    p: fit.tests[0].pValue,
  });
});

each(/^pit-chi-square/)('$name', (known) => {
  const pits = data.pit[known.input.column];
  const { statistic, pValue } = pitUniformity(pits)!;
  expectCase(known, { counts: pitHistogram(pits), statistic, p: pValue });
});

each(/^berkowitz.*conditional/)('$name', (known) => {
  const { statistic, pValue } = berkowitz(data.pit[known.input.column])!;
  expectCase(known, { lr: statistic, p: pValue });
});

describe('bootstrap tests', () => {
  const names = Object.keys(data.losses);
  const losses = names.map((name) => Float64Array.from(data.losses[name]));
  const resampled = new StationaryBootstrap(losses[0].length, 10, 10_000, new Random(1)).resample(losses);
  const benchmark = names.indexOf('benchmark');

  each(/^spa\/studentised/)('$name', (known) => {
    const { statistic, pValue } = superiorPredictiveAbility(resampled, benchmark);
    const variances = losses.map((rival, at) => {
      const gains = losses[benchmark].map((loss, t) => loss - rival[t]);
      return [names[at], bootstrapLongRunVariance(gains, 10)];
    });
    expectCase(known, { statistic, longRunVariance: Object.fromEntries(variances) });
    expectNear(pValue, known.expected.p.consistent, { abs: 0.01 });
  });

  each(/^model-confidence-set\/R/)('$name', (known) => {
    const pValues = modelConfidenceSet(resampled);
    expectCase(known, {
      p: Object.fromEntries(names.map((name, at) => [name, pValues[at]])),
      included: names.filter((_, at) => pValues[at] > known.input.size),
    });
  });
});
