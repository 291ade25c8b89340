import type { Random } from '../../numerics/random.js';
import { type DayAhead, inPercent, type PredictiveDistributions, PERCENT } from '../model.js';
import type { CoupledDraw } from '../parts/returns/rank-coupling.js';
import { type VarianceProcess, withReturnEquation } from '../parts/returns/return-equation.js';
import { FLOOR_SHARE, meanRv, nightScale } from '../parts/fitting/window-scale.js';
import { fitMem } from './fit-mem.js';
import { SquaredGammaMixture } from './gamma-mixture.js';
import { type Mem, MemRecursion } from './recursion.js';
import { meanSquares } from './second-moments.js';

interface MixtureMem {
  mem: Mem;
  nightScale: number;
}

class MixtureMemProcess implements VarianceProcess {
  private readonly recursion: MemRecursion;

  constructor(
    private readonly parameters: MixtureMem,
    private readonly rv: Float64Array,
  ) {
    this.recursion = new MemRecursion(parameters.mem);
  }

  observe(row: number): number {
    return this.recursion.observe(Math.sqrt(this.rv[row]) * PERCENT);
  }

  expect(day: DayAhead): void {
    day.variance = this.parameters.nightScale * this.recursion.meanSquare;
    day.volatility = Math.sqrt(this.parameters.nightScale) * this.recursion.mean;
  }

  distributions(): PredictiveDistributions {
    return {
      realizedVariance: new SquaredGammaMixture(this.recursion.mixture(), this.parameters.nightScale),
    };
  }

  simulate(day: DayAhead, draw: CoupledDraw, random: Random): void {
    const volatility = this.recursion.draw(random.uniform(), draw.varianceRank);
    day.realizedVariance = this.parameters.nightScale * volatility * volatility;
  }

  copyFrom(origin: this): void {
    this.recursion.copyFrom(origin.recursion);
  }

  expectedVariances(days: number): Float64Array {
    const { mem, nightScale } = this.parameters;
    return meanSquares(mem, this.recursion, days).map((square) => nightScale * square);
  }
}

/** √RV is one of two gammas, each with its own recursion of the mean (Lanne 2006, section 3.1). */
export const mixtureMem = withReturnEquation<MixtureMem>({
  id: 'mixture-mem',
  summary:
    'Multiplicative error model of realized volatility with a mixture of two gammas, scaled to cover the night.',
  reference: 'Lanne (2006)',
  needs: ['rv'],
  minimumDays: 250,
  options: [],
  fit(window, estimator) {
    const volatilities = inPercent(window.days.rv.map(Math.sqrt));
    const mem = fitMem(estimator, 'mem', volatilities, Math.sqrt(FLOOR_SHARE * meanRv(window)));
    return { mem, nightScale: nightScale(window) };
  },
  start: (parameters, { days }) => new MixtureMemProcess(parameters, days.rv),
});
