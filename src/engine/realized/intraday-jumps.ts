import { weekdayOf } from '../market/dates.js';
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
}

const SIGNIFICANCE = 0.01;
/** The test's sample is taken as this many days, whatever is stored, so that later data changes no verdict. */
const SAMPLE_DAYS = 1260;
/** The periodicity is estimated anew at these rows, and then at each multiple of the last. */
const RENEWALS = [20, 40, 80, 160, 250];
/** Weekdays are pooled until each has this many days. */
const DAYS_PER_WEEKDAY = 150;
/** A step whose usual volatility is unknown may well have twice the day's. */
const UNKNOWN_STEP_MARGIN = 2;
/** The share of zero returns above which a day's prices are idle. */
const IDLE_SHARE = 0.1;
/** On normal returns, MedRV and the weighted standard deviation learn about this share of what a plain variance does. */
const ROBUST_EFFICIENCY = 0.68;
/** The published threshold serves a day of 26 quarter hours. A MedRV of fewer returns gets a margin beyond that day's. */
const PUBLISHED_STEPS = 26;

/**
 * The 1 − α quantile of the largest of n absolute standard normals: Cₙ − Sₙ log(−log(1 − α)), with Sₙ = 1/√(2 log n)
 * and Cₙ = 1/Sₙ − Sₙ (log π + log log n)/2 (Lee and Mykland, 2008).
 */
export function jumpThreshold(returns: number, significance = SIGNIFICANCE): number {
  const spread = 1 / Math.sqrt(2 * Math.log(returns));
  const centre = 1 / spread - (spread * Math.log(Math.PI * Math.log(returns))) / 2;
  return centre - spread * Math.log(-Math.log(1 - significance));
}

/** A scale from few returns makes the statistic a t, whose quantile is about 1 + (z² + 1)/(4ν) times the normal's z. */
function margin(threshold: number, returns: number): number {
  if (returns === 0) return UNKNOWN_STEP_MARGIN;
  return 1 + (threshold * threshold + 1) / (4 * ROBUST_EFFICIENCY * returns);
}

/** The row before which lie the days that give the periodicity of `row`. */
function renewalOf(row: number): number {
  const period = RENEWALS[RENEWALS.length - 1];
  return row >= period ? row - (row % period) : (RENEWALS.findLast((renewal) => renewal <= row) ?? 0);
}

/**
 * √(MedRV/M), with the day's `medRv`: the series' own grid gives a steadier one than the test's. Idle prices bias it
 * down, which makes false jumps, so on such a day the test's grid counts if it gives more.
 */
function scaleDay({ days, intradayReturns = [] }: History, row: number): ScaledDay | undefined {
  const returns = intradayReturns.at(row);
  if (returns === undefined || returns.length === 0) return undefined;
  const idle = days.unchangedSteps[row] > IDLE_SHARE * days.intervals[row];
  const variance = idle ? Math.max(medianRealizedVariance(returns), days.medRv[row]) : days.medRv[row];
  return variance > 0 ? { returns, scale: Math.sqrt(variance / returns.length) } : undefined;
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

function testDay(
  { returns, scale }: ScaledDay,
  { variance, observations }: Periodicity,
  threshold: number,
): { step: number; statistic: number }[] {
  const varianceAt = (step: number): number => (step < variance.length ? variance[step] : 1);
  // A half day has only the morning's steps, and its own mean variance.
  let total = 0;
  for (let step = 0; step < returns.length; step++) total += varianceAt(step);
  const unit = (scale * scale * returns.length) / total;

  const flagged = [];
  // A return that follows missing or unchanged prices spans their steps too.
  let spanned = 0;
  for (let step = 0; step < returns.length; step++) {
    spanned += varianceAt(step);
    if (returns[step] === 0) continue;
    const statistic = Math.abs(returns[step]) / Math.sqrt(unit * spanned);
    spanned = 0;
    if (statistic > threshold && statistic > threshold * margin(threshold, observations.at(step) ?? 0)) {
      flagged.push({ step, statistic });
    }
  }
  return flagged;
}

/**
 * Signed jumps from `firstRow` on, in time order: the returns r with |r| / (√(MedRV/M) · f) above the threshold, where
 * f is the intraday periodicity (Lee and Mykland, 2008; Boudt, Croux and Laurent, 2011). A day's verdict rests on that
 * day and earlier ones alone. Days without intraday returns have none.
 */
export function detectJumps(history: History, firstRow = 0): IntradayJump[] {
  const { days, calendar, options } = history;
  const stepMinutes = jumpGridMinutes(options);
  const threshold = jumpThreshold(SAMPLE_DAYS * Math.ceil(calendar.fullDayMinutes / stepMinutes));
  const jumps: IntradayJump[] = [];
  let current: { renewal: number; periodicityOf: Estimate['periodicityOf'] } | undefined;
  for (let row = firstRow; row < days.length; row++) {
    const day = scaleDay(history, row);
    if (day === undefined) continue;
    const renewal = renewalOf(row);
    if (current?.renewal !== renewal)
      current = { renewal, periodicityOf: periodicityBefore(history, renewal) };
    const periodicity = current.periodicityOf(weekdayOf(days.date[row]));
    const shortDay = Math.max(1, margin(threshold, days.intervals[row]) / margin(threshold, PUBLISHED_STEPS));
    for (const { step, statistic } of testDay(day, periodicity, threshold * shortDay)) {
      const { end } = stepAt(calendar.sessions(days.date[row]), stepMinutes, step);
      jumps.push({ row, time: end, size: day.returns[step], statistic });
    }
  }
  return jumps;
}
