import { standardNormal } from '../../numerics/distributions/normal.js';
import type { PathPart } from '../../numerics/distributions/path-mixture.js';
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
import { JumpDistribution, mixtureOf, type NormalPart } from './jump-distribution.js';
import { type BivariateEquations, meanLogMeasure, type ShockMixture } from './likelihood.js';

export type Measure = 'rv' | 'medRv' | 'staggeredMedRv';

export interface Bivariate {
  equations: BivariateEquations;
  measure: Measure;
  floor: number;
  meanLog: number;
  /** k. */
  coverage: number;
  jumps: JumpPart | null;
  /** α of the intraday jump test, where it is not the usual one. */
  jumpSignificance?: number;
}

export function logMeasure(decimalVariance: number, floor: number): number {
  return Math.log(Math.max(decimalVariance * PERCENT_SQUARED, floor));
}

/** A day's measure, in decimals. A daily row, or a day of under five returns, has no staggered MedRV. */
export function measureOf(days: DayTable, measure: Measure, row: number): number {
  const value = days[measure][row];
  return measure === 'staggeredMedRv' && Number.isNaN(value) ? days.medRv[row] : value;
}

/** The normal parts of mean + volatility · ε. */
function returnParts(mixture: ShockMixture | null, mean: number, volatility: number): NormalPart[] {
  if (!mixture) return [{ weight: 1, mean, deviation: volatility }];
  const { alpha, mu1, sigma1, mu2, sigma2 } = mixture;
  return [
    { weight: alpha, mean: mean + volatility * mu1, deviation: volatility * sigma1 },
    { weight: 1 - alpha, mean: mean + volatility * mu2, deviation: volatility * sigma2 },
  ];
}

/** The integral over the last day's jump takes at least this many sizes, shared out among the paths. */
const JUMP_NODES = 4096;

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
    const shocks = mixtureOf(returnParts(equations.mixture, 0, 1));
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
    const jump = jumps
      ? (this.pastJumps ??= dailyJumps(this.history, this.parameters.jumpSignificance))[row]
      : 0;
    const shock = row < MONTH ? 0 : (this.days.return[row] * PERCENT - jump - equations.mu) / this.volatility;
    this.moveOn(logMeasure(measureOf(this.days, measure, row), floor), shock, jump);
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
    const { jumpDistribution } = this;
    const parts = returnParts(mixture, mu, this.volatility);
    if (jumps && jumpDistribution)
      return {
        return: mixtureOf(parts.flatMap((part) => jumpDistribution.addedTo(part, jumps.probability))),
      };
    const realizedVariance = logNormal(day.variance, eta * eta);
    return mixture ? { realizedVariance, return: mixtureOf(parts) } : { realizedVariance };
  }

  /**
   * Only σ is simulated, and the last day's density given σ is integrated (Chorro, Ielpo and Sévi 2017, 29). Each
   * component of ε is a part. So is a jump, whose size takes evenly spaced quantiles, dealt out to the paths in turn.
   */
  lastDayParts(locations: Float64Array, volatilities: Float64Array): PathPart[] {
    const { equations, jumps } = this.parameters;
    const { jumpDistribution } = this;
    const smooth = returnParts(equations.mixture, 0, 1).map(({ weight, mean, deviation }) => ({
      weight,
      locations: locations.map((location, path) => location + mean * volatilities[path]),
      scales: volatilities.map((volatility) => deviation * volatility),
    }));
    if (!jumps || !jumpDistribution) return smooth;
    const paths = locations.length;
    const rounds = Math.ceil(JUMP_NODES / paths);
    const sizes = Float64Array.from({ length: rounds * paths }, (_, node) =>
      jumpDistribution.quantile((node + 0.5) / (rounds * paths)),
    );
    return smooth.flatMap((part) => [
      { ...part, weight: part.weight * (1 - jumps.probability) },
      ...Array.from({ length: rounds }, (_, round) => ({
        weight: (part.weight * jumps.probability) / rounds,
        locations: part.locations.map((location, path) => location + sizes[round * paths + path]),
        scales: part.scales,
      })),
    ]);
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
    day.location = equations.mu;
    day.scale = volatility;
    day.return = equations.mu + volatility * (centre + spread * z) + jump;
    day.realizedVariance = coverage * Math.exp(log) + jump * jump;
    this.moveOn(log, centre + spread * z, jump);
  }

  copyFrom(origin: this): void {
    this.terms.copyFrom(origin.terms);
    this.logMean = origin.logMean;
    this.volatility = origin.volatility;
  }
}
