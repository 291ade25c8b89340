import { weekdayOf } from '../market/dates.js';
import { twoSidedTPValue } from '../numerics/distributions/student-t.js';
import { jumpGridMinutes, stepAt } from './grid.js';
import type { History } from './history.js';
import { medianRealizedVariance } from './measures.js';
import { estimatePeriodicity, type Periodicity, type ScaledDay } from './periodicity.js';

export interface IntradayJump {
  /** Of its day in the history. */
  row: number;
  /** The end of the grid step that holds it. */
  time: number;
  /** That step's log return. */
  size: number;
  /** |size| in local standard deviations. */
  statistic: number;
  /**
   * The chance that 1,260 days without jumps hold a return that stands out as much. The threshold takes the day's
   * volatility as known, and on 26 returns a day lets about two false jumps through in that time. This does not.
   */
  pValue: number;
}

/** α, as Chorro, Ielpo and Sévi (2017) have it. */
export const JUMP_SIGNIFICANCE = 0.01;
export const SIGNIFICANCE_RANGE = { minimum: 1e-6, maximum: 0.5 };
/** The test's sample is taken as this many days, whatever is stored, so that later data changes no verdict. */
export const SAMPLE_DAYS = 1260;
/** The periodicity is estimated anew at these rows, and then at each multiple of the last. */
const RENEWALS = [20, 40, 80, 160, 250];
/** Weekdays are pooled until each has this many days. */
export const DAYS_PER_WEEKDAY = 150;
/** A step whose usual volatility is unknown may well have twice the day's. */
const UNKNOWN_STEP_MARGIN = 2;
/** On normal returns, the weighted standard deviation learns about this share of what a plain variance does. */
const PERIODICITY_EFFICIENCY = 0.68;
/** A MedRV of fewer returns says too little about the day. */
const FEWEST_MOVES = 5;

/**
 * The 1 − α quantile of the largest of n absolute standard normals: Cₙ − Sₙ log(−log(1 − α)), with Sₙ = 1/√(2 log n)
 * and Cₙ = 1/Sₙ − Sₙ (log π + log log n)/2 (Lee and Mykland, 2008).
 */
export function jumpThreshold(returns: number, significance = JUMP_SIGNIFICANCE): number {
  const spread = 1 / Math.sqrt(2 * Math.log(returns));
  const centre = 1 / spread - (spread * Math.log(Math.PI * Math.log(returns))) / 2;
  return centre - spread * Math.log(-Math.log(1 - significance));
}

/**
 * Far in its tails, a normal return over the √(MedRV/M) of its own day is a t with 0.8 M − 0.65 degrees of freedom (by
 * numerical integration, for M from 5 to 96). The error of a periodicity from `observations` returns adds to MedRV's.
 */
function degreesOfFreedom(moves: number, observations: number): number {
  const periodicityError = observations > 0 ? 1 / (PERIODICITY_EFFICIENCY * observations) : 0;
  return 1 / (1 / (0.8 * moves - 0.65) + periodicityError);
}

/** The row before which lie the days that give the periodicity of `row`. */
function renewalOf(row: number): number {
  const period = RENEWALS[RENEWALS.length - 1];
  return row >= period ? row - (row % period) : (RENEWALS.findLast((renewal) => renewal <= row) ?? 0);
}

/** A day with its √(MedRV/M). Zero returns are idle or missing prices, which would bias it down and make false jumps. */
export function scaleDay({ intradayReturns = [] }: History, row: number): ScaledDay | undefined {
  const returns = intradayReturns.at(row);
  if (returns === undefined) return undefined;
  const moves = returns.includes(0) ? returns.filter((value) => value !== 0) : returns;
  if (moves.length < FEWEST_MOVES) return undefined;
  return { returns, scale: Math.sqrt(medianRealizedVariance(moves) / returns.length) };
}

/** The periodicity of a weekday, from the days before `renewal`. */
function estimateBefore(history: History, renewal: number): (weekday: number) => Periodicity {
  const pooled: ScaledDay[] = [];
  const byWeekday = Array.from({ length: 7 }, (): ScaledDay[] => []);
  for (let row = Math.max(0, renewal - SAMPLE_DAYS); row < renewal; row++) {
    const day = scaleDay(history, row);
    if (day === undefined) continue;
    pooled.push(day);
    byWeekday[weekdayOf(history.days.date[row])].push(day);
  }
  const estimates = new Map<ScaledDay[], Periodicity>();
  return (weekday) => {
    const sample = byWeekday[weekday].length >= DAYS_PER_WEEKDAY ? byWeekday[weekday] : pooled;
    const estimate = estimates.get(sample) ?? estimatePeriodicity(sample);
    estimates.set(sample, estimate);
    return estimate;
  };
}

