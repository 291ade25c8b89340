import type { TabulatedLaw } from '../../numerics/distributions/tabulated.js';
import type { RandomAbreast } from '../../numerics/random.js';
import type { DayAbreast, PathsAbreast } from '../abreast.js';
import { CoupledDraws, type RankCoupling } from './rank-coupling.js';

/** `PathsAbreast` that stop at variance. */
export interface VariancesAbreast {
  restart(): void;
  advance(day: DayAbreast, varianceRanks: Float64Array): void;
}

interface ReturnSettings {
  equation: { mu: number; varianceRatio: number; shocks: TabulatedLaw } | undefined;
  coupling: RankCoupling;
  nightShare: number;
  /** By the coupling's row. */
  nights: Float64Array;
}

/** The paths of `withReturnEquation`, abreast. */
export class ReturnsAbreast implements PathsAbreast {
  private readonly draws: CoupledDraws;

  constructor(
    private readonly variances: VariancesAbreast,
    private readonly settings: ReturnSettings,
    paths: number,
  ) {
    this.draws = new CoupledDraws(paths);
  }

  restart(): void {
    this.variances.restart();
  }

  advance(day: DayAbreast, random: RandomAbreast): void {
    const { equation, coupling, nightShare } = this.settings;
    coupling.drawAbreast(random, this.draws, equation !== undefined);
    this.variances.advance(day, this.draws.varianceRanks);
    if (nightShare !== 0) this.addNights(day);
    if (equation)
      day.drawReturns(equation.mu, equation.varianceRatio, equation.shocks, this.draws.returnRanks);
  }

  private addNights({ variance, realizedVariance }: DayAbreast): void {
    const { nightShare, nights } = this.settings;
    const { rows } = this.draws;
    for (let path = 0; path < rows.length; path++) {
      realizedVariance[path] =
        (1 - nightShare) * realizedVariance[path] + nightShare * variance[path] * nights[rows[path]];
    }
  }
}
