import type { Fit } from '../models/fit.js';
import type { Density } from '../numerics/distributions/distribution.js';
import type { History } from '../realized/history.js';
import type { DensityRequest, DensityResult, Forecast } from './contract.js';
import { forecastLatest } from './latest.js';

/** The probability that a grid leaves out at each end. */
const GRID_TAIL = 0.0005;

export function forecastDensity(
  fit: Fit,
  history: History,
  request: DensityRequest,
): Forecast<DensityResult> {
  return forecastLatest(fit, history, request, (prediction) => {
    const distribution =
      request.target === 'return'
        ? prediction.returnDistribution(request.drift)
        : prediction.varianceDistribution();
    return { horizon: prediction.horizon, ...describeDensity(distribution, request) };
  });
}

type Description = Pick<DensityRequest, 'target' | 'quantiles' | 'points'>;

export function describeDensity(distribution: Density, request: Description): Omit<DensityResult, 'horizon'> {
  const { mean, variance } = distribution;
  return {
    mean,
    standardDeviation: Math.sqrt(variance),
    quantiles: request.quantiles.map((probability) => ({
      probability,
      value: distribution.quantile(probability),
    })),
    grid: variance > 0 ? grid(distribution, request) : null,
  };
}

/** Even steps for a return. A variance is so skewed that even steps would miss its peak, so it gets even ratios. */
function grid(distribution: Density, { target, points }: Description): DensityResult['grid'] {
  const [low, high] = [distribution.quantile(GRID_TAIL), distribution.quantile(1 - GRID_TAIL)];
  const x = Array.from({ length: points }, (_, i) => {
    const share = points > 1 ? i / (points - 1) : 0.5;
    return target === 'variance' && low > 0 ? low * (high / low) ** share : low + share * (high - low);
  });
  return {
    x,
    pdf: x.map((value) => distribution.pdf(value)),
    cdf: x.map((value) => distribution.cdf(value)),
  };
}