interface Estimate {
  sample: readonly Float64Array[];
  periodicityOf: (weekday: number) => Periodicity;
}

/** Keyed by a sample's last day. A backtest asks for the same estimates at every origin. */
const recentEstimates = new WeakMap<Float64Array, Estimate>();

function periodicityBefore(history: History, renewal: number): Estimate['periodicityOf'] {
  const sample = history.intradayReturns?.slice(Math.max(0, renewal - SAMPLE_DAYS), renewal) ?? [];
  const key = sample.at(-1) ?? new Float64Array();
  const kept = recentEstimates.get(key);
  if (kept?.sample.length === sample.length && kept.sample.every((day, index) => day === sample[index])) {
    return kept.periodicityOf;
  }
  const periodicityOf = estimateBefore(history, renewal);
  recentEstimates.set(key, { sample, periodicityOf });
  return periodicityOf;
}

/** The steps whose return is not zero, and each return over f, the usual volatility of the time that it spans. */
function filterPeriodicity(
  returns: Float64Array,
  { variance }: Periodicity,
): { steps: number[]; filtered: Float64Array } {
  const varianceAt = (step: number): number => (step < variance.length ? variance[step] : 1);
  // A half day has only the morning's steps, and its own mean variance.
  let total = 0;
  for (let step = 0; step < returns.length; step++) total += varianceAt(step);

  const steps: number[] = [];
  const filtered = new Float64Array(returns.length);
  // A return that follows missing or unchanged prices spans their steps too.
  let spanned = 0;
  for (let step = 0; step < returns.length; step++) {
    spanned += varianceAt(step);
    if (returns[step] === 0) continue;
    filtered[steps.length] = returns[step] / Math.sqrt((spanned * returns.length) / total);
    steps.push(step);
    spanned = 0;
  }
  return { steps, filtered: filtered.subarray(0, steps.length) };
}

/** `sampleSize` is n, the number of returns that share the chance of a false jump. */
function testDay(
  day: ScaledDay,
  periodicity: Periodicity,
  sampleSize: number,
  significance: number,
): { step: number; statistic: number; pValue: number }[] {
  const { steps, filtered } = filterPeriodicity(day.returns, periodicity);
  const threshold = jumpThreshold(sampleSize, significance);
  const flagged = [];
  for (let move = 0; move < steps.length; move++) {
    const size = Math.abs(filtered[move]);
    const observations = periodicity.observations.at(steps[move]) ?? 0;
    const judged = observations > 0 ? size : size / UNKNOWN_STEP_MARGIN;
    if (!(judged > threshold * day.scale)) continue;
    // Over the MedRV of filtered returns, its distribution is the same whatever the periodicity.
    const pivot = judged / Math.sqrt(medianRealizedVariance(filtered) / steps.length);
    const chance = twoSidedTPValue(pivot, degreesOfFreedom(steps.length, observations));
    const pValue = -Math.expm1(sampleSize * Math.log1p(-chance));
    flagged.push({ step: steps[move], statistic: size / day.scale, pValue });
  }
  return flagged;
}

/**
 * Signed jumps from `firstRow` on, in time order: the returns r with |r| / (√(MedRV/M) · f) above the threshold, where
 * f is the intraday periodicity (Lee and Mykland, 2008; Boudt, Croux and Laurent, 2011). A day's verdict rests on that
 * day and all earlier ones, so give it a series' whole history. Days without intraday returns have none.
 */
export function detectJumps(
  history: History,
  firstRow = 0,
  significance = JUMP_SIGNIFICANCE,
): IntradayJump[] {
  const { days, calendar, options } = history;
  const stepMinutes = jumpGridMinutes(options);
  const sampleSize = SAMPLE_DAYS * Math.ceil(calendar.fullDayMinutes / stepMinutes);
  const jumps: IntradayJump[] = [];
  let current: { renewal: number; periodicityOf: Estimate['periodicityOf'] } | undefined;
  for (let row = firstRow; row < days.length; row++) {
    const day = scaleDay(history, row);
    if (day === undefined) continue;
    const renewal = renewalOf(row);
    if (current?.renewal !== renewal)
      current = { renewal, periodicityOf: periodicityBefore(history, renewal) };
    const periodicity = current.periodicityOf(weekdayOf(days.date[row]));
    for (const { step, ...verdict } of testDay(day, periodicity, sampleSize, significance)) {
      const { end } = stepAt(calendar.sessions(days.date[row]), stepMinutes, step);
      jumps.push({ row, time: end, size: day.returns[step], ...verdict });
    }
  }
  return jumps;
}
