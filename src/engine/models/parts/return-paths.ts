import type { TabulatedLaw } from '../../numerics/distributions/tabulated.js';
import type { Random } from '../../numerics/random.js';
import { drawReturns, PATH, type WholePaths } from '../whole-path.js';
import type { RankCoupling } from './rank-coupling.js';

const { variance: VARIANCE, realizedVariance: REALIZED_VARIANCE, row: ROW } = PATH;

/** `WholePaths` that stop at variance. */
export interface VariancePaths {
  /** Fills the variances of `PATH` from its `varianceRank`. */
  draw(): void;
}

interface ReturnSettings {
  equation: { mu: number; varianceRatio: number; shocks: TabulatedLaw } | undefined;
  coupling: RankCoupling;
  nightShare: number;
  /** By the coupling's row. */
  nights: Float64Array;
}

/** The whole paths of `withReturnEquation`. */
export class ReturnPaths implements WholePaths {
  readonly location: number;
  private readonly varianceRatios: Float64Array;

  constructor(
    private readonly variances: VariancePaths,
    private readonly settings: ReturnSettings,
    private readonly days: number,
  ) {
    this.location = settings.equation?.mu ?? NaN;
    this.varianceRatios = new Float64Array(days).fill(settings.equation?.varianceRatio ?? NaN);
  }

  draw(random: Random): void {
    const { equation, coupling, nightShare, nights } = this.settings;
    coupling.drawPath(random, this.days, equation !== undefined);
    this.variances.draw();
    if (nightShare !== 0) addNights(this.days, nightShare, nights);
    if (equation) drawReturns(equation.mu, this.varianceRatios, equation.shocks);
  }
}

function addNights(days: number, share: number, nights: Float64Array): void {
  for (let day = 0; day < days; day++)
    REALIZED_VARIANCE[day] = (1 - share) * REALIZED_VARIANCE[day] + share * VARIANCE[day] * nights[ROW[day]];
}
