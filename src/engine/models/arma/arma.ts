import { standardNormal } from '../../numerics/distributions/normal.js';
import { tabulate } from '../../numerics/distributions/tabulated.js';
import { logNormal } from '../../numerics/distributions/transformed.js';
import { type DayAhead, inPercentSquared, type PredictiveDistributions, PERCENT_SQUARED } from '../model.js';
import type { CoupledDraw } from '../parts/returns/rank-coupling.js';
import { type VarianceProcess, withReturnEquation } from '../parts/returns/return-equation.js';
import { checkMemory } from '../parts/fitting/stationarity.js';
import { FLOOR_SHARE, meanRv, nightScale } from '../parts/fitting/window-scale.js';
import { ArmaFilter } from './filter.js';
import { fitArma } from './fit-arma.js';
import type { Arma } from './likelihood.js';

interface LogArma {
  arma: Arma;
  floor: number;
  nightScale: number;
}

class ArmaProcess implements VarianceProcess {
  private readonly filter: ArmaFilter;
  private readonly shocks = tabulate(standardNormal);

  constructor(
    private readonly parameters: LogArma,
    private readonly rv: Float64Array,
  ) {
    this.filter = new ArmaFilter(parameters.arma);
  }

  observe(row: number): number {
    return this.filter.add(Math.log(Math.max(this.rv[row] * PERCENT_SQUARED, this.parameters.floor)));
  }

  expect(day: DayAhead): void {
    day.variance = this.parameters.nightScale * Math.exp(this.filter.mean + this.filter.variance / 2);
  }

  distributions(day: DayAhead): PredictiveDistributions {
    return { realizedVariance: logNormal(day.variance, this.filter.variance) };
  }

  simulate(day: DayAhead, draw: CoupledDraw): void {
    const { filter } = this;
    const log = filter.mean + Math.sqrt(filter.variance) * this.shocks.quantile(draw.varianceRank);
    filter.add(log);
    day.realizedVariance = this.parameters.nightScale * Math.exp(log);
  }

  copyFrom(origin: this): void {
    this.filter.copyFrom(origin.filter);
  }

  expectedVariances(days: number): Float64Array {
    const { means, variances } = this.filter.forecast(days);
    return means.map((mean, ahead) => this.parameters.nightScale * Math.exp(mean + variances[ahead] / 2));
  }
}

/** (1 − φ₁L − φ₂L²)(log RV_t − μ) = (1 + θ₁L) ε_t (Liao 2012, section 2.2). */
export const arma = withReturnEquation<LogArma>({
  id: 'arma',
  summary: 'ARMA(2,1) of the logarithm of realized variance, scaled to cover the night.',
  reference: 'Pong, Shackleton, Taylor and Xu (2004); Liao (2012)',
  needs: ['rv'],
  minimumDays: 250,
  options: [],
  fit(window, estimator) {
    const floor = FLOOR_SHARE * meanRv(window);
    const logs = inPercentSquared(window.days.rv).map((rv) => Math.log(Math.max(rv, floor)));
    const fitted = fitArma(estimator, 'arma', logs);
    // 1/(1 − the larger root), to first order.
    checkMemory(estimator, 'arma', (1 + fitted.phi2) / (1 - fitted.phi1 - fitted.phi2));
    return { arma: fitted, floor, nightScale: nightScale(window) };
  },
  start: (parameters, { days }) => new ArmaProcess(parameters, days.rv),
});
