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
    const law = request.target === 'return' ? prediction.returnLaw(request.drift) : prediction.varianceLaw();
    return {
      horizon: prediction.horizon,
      mean: law.mean,
      standardDeviation: Math.sqrt(law.variance),
      quantiles: request.quantiles.map((probability) => ({ probability, value: law.quantile(probability) })),
      grid: law.variance > 0 ? grid(law, request) : null,
    };
  });
}

/** Even steps for a return. A variance is so skewed that even steps would miss its peak, so it gets even ratios. */
function grid(law: Density, { target, points }: DensityRequest): DensityResult['grid'] {
  const [low, high] = [law.quantile(GRID_TAIL), law.quantile(1 - GRID_TAIL)];
  const x = Array.from({ length: points }, (_, i) => {
    const share = points > 1 ? i / (points - 1) : 0.5;
    return target === 'variance' && low > 0 ? low * (high / low) ** share : low + share * (high - low);
  });
  return { x, pdf: x.map((value) => law.pdf(value)), cdf: x.map((value) => law.cdf(value)) };
}
