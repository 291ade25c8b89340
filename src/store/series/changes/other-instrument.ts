// Whether an upload disagrees grossly with the prices that it replaces or joins, as the wrong file does.
import { absentDays } from '../../../engine/market/absent-days.js';
import { MINUTE_MS, type EpochDay } from '../../../engine/market/dates.js';
import { firstRowFrom } from '../../../engine/market/minute-table.js';
import { median } from '../../../engine/numerics/selection.js';
import { clamp } from '../../../engine/numerics/statistics.js';
import { adjustmentFactor, logReturn } from '../../../engine/realized/continuity.js';
import { isThin, type DayTable } from '../../../engine/realized/day.js';
import { isAnnounced, missOfNearestSplit } from '../../../engine/realized/quality/gaps.js';
import type { SuspectUpload } from '../../../engine/realized/quality/review.js';
import { ASSUMED_DEVIATION, UsualVariance } from '../../../engine/realized/quality/usual-moves.js';
import { rowFrom } from '../day-edits.js';
import type { SeriesDraft } from '../draft.js';
import { minutesIn, type Difference } from './difference.js';
import { dateOf } from './footprint.js';

type Disagreement = Omit<SuspectUpload, 'change'>;

/** Two sources of one instrument never differ this much at the same time. Sizes are log ratios. */
const GROSS = 0.05;
/** A step that the prices do not come back from may be news, unless it is this large. */
const GROSS_STEP = Math.log(1.5);
/** In daily standard deviations, for any step. */
const STEP_DEVIATIONS = 6;
/** Prices this close in time are compared. Fewer pairs than the least are a bad print or its correction. */
const NEAR_MS = 15 * MINUTE_MS;
const [FEWEST_PAIRS, MOST_PAIRS] = [3, 16];
/** Days from which on returns can tell two instruments of one price level apart. */
const FEWEST_RETURNS = 10;
const USUAL_DAYS = 30;

/** The days on which the new prices stand far from the old, each with the median log ratio. */
function shiftedDays(
  { prices, original, held, rules }: SeriesDraft,
  difference: Difference,
): [EpochDay, number][] {
  const shifts: [EpochDay, number][] = [];
  const { latestTime = -Infinity } = original.record.holdings;
  for (const [chunk, span] of difference.prices) {
    if (span[0] > latestTime) break;
    const [before, after] = [prices.original(chunk), minutesIn(prices.minutes(chunk), span)];
    const ratios: number[] = [];
    for (let row = 0; row < after.length; row += Math.ceil(after.length / MOST_PAIRS)) {
      const at = firstRowFrom(before, after.lastTime[row] - MINUTE_MS + 1);
      if (before.lastTime[at] - after.lastTime[row] <= NEAR_MS)
        ratios.push(logReturn(before.lastPrice[at], after.lastPrice[row]));
    }
    // Coarser prices replace only some minutes, and leave the others as they were.
    const far = ratios.filter((ratio) => Math.abs(ratio) > GROSS);
    if (far.length >= FEWEST_PAIRS)
      for (const end of span) shifts.push([dateOf(end, rules.calendar), median(far)]);
  }
  for (const date of original.rows.length > 0 ? Array.from(difference.rowDates) : []) {
    const at = rowFrom(original.rows, date);
    const ratio = logReturn(original.rows.close[at], held.rows.close[rowFrom(held.rows, date)]);
    if (original.rows.date[at] === date && Math.abs(ratio) > GROSS) shifts.push([date, ratio]);
  }
  return shifts;
}

/** Whether most of the replaced days now have a quite different return. */
function returnsDiffer(before: DayTable, after: DayTable, dates: readonly EpochDay[]): boolean {
  let [compared, different] = [0, 0];
  for (const date of dates) {
    const [from, to] = [rowFrom(before, date), rowFrom(after, date)];
    const [was, is] = [before.return[from], after.return[to]];
    if (before.date[from] !== date || after.date[to] !== date || isThin(before.coverage[from]) || !(was * is))
      continue;
    compared++;
    if (Math.abs(is - was) > Math.max(Math.abs(is), Math.abs(was)) / 2) different++;
  }
  return compared >= FEWEST_RETURNS && different > compared / 2;
}

function usualDeviation(days: DayTable, row: number): number {
  const usual = new UsualVariance();
  for (let at = Math.max(0, row - USUAL_DAYS); at <= row; at++) usual.add(days.return[at] ** 2);
  return usual.deviation || ASSUMED_DEVIATION;
}

interface Step {
  size: number;
  /** The standard deviation of a day's return before it. */
  deviation: number;
}

/** The move into a row from the last full day before it, if that is far more than usual. */
function stepInto(draft: SeriesDraft, days: DayTable, row: number): Step | undefined {
  let previous = row - 1;
  while (isThin(days.coverage[previous])) previous--;
  if (previous < 0 || row >= days.length) return undefined;
  // A history of daily rows is often adjusted otherwise than the prices that follow it.
  if (days.date[previous] < draft.firstPricedDate && days.date[row] >= draft.firstPricedDate)
    return undefined;
  const gap = days.openingGap[row];
  const size = Number.isNaN(gap) ? logReturn(days.close[previous], days.open[row] || days.close[row]) : gap;
  if (!(Math.abs(size) > GROSS)) return undefined;
  const spanned = 1 + absentDays([days.date[previous], days.date[row]], draft.rules.calendar).length;
  const deviation = usualDeviation(days, previous);
  return Math.abs(size) > Math.min(STEP_DEVIATIONS * deviation, 2 * GROSS_STEP) * Math.sqrt(spanned)
    ? { size, deviation }
    : undefined;
}

