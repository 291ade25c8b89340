// How the model's forecast for tomorrow answers to what today may turn out to be. The model is run on some made-up
// days once, so that a live forecast only has to interpolate, and knows nothing of the model's recipe.
import { Forecaster } from '../forecast/forecaster.js';
import { formatDate, type EpochDay } from '../market/dates.js';
import type { Fit } from '../models/fit.js';
import { firstAtLeast } from '../numerics/selection.js';
import { clamp } from '../numerics/statistics.js';
import { blankDay, concatDays, sliceDays, tabulateDays, type Day } from '../realized/day.js';
import { countSteps } from '../realized/grid.js';
import { hasNight, type History } from '../realized/history.js';
import { spanOf } from './clock.js';

/** A whole day, by the measures of docs/data.md, in units of its forecast variance V. */
export interface Outcome {
  /** log(absoluteRv/V). */
  size: number;
  /** log(rv/absoluteRv), which a jump raises. */
  spike: number;
  /** log(lateRv/absoluteRv). */
  late: number;
  /** log(1 + overnightReturn²/rv). */
  night: number;
  /** return/√V. */
  move: number;
}

type Trait = Exclude<keyof Outcome, 'size'>;
const TRAITS: readonly Trait[] = ['spike', 'late', 'night', 'move'];

const ORDINARY: Omit<Outcome, 'size'> = { spike: 0.2, late: -1.4, night: 0, move: 0 };
const NODES: Record<keyof Outcome, readonly number[]> = {
  size: [-5, -3, -2, -1.2, -0.5, 0.3, 1.2, 2.5, 4, 6, 9],
  spike: [-0.45, 0.2, 1.2, 3, 5],
  late: [-4, -2.4, -1.4, -0.4, 1.5, 5],
  night: [0, 1.2, 3, 7],
  move: [-20, -7, -4, -2.2, -1, 0, 1, 2.2, 4, 7, 20],
};
/** Each trait is tried on a day of ordinary size and on a wild one. */
const TRIED_SIZES = [-0.5, 2.5];
/** Made-up days follow only the latest real ones, which is quicker. One follows them all, and sets the level. */
const RECENT_DAYS = 260;

/** A log forecast at each node of `size`, and what each trait adds to it, by tried size and then by node. */
export interface Response {
  bySize: number[];
  byTrait: Record<Trait, number[][]>;
}

export const ONE_DAY = { horizons: [1], cumulative: true, seed: 0, paths: 100 };

function madeUpDay(
  { size, spike, late, night, move }: Outcome,
  forecast: number,
  date: EpochDay,
  { calendar, options, days }: History,
): Day {
  const absoluteRv = forecast * Math.exp(size);
  const rv = absoluteRv * Math.exp(spike);
  const smooth = Math.min(rv, absoluteRv * Math.exp(ORDINARY.spike));
  const overnightReturn = (move > 0 ? 1 : -1) * Math.sqrt(rv * Math.expm1(night));
  const total = move * Math.sqrt(forecast);
  const lastClose = days.close[days.length - 1];
  const [open, close] = [lastClose * Math.exp(overnightReturn), lastClose * Math.exp(total)];
  return {
    ...blankDay(date),
    ...{ open, close, high: Math.max(open, close), low: Math.min(open, close) },
    ...{ return: total, overnightReturn, intradayReturn: total - overnightReturn },
    ...{ rv, absoluteRv, lateRv: absoluteRv * Math.exp(late), rsPositive: rv / 2, rsNegative: rv / 2 },
    ...{ bv: smooth, medRv: smooth, continuous: smooth, jump: rv - smooth },
    closeTime: spanOf(calendar.sessions(date)).close,
    intervals: countSteps(calendar.sessions(date), options.samplingMinutes),
    coverage: 1,
  };
}

/** The logs of tomorrow's variance and of its return's standard deviation, as a function of today. */
function forecasterAfter(
  fit: Fit,
  history: History,
  date: EpochDay,
  forecast: number,
  firstRow: number,
): (outcome: Outcome) => number[] {
  const past = sliceDays(history.days, firstRow, history.days.length);
  const days = concatDays([past, tabulateDays([blankDay(date)])]);
  const from = firstRow > 0 && formatDate(days.date[0]) > fit.from ? formatDate(days.date[0]) : fit.from;
  return (outcome) => {
    for (const [field, value] of Object.entries(madeUpDay(outcome, forecast, date, history)))
      days[field as keyof Day][past.length] = value;
    const tried = { options: history.options, calendar: history.calendar, days: { ...days } };
    const forecaster = new Forecaster({ ...fit, from }, tried).moveTo(past.length);
    const [tomorrow] = forecaster.predict(ONE_DAY).predictions;
    return [Math.log(tomorrow.moments().variance), Math.log(tomorrow.returnDistribution().variance) / 2];
  };
}

/** `forecast` is the variance of `date`, the day that follows the history. */
export function measureResponses(
  fit: Fit,
  history: History,
  date: EpochDay,
  forecast: number,
): { variance: Response; scale: Response } {
  const after = forecasterAfter(fit, history, date, forecast, Math.max(0, history.days.length - RECENT_DAYS));
  const bySize = NODES.size.map((size) => after({ ...ORDINARY, size }));
  const bases = TRIED_SIZES.map((size) => bySize[NODES.size.indexOf(size)]);
  const exact = forecasterAfter(fit, history, date, forecast, 0)({ ...ORDINARY, size: TRIED_SIZES[0] });
  const byTrait = TRAITS.map((trait) =>
    TRIED_SIZES.map((size, at) =>
      NODES[trait].map((value) =>
        value === ORDINARY[trait] || (trait === 'night' && !hasNight(history))
          ? bases[at]
          : after({ ...ORDINARY, size, [trait]: value }),
      ),
    ),
  );
  const [variance, scale] = [0, 1].map((part) => ({
    bySize: bySize.map((logs) => logs[part] + exact[part] - bases[0][part]),
    byTrait: Object.fromEntries(
      TRAITS.map((trait, index) => [
        trait,
        byTrait[index].map((curve, at) => curve.map((logs) => logs[part] - bases[at][part])),
      ]),
    ) as Response['byTrait'],
  }));
  return { variance, scale };
}

/** Straight between the nodes. It is flat beyond the first and the last. */
function interpolate(nodes: readonly number[], values: readonly number[], x: number): number {
  const upper = clamp(firstAtLeast(nodes, x), 1, nodes.length - 1);
  const share = clamp((x - nodes[upper - 1]) / (nodes[upper] - nodes[upper - 1]), 0, 1);
  return values[upper - 1] + share * (values[upper] - values[upper - 1]);
}

/** The log forecast after a day with this outcome. The traits' effects add up. */
export function respond({ bySize, byTrait }: Response, outcome: Outcome): number {
  const wild = clamp((outcome.size - TRIED_SIZES[0]) / (TRIED_SIZES[1] - TRIED_SIZES[0]), 0, 1);
  let total = interpolate(NODES.size, bySize, outcome.size);
  for (const trait of TRAITS) {
    const curves = byTrait[trait];
    total += (1 - wild) * interpolate(NODES[trait], curves[0], outcome[trait]);
    total += wild * interpolate(NODES[trait], curves[1], outcome[trait]);
  }
  return total;
}
