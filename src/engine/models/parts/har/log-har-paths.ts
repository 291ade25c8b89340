import type { TabulatedDistribution } from '../../../numerics/distributions/tabulated.js';
import type { Column } from '../../../numerics/lanes/kernels.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import { LaneQuantiles } from '../../../numerics/lanes/quantiles.js';
import type { DayColumns } from '../../path-block.js';
import { type CappedMean, CappedMeanLanes } from './capped-mean.js';
import type { VarianceLanes } from '../garch/recursion.js';
import type { GarchVariance } from '../garch/garch-variance.js';
import { type HarTerms, MONTH, WEEK } from './har-terms.js';
import type { VarianceBlock } from '../returns/return-paths.js';

/** The state of `LogErrors` at the origin, and their distribution. */
export interface ErrorOrigin {
  variance: GarchVariance;
  shocks: TabulatedDistribution;
  cappedMean: CappedMean | undefined;
  logCap: number;
}

/** log RV_{t+1} = β₀ + β₁ day + β₂ week + β₃ month + √h z, and variances that are `scale` times RV and its mean. */
export class LogHarPaths implements VarianceBlock {
  private readonly lastMonth: Float64Array;
  private readonly variance: VarianceLanes;
  private readonly shocks: LaneQuantiles;
  private readonly cappedMean: CappedMeanLanes | undefined;
  /** A ring of the last month's logarithms, with room for the next. */
  private readonly logs: Column[];
  /** β₀ + β₂ week + β₃ month, as a running sum. */
  private readonly lasting: Column;
  private readonly logMeans: Column;
  private readonly spreads: Column;
  private readonly errors: Column;

  constructor(
    private readonly lanes: Lanes,
    private readonly beta: readonly number[],
    private readonly terms: HarTerms,
    private readonly origin: ErrorOrigin,
    private readonly scale: number,
  ) {
    this.lastMonth = terms.values();
    this.variance = origin.variance.inLanes(lanes);
    this.shocks = new LaneQuantiles(lanes, origin.shocks);
    this.cappedMean = origin.cappedMean && new CappedMeanLanes(lanes, origin.cappedMean, scale);
    this.logs = Array.from({ length: MONTH + 1 }, () => lanes.column());
    this.lasting = lanes.column();
    this.logMeans = lanes.column();
    this.spreads = lanes.column();
    this.errors = lanes.column();
  }

  restart(): void {
    const { lanes, beta, terms } = this;
    this.lastMonth.forEach((log, day) => lanes.kernels.fill(this.logs[day], log));
    lanes.kernels.fill(this.lasting, beta[0] + beta[2] * terms.week + beta[3] * terms.month);
    this.variance.restart();
  }

  step(ahead: number, day: DayColumns, ranks: Column): void {
    const { beta, scale, variance, lasting, logMeans, spreads, errors } = this;
    const { kernels } = this.lanes;
    const ofWeek = beta[2] / WEEK;
    const ofMonth = beta[3] / MONTH;
    const logs = this.logsAt(ahead);
    kernels.add(logMeans, lasting, beta[1], this.logsAt(ahead - 1));
    kernels.squareRoot(spreads, 1, variance.next);
    this.writeMeans(day.variance);

    this.shocks.write(errors, ranks);
    kernels.addProduct(logs, logMeans, spreads, errors, this.origin.logCap);
    if (day.realizedVariance) kernels.exponential(day.realizedVariance, scale, logs);
    kernels.add(errors, logs, -1, logMeans);
    variance.add(errors);
    kernels.add(lasting, lasting, ofWeek + ofMonth, logs);
    kernels.add(lasting, lasting, -ofWeek, this.logsAt(ahead - WEEK));
    kernels.add(lasting, lasting, -ofMonth, this.logsAt(ahead - MONTH));
  }

  private writeMeans(to: Column): void {
    if (this.cappedMean) return this.cappedMean.write(to, this.logMeans, this.spreads);
    this.lanes.kernels.add(to, this.logMeans, 0.5, this.variance.next);
    this.lanes.kernels.exponential(to, this.scale, to);
  }

  private logsAt(ahead: number): Column {
    return this.logs[(MONTH + ahead) % (MONTH + 1)];
  }
}