/** The same for prices that go on with a day that is held. They must stand far from both its first price and its last. */
function stepWithinDay(draft: SeriesDraft, { prices }: Difference, row: number): Step | undefined {
  const { measured } = draft.original;
  const [[chunk, span]] = prices;
  const sent = minutesIn(draft.prices.minutes(chunk), span);
  const price = median(sent.lastPrice) * adjustmentFactor(measured.date[row], draft.record.options);
  const [fromOpen, size] = [logReturn(measured.open[row], price), logReturn(measured.close[row], price)];
  return Math.min(Math.abs(fromOpen), Math.abs(size)) > GROSS_STEP ? { size, deviation: 0 } : undefined;
}

/** The steps into some days and out of them, from the days around. */
function stepsAround(draft: SeriesDraft, days: DayTable, from: EpochDay, to: EpochDay): (Step | undefined)[] {
  const [start, end] = [rowFrom(days, from), rowFrom(days, to + 1)];
  return start < end ? [stepInto(draft, days, start), stepInto(draft, days, end)] : [];
}

/** Whether three or more days from `start` on are twice or half as volatile as the days before them. */
function changesVolatility(days: DayTable, start: number): boolean {
  const level = (from: number, to: number): number => {
    const known = days.rv.subarray(Math.max(0, from), to).filter((rv) => rv > 0);
    return known.length >= FEWEST_PAIRS ? median(known) : NaN;
  };
  const ratio = level(start, start + FEWEST_RETURNS) / level(start - FEWEST_RETURNS, start);
  return ratio > 4 || ratio < 1 / 4;
}

/** A step by a split's very ratio may well be one. */
function looksLikeSplit({ size, deviation }: Step, { rules }: SeriesDraft): boolean {
  return !rules.calendar.roundTheClock && missOfNearestSplit(size) < clamp(2 * deviation, 0.03, 0.06);
}

function findReplaced(
  draft: SeriesDraft,
  difference: Difference,
  dates: readonly EpochDay[],
): Disagreement | undefined {
  const shifts = shiftedDays(draft, difference);
  if (shifts.length > 0) {
    const size = median(shifts.map(([, ratio]) => ratio));
    return { against: 'replaced', from: shifts[0][0], to: shifts[shifts.length - 1][0], size };
  }
  return dates.length >= FEWEST_RETURNS && returnsDiffer(draft.originalDays, draft.days, dates)
    ? { against: 'returns', from: dates[0], to: dates[dates.length - 1], size: 0 }
    : undefined;
}

export function findDisagreement(draft: SeriesDraft, difference: Difference): Disagreement | undefined {
  const { original, days } = draft;
  if (original.measured.length + original.rows.length === 0) return undefined;
  const dates = [...difference.priceDates, ...Array.from(difference.rowDates)];
  const replaced = findReplaced(draft, difference, dates);
  const { from, to } = replaced ?? { from: dates[0], to: dates[dates.length - 1] };
  const [start, end] = [rowFrom(days, from), rowFrom(days, to + 1)];
  if (start === end) return undefined;
  const span = { from: days.date[start], to: days.date[end - 1] };
  const [into, out] = stepsAround(draft, days, from, to);
  if (replaced) {
    // Prices that fit the days around them, in place of some that did not, are the correction of a wrong file.
    const mends = !into && !out && stepsAround(draft, draft.originalDays, from, to).some(Boolean);
    return mends ? undefined : { ...replaced, ...span };
  }

  const heldRow = rowFrom(original.measured, span.from);
  const goesOn = difference.prices.size > 0 && original.measured.date[heldRow] === span.from;
  // Only a step at the edge of what is new says anything about this upload.
  const isNew = (date: EpochDay): boolean => {
    const row = rowFrom(draft.originalDays, date);
    return draft.originalDays.date[row] !== date || isThin(draft.originalDays.coverage[row]);
  };
  const first = goesOn
    ? stepWithinDay(draft, difference, heldRow)
    : into && isNew(span.from)
      ? into
      : undefined;
  const last = out && isNew(span.to) ? out : undefined;
  const step = first ?? (last && { ...last, size: -last.size });
  if (!step) return undefined;
  const comesBack = first && last && Math.abs(first.size + last.size) < Math.abs(first.size) / 2;
  const isNews = first && isAnnounced(span.from - 1, span.from, draft.rules);
  if (!comesBack && Math.abs(step.size) <= (isNews ? 2 : 1) * GROSS_STEP) return undefined;
  const maySplit =
    !comesBack && !goesOn && looksLikeSplit(step, draft) && !changesVolatility(days, first ? start : end);
  return { against: maySplit ? 'split' : 'neighbours', ...span, size: step.size };
}
