import type { TabulatedLaw } from '../../numerics/distributions/tabulated.js';
import type { Random } from '../../numerics/random.js';
import { PATH, type WholePaths } from '../whole-path.js';
import { type GarchVariance, nextVariance } from './garch-variance.js';

const { variance: VARIANCE, realizedVariance: REALIZED_VARIANCE, scale: SCALE, return: RETURN } = PATH;

/** The whole paths of r_t = μ + √h_t z_t, with μ the `location`. */
export class GarchPaths implements WholePaths {
  constructor(
    readonly location: number,
    private readonly origin: GarchVariance,
    private readonly shocks: TabulatedLaw,
    private readonly days: number,
  ) {}

  draw(random: Random): void {
    const { location, origin, shocks, days } = this;
    let { next: variance, lastSquare } = origin;
    for (let day = 0; day < days; day++) {
      VARIANCE[day] = REALIZED_VARIANCE[day] = variance;
      SCALE[day] = Math.sqrt(variance);
      const error = SCALE[day] * shocks.quantile(random.uniformAt(day, 1));
      RETURN[day] = location + error;
      variance = nextVariance(origin.coefficients, error, lastSquare, variance);
      lastSquare = error * error;
    }
  }
}
