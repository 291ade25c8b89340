import { Gamma } from '../../numerics/distributions/gamma.js';
import type { Random } from '../../numerics/random.js';
import type { Day, DayTable } from '../../realized/day.js';
import { RegimeFilter } from '../markov/filter.js';
import { type DayAhead, inPercent, type PredictiveDistributions, PERCENT } from '../model.js';
import type { CoupledDraw } from '../parts/returns/rank-coupling.js';
import { type VarianceProcess, withReturnEquation } from '../parts/returns/return-equation.js';
import { FLOOR_SHARE, meanRv, nightScale } from '../parts/fitting/window-scale.js';
import { fitMem } from './fit-mem.js';
import { SquaredGammaMixture } from './gamma-mixture.js';
import { fitJumpRegimes, type JumpRegimes } from './jump-regimes.js';
import { JumpSizeDistribution } from './jump-size-distribution.js';
import { type Mem, MemRecursion } from './recursion.js';
import { MomentsAhead } from './second-moments.js';

interface MixtureMemJump {
  mem: Mem;
  jumps: JumpRegimes;
  nightScale: number;
}

/** √RV − √C in percent (Lanne 2006, 7), which is exactly 0 on a day without a jump. */
function jumpVolatility({ continuous, jump }: DayTable, row: number): number {
  return PERCENT * (Math.sqrt(continuous[row] + jump[row]) - Math.sqrt(continuous[row]));
}

class MixtureMemJumpProcess implements VarianceProcess {
  private readonly recursion: MemRecursion;
  private readonly filter: RegimeFilter | undefined;
  /** The last simulated v and j. */
  private readonly drawn = { continuous: 0, jump: 0 };
  /** From the last observed day, and the days that a path has gone since. */
  private moments: MomentsAhead | undefined;
  private ahead = 0;

  constructor(
    private readonly parameters: MixtureMemJump,
    private readonly days: DayTable,
  ) {
    const { mem, jumps } = parameters;
    this.recursion = new MemRecursion(mem);
    this.filter = jumps.switching ? new RegimeFilter(jumps.switching) : undefined;
  }

  /** That the next day is in the regime and has a jump. */
  private chanceOfJumpIn(regime: number): number {
    const second = this.filter ? this.filter.second : 0;
    return (regime === 0 ? 1 - second : second) * this.parameters.jumps.regimes[regime].probability;
  }

  private currentMoments(): MomentsAhead {
    return (this.moments ??= new MomentsAhead(this.parameters.mem, this.recursion));
  }

  observe(row: number): number {
    this.moments = undefined;
    this.ahead = 0;
    this.filter?.observe(jumpVolatility(this.days, row));
    return this.recursion.observe(Math.sqrt(this.days.continuous[row]) * PERCENT);
  }

  expect(day: DayAhead): void {
    this.writeMeans(day, this.recursion.mean, this.recursion.meanSquare);
  }

  /** RV = (v + j)², so E RV = E v² + (2 E v E j + E j²). */
  private writeMeans(day: DayAhead, volatility: number, meanSquare: number): void {
    const { regimes } = this.parameters.jumps;
    day.jumpProbability = day.jump = 0;
    let meanJump = 0;
    for (let regime = 0; regime < regimes.length; regime++) {
      const { mean, shape } = regimes[regime];
      const chance = this.chanceOfJumpIn(regime);
      day.jumpProbability += chance;
      meanJump += chance * mean;
      day.jump += chance * mean * (2 * volatility + mean * (1 + 1 / shape));
    }
    day.volatility = Math.sqrt(this.parameters.nightScale) * (volatility + meanJump);
    day.continuous = meanSquare;
    day.overnight = (this.parameters.nightScale - 1) * (day.continuous + day.jump);
    day.variance = day.continuous + day.jump + day.overnight;
  }

  distributions(day: DayAhead): PredictiveDistributions {
    const volatilities = this.recursion.mixture();
    const jumps = this.parameters.jumps.regimes.flatMap(({ probability, mean, shape }, regime) =>
      probability > 0
        ? [
            {
              weight: this.chanceOfJumpIn(regime) / day.jumpProbability,
              distribution: new Gamma(shape, mean / shape),
            },
          ]
        : [],
    );
    return {
      continuous: new SquaredGammaMixture(volatilities),
      jumpSize: jumps.length > 0 ? new JumpSizeDistribution(volatilities, jumps) : undefined,
    };
  }

  simulate(day: DayAhead, draw: CoupledDraw, random: Random): void {
    // The mean of v² rests on paths too rare to be drawn, and is known exactly.
    const moments = this.currentMoments();
    this.writeMeans(day, moments.mean(this.ahead), moments.meanSquare(this.ahead));
    this.ahead++;
    const { drawn } = this;
    drawn.continuous = this.recursion.draw(random.uniform(), draw.varianceRank);
    const regime = this.filter && random.uniform() < this.filter.second ? 1 : 0;
    this.filter?.enter(regime);
    const { probability, mean, shape } = this.parameters.jumps.regimes[regime];
    day.jumped = random.uniform() < probability;
    drawn.jump = day.jumped ? (mean / shape) * random.gamma(shape) : 0;
    day.realizedContinuous = drawn.continuous ** 2;
    day.realizedJump = drawn.jump * (2 * drawn.continuous + drawn.jump);
    day.realizedVariance = this.parameters.nightScale * (drawn.continuous + drawn.jump) ** 2;
  }

  writeMeasures(day: Day): void {
    const { continuous, jump } = this.drawn;
    day.continuous = (continuous / PERCENT) ** 2;
    day.rv = ((continuous + jump) / PERCENT) ** 2;
    day.jump = day.rv - day.continuous;
  }

  copyFrom(origin: this): void {
    this.recursion.copyFrom(origin.recursion);
    this.moments = origin.currentMoments();
    this.ahead = origin.ahead;
    if (this.filter && origin.filter) this.filter.second = origin.filter.second;
  }
}

/** √RV as a mixture-MEM of √C plus a Markov switching jump (Lanne 2006, 6 and 7, and section 3). */
export const mixtureMemJump = withReturnEquation<MixtureMemJump>({
  id: 'mixture-mem-jump',
  summary: 'Mixture multiplicative error model of continuous volatility, plus Markov switching jumps.',
  reference: 'Lanne (2006)',
  needs: ['rv', 'continuous', 'jump'],
  minimumDays: 250,
  options: [],
  fit(window, estimator) {
    const { days } = window;
    const floor = FLOOR_SHARE * meanRv(window);
    const jumps = days.jump.map((_, row) => jumpVolatility(days, row));
    return {
      mem: fitMem(estimator, 'mem', inPercent(days.continuous.map(Math.sqrt)), Math.sqrt(floor)),
      jumps: fitJumpRegimes(estimator, 'markov', jumps, floor),
      nightScale: nightScale(window),
    };
  },
  start: (parameters, { days }) => new MixtureMemJumpProcess(parameters, days),
});
