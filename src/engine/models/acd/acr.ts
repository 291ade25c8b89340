import { type DayAhead, inPercentSquared, type PredictiveDistributions, PERCENT_SQUARED } from '../model.js';
import type { CoupledDraw } from '../parts/returns/rank-coupling.js';
import { type VarianceProcess, withReturnEquation } from '../parts/returns/return-equation.js';
import { FLOOR_SHARE, meanRv, nightScale } from '../parts/fitting/window-scale.js';
import type { AcdErrors } from './error-distributions.js';
import { errorsOption, fitAcd } from './fit-acd.js';
import { type Acd, AcdRecursion } from './recursion.js';

interface Acr {
  acd: Acd;
  nightScale: number;
}

class AcrProcess implements VarianceProcess {
  private readonly recursion: AcdRecursion;
  private readonly nightScale: number;

  constructor(
    parameters: Acr,
    private readonly rv: Float64Array,
  ) {
    this.recursion = new AcdRecursion(parameters.acd);
    this.nightScale = parameters.nightScale;
  }

  observe(row: number): number {
    return this.recursion.observe(this.rv[row] * PERCENT_SQUARED);
  }

  expect(day: DayAhead): void {
    day.variance = this.nightScale * this.recursion.mean;
  }

  distributions(): PredictiveDistributions {
    return { realizedVariance: this.recursion.distribution(this.nightScale) };
  }

  simulate(day: DayAhead, draw: CoupledDraw): void {
    day.realizedVariance = this.nightScale * this.recursion.draw(draw.varianceRank);
  }

  copyFrom(origin: this): void {
    this.recursion.copyFrom(origin.recursion);
  }

  expectedVariances(days: number): Float64Array {
    return this.recursion.means(days).map((mean) => this.nightScale * mean);
  }
}

/** RV_t = σ_t ε_t, with σ_t = δ + α RV_{t−1} + β σ_{t−1}: the benchmark of `accacj`. */
export const acr = withReturnEquation<Acr>({
  id: 'acr',
  summary: 'Autoregressive conditional duration model of realized variance, scaled to cover the night.',
  reference: 'Engle and Russell (1998)',
  needs: ['rv'],
  minimumDays: 250,
  options: [errorsOption('errors', 'realized variance')],
  fit(window, estimator, options) {
    const rv = inPercentSquared(window.days.rv);
    const acd = fitAcd(estimator, 'acr', rv, options.errors as AcdErrors, FLOOR_SHARE * meanRv(window));
    return { acd, nightScale: nightScale(window) };
  },
  start: (parameters, { days }) => new AcrProcess(parameters, days.rv),
});
