import { autocorrelations, mean, variance } from '../../numerics/statistics.js';
import { estimate, type Estimator } from '../estimator.js';
import { maximizeOrSimplify } from '../parts/fitting/nested-form.js';
import { ArmaFilter } from './filter.js';
import { type Arma, ArmaLikelihood } from './likelihood.js';

/** Logarithms with less variance than this differ by rounding errors. */
const LEAST_VARIANCE = 1e-12;

/** Exact maximum likelihood of an ARMA(2,1), on any series. */
export function fitArma(estimator: Estimator, name: string, series: Float64Array): Arma {
  const [mu, spread] = [mean(series), variance(series)];
  if (spread < LEAST_VARIANCE) {
    estimator.warn('simpler_form', `The part "${name}" is the same on every day, so it has a constant mean.`);
    return recordAutoregression(estimator, name, series, {
      phi1: 0,
      phi2: 0,
      theta1: 0,
      mu,
      sigma2: LEAST_VARIANCE,
    });
  }
  const [rho] = autocorrelations(series, 1);
  const sigma2 = spread * (1 - rho * rho);
  // Roots that nearly cancel give several peaks. Each start adds a slow component to a fast one.
  const starts = [
    [1.15, -0.18, -0.7, mu, sigma2],
    [0.99 + 0.8 * rho, -0.99 * 0.8 * rho, -0.93, mu, sigma2],
  ];
  const estimation = maximizeOrSimplify(estimator, name, new ArmaLikelihood(series), starts, 'an AR(1)');
  if (!estimation)
    return recordAutoregression(estimator, name, series, { phi1: rho, phi2: 0, theta1: 0, mu, sigma2 });

  const [phi1, phi2, theta1, level, errorVariance] = estimation.values;
  const arma = { phi1, phi2, theta1, mu: level, sigma2: errorVariance };
  estimator.diagnose(estimation.part, () => innovations(arma, series));
  return arma;
}

function innovations(arma: Arma, series: Float64Array): Float64Array {
  const filter = new ArmaFilter(arma);
  return series.map((value) => filter.add(value));
}

function recordAutoregression(estimator: Estimator, name: string, series: Float64Array, arma: Arma): Arma {
  const estimates = (['phi1', 'mu', 'sigma2'] as const).map((key) => estimate(key, arma[key]));
  estimator.record(name, estimates, series.length);
  return arma;
}
