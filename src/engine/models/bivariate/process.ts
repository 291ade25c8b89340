import { NormalMixture } from '../../numerics/distributions/normal-mixture.js';
import { standardNormal } from '../../numerics/distributions/normal.js';
import { logNormal } from '../../numerics/distributions/transformed.js';
import type { Random } from '../../numerics/random.js';
import type { Day, DayTable } from '../../realized/day.js';
import type { History } from '../../realized/history.js';
import {
  type DayAhead,
  type PredictiveDistributions,
  PERCENT,
  PERCENT_SQUARED,
  type Process,
} from '../model.js';
import { HarTerms, MONTH } from '../parts/har/har-terms.js';
import { dailyJumps, type JumpPart } from './fit-jumps.js';
import { JumpDistribution } from './jump-distribution.js';
import { type BivariateEquations, meanLogMeasure, type ShockMixture } from './likelihood.js';

export type Measure = 'rv' | 'medRv';

export interface Bivariate {
  equations: BivariateEquations;
  measure: Measure;
  floor: number;
  meanLog: number;
  /** k. */
  coverage: number;
  jumps: JumpPart | null;
}

export function logMeasure(decimalVariance: number, floor: number): number {
  return Math.log(Math.max(decimalVariance * PERCENT_SQUARED, floor));
}

/** The distribution of mean + volatility · ε. */
function mixedReturn(
  { alpha, mu1, sigma1, mu2, sigma2 }: ShockMixture,
  mean: number,
  volatility: number,
): NormalMixture {
  return new NormalMixture(
    [alpha, 1 - alpha],
    [mean + volatility * mu1, mean + volatility * mu2],
    [volatility * sigma1, volatility * sigma2],
  );
}

/** On paths, each day's jump and mixture component are drawn, which leaves a normal shock to average over. */
export class BivariateProcess implements Process {
  readonly shock = standardNormal;
  readonly writeMeasures: Process['writeMeasures'];
  private readonly days: DayTable;
  private readonly terms: HarTerms;
  private readonly jumpDistribution: JumpDistribution | undefined;
  private readonly shockMean: number;
  private readonly shockVariance: number;
  /** A process that only walks paths never reads them. */
  private pastJumps: Float64Array | undefined;
  /** m and σ of the next day. */
  private logMean = 0;
  private volatility = 0;

  constructor(
    private readonly parameters: Bivariate,
    private readonly history: History,
  ) {
    const { equations, meanLog, jumps } = parameters;
    this.days = history.days;
    this.terms = new HarTerms(meanLog);
    this.jumpDistribution = jumps ? new JumpDistribution(jumps.sizes) : undefined;
    const shocks = equations.mixture ? mixedReturn(equations.mixture, 0, 1) : standardNormal;
    this.shockMean = shocks.mean;
    this.shockVariance = shocks.variance;
    this.moveOn(meanLog, 0, 0);
    // Jumps are read from intraday returns, which a path does not have.
    if (!jumps) this.writeMeasures = (day: Day) => (day.medRv = Math.exp(this.terms.day) / PERCENT_SQUARED);
  }

  private moveOn(log: number, shock: number, jump: number): void {
    const { terms } = this;
    const { equations, coverage, jumps } = this.parameters;
    terms.add(log);
    // The effect of a jump is exponential in its size, so it is not followed beyond the sizes that it was fitted on.
    const size = Math.min(Math.abs(jump), jumps ? jumps.largest : 0);
    this.logMean = meanLogMeasure(equations, terms.day, terms.week, terms.month, shock, size);
    this.volatility = Math.sqrt(coverage * Math.exp(this.logMean + equations.eta ** 2 / 2));
  }

  observe(row: number): void {
    const { equations, measure, floor, jumps } = this.parameters;
    const jump = jumps ? (this.pastJumps ??= dailyJumps(this.history))[row] : 0;
    const shock = row < MONTH ? 0 : (this.days.return[row] * PERCENT - jump - equations.mu) / this.volatility;
    this.moveOn(logMeasure(this.days[measure][row], floor), shock, jump);
  }

  expect(day: DayAhead): void {
    const { volatility, jumpDistribution } = this;
    const { equations, coverage, jumps } = this.parameters;
    day.variance = volatility * volatility;
    day.expectedReturn = equations.mu + volatility * this.shockMean;
    let returnVariance = day.variance * this.shockVariance;
    if (jumps && jumpDistribution) {
      const meanJump = jumps.probability * jumpDistribution.mean;
      day.jumpProbability = jumps.probability;
      day.continuous = day.variance / coverage;
      day.overnight = day.variance - day.continuous;
      day.jump = jumps.probability * jumpDistribution.meanSquare;
      day.variance += day.jump;
      day.expectedReturn += meanJump;
      returnVariance += day.jump - meanJump * meanJump;
    }
    day.location = day.expectedReturn;
    day.scale = Math.sqrt(returnVariance);
  }

  distributions(day: DayAhead): PredictiveDistributions {
    const { equations, jumps } = this.parameters;
    const { mu, eta, mixture } = equations;
    if (jumps && this.jumpDistribution)
      return { return: this.jumpDistribution.addedTo(mu, this.volatility, jumps.probability) };
    const realizedVariance = logNormal(day.variance, eta * eta);
    return mixture
      ? { realizedVariance, return: mixedReturn(mixture, mu, this.volatility) }
      : { realizedVariance };
  }

  simulate(day: DayAhead, random: Random): void {
    const { volatility, jumpDistribution } = this;
    const { equations, coverage, jumps } = this.parameters;
    const { mixture } = equations;
    const z = Number.isNaN(day.shockRank) ? random.normal() : standardNormal.quantile(day.shockRank);
    const log = this.logMean + equations.eta * random.normal();
    let centre = 0;
    let spread = 1;
    if (mixture) {
      const rare = random.uniform() < mixture.alpha;
      centre = rare ? mixture.mu1 : mixture.mu2;
      spread = rare ? mixture.sigma1 : mixture.sigma2;
    }
    const jump =
      jumps && jumpDistribution && random.uniform() < jumps.probability ? jumpDistribution.draw(random) : 0;

    day.jumped = jump !== 0;
    day.location = equations.mu + volatility * centre + jump;
    day.scale = volatility * spread;
    day.return = day.location + day.scale * z;
    day.realizedVariance = coverage * Math.exp(log) + jump * jump;
    this.moveOn(log, centre + spread * z, jump);
  }

  copyFrom(origin: this): void {
    this.terms.copyFrom(origin.terms);
    this.logMean = origin.logMean;
    this.volatility = origin.volatility;
  }
}
