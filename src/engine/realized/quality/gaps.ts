import { absentDays } from '../../market/absent-days.js';
import { dayMovedBy, readAnnouncements } from '../../market/announcements.js';
import { tradesNearlyAllDay } from '../../market/calendar.js';
import { formatDate, type EpochDay } from '../../market/dates.js';
import { advise, type Advice } from '../../remedy.js';
import type { DayTable } from '../day.js';
import type { SeriesRules } from '../history.js';
import { finding, formatMove, type Finding } from './finding.js';
import type { UsualMoves } from './usual-moves.js';

/** The move into a day from the final day before it. */
export interface Gap {
  row: number;
  previousRow: number;
  /** A log return. */
  size: number;
  /** It runs to the day's close, as for a daily row without an open. */
  wholeDay: boolean;
  /** The standard deviation that the move would have without a corporate action; NaN if unknown. */
  noise: number;
}

/** Shares after and before, for the splits that companies choose. */
const SPLITS = [
  [5, 4],
  [4, 3],
  [3, 2],
  [5, 2],
  ...[2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 200, 1000].map((shares) => [shares, 1]),
];
/** Beyond this a gap is doubted however volatile the series is: nearly a halving or a doubling. */
const ALWAYS_DOUBTED = Math.log(1.8);
/** In daily standard deviations. News also moves prices this far, but it leaves the day that follows restless. */
const SPLIT_DEVIATIONS = 6;
const ROLL_DEVIATIONS = 4;
/** In the night's standard deviations. */
const ROLL_NIGHTS = 8;
/** A market that pauses for two hours or less hardly moves meanwhile, so a small gap there is already telling. */
const SHORT_PAUSE_DEVIATIONS = 0.5;

/** How far a log return lies from the nearest split's. */
export function missOfNearestSplit(size: number): number {
  return Math.min(...SPLITS.map(([after, before]) => Math.abs(Math.abs(size) - Math.log(after / before))));
}

interface Split {
  name: string;
  factor: number;
}

function nearestSplit({
  size,
  noise,
  wholeDay,
}: Pick<Gap, 'size' | 'noise' | 'wholeDay'>): Split | undefined {
  const miss = ([after, before]: number[]): number => Math.abs(Math.abs(size) - Math.log(after / before));
  const split = SPLITS.reduce((best, other) => (miss(other) < miss(best) ? other : best));
  const tolerance = Math.min(Math.max(0.04 * Math.abs(size), 3 * noise || 0.05), 0.15 * Math.abs(size));
  if (miss(split) > tolerance) return undefined;
  const [after, before] = split;
  // A whole day's news moves a share by a fifth or a quarter more often than a split does.
  if (wholeDay && after / before < 1.5) return undefined;
  return size < 0
    ? { name: `${after}-for-${before} split`, factor: before / after }
    : { name: `${before}-for-${after} reverse split`, factor: after / before };
}

/** The split that a night's log return looks like, given the standard deviations of the night and of the whole day. */
export function splitAtOpen(size: number, { night, day }: UsualMoves): Split | undefined {
  const doubted = Math.abs(size) > Math.min(ALWAYS_DOUBTED, SPLIT_DEVIATIONS * day);
  return doubted ? nearestSplit({ size, noise: night, wholeDay: false }) : undefined;
}

/** The first day at the new level, which may be a thin one before the gap's own. */
function firstDateAfter(days: DayTable, { row, previousRow, size }: Gap): EpochDay {
  let first = row;
  while (first - 1 > previousRow && days.openingGap[first - 1] / size > 0.5) first--;
  return days.date[first];
}

export function adjustmentAdvice(action: 'adjust' | 'readjust', date: string, factor: number): Advice {
  return { action, date, factor: Number(factor.toPrecision(6)) };
}

/** Adjustments rescale prices, and leave alone a return that a daily row gives. */
function remedyFor(days: DayTable, row: number, declare: Advice): [remedy: string | Advice, aside: string] {
  if (Number.isNaN(days.close[row])) return ['send that row again with the adjusted return', ''];
  return [declare, Number.isNaN(days.coverage[row]) ? " (or correct the row's return, if it gives one)" : ''];
}

/** A gap that a declared adjustment made, or failed to close. */
function findDoubtfulAdjustment(days: DayTable, gap: Gap, { options }: SeriesRules): Finding | undefined {
  const [after, through] = [formatDate(days.date[gap.previousRow]), formatDate(days.date[gap.row])];
  const declared = options.adjustments?.find(({ date }) => date > after && date <= through);
  if (declared === undefined) return undefined;
  const unadjusted = gap.size + Math.log(declared.factor);
  const factor = nearestSplit({ ...gap, size: unadjusted })?.factor ?? Math.exp(unadjusted);
  const remedy =
    Math.abs(unadjusted) < Math.abs(gap.size) / 4
      ? advise`The prices seem to be adjusted already, or the date is wrong: ${{ action: 'unadjust', date: declared.date }}.`
      : advise`If the whole move is a split or a roll, ${adjustmentAdvice('readjust', declared.date, factor)}.`;
  return finding(
    'doubtful_adjustment',
    days.date[gap.row],
    (date) =>
      advise`With the adjustment by ${declared.factor} on ${declared.date}, the price moves ${formatMove(gap.size)} into ${date}. ${remedy}`,
  );
}

/** Whether a declared announcement moves a day after the date `previous`, up to and including `date`. */
export function isAnnounced(previous: EpochDay, date: EpochDay, { options, calendar }: SeriesRules): boolean {
  return Object.entries(options.announcements ?? {})
    .flatMap(([name, list]) => readAnnouncements(name, list))
    .map((announcement) => dayMovedBy(announcement, calendar))
    .some((moved) => moved > previous && moved <= date);
}

/** A gap that looks like an undeclared split, futures roll or payout. */
export function findGap(
  days: DayTable,
  gap: Gap,
  usual: UsualMoves,
  series: SeriesRules,
): Finding | undefined {
  const { row, previousRow } = gap;
  const size = Math.abs(gap.size);
  if (!(size > ALWAYS_DOUBTED || size > ROLL_NIGHTS * usual.night || size > SPLIT_DEVIATIONS * usual.day)) {
    return undefined;
  }
  const { roundTheClock } = series.calendar;
  // No model of an open-to-close series sees the night.
  if (series.options.returns === 'open-to-close' && !roundTheClock && !gap.wholeDay) return undefined;
  const spanned = 1 + absentDays([days.date[previousRow], days.date[row]], series.calendar).length;
  const restlessness =
    Math.sqrt(days.bv[row]) || (gap.wholeDay ? 0 : Math.abs(days.intradayReturn[row]) || 0);
  const deviation = Math.max(usual.day, restlessness) * Math.sqrt(spanned);
  const shortPause = tradesNearlyAllDay(series.calendar) && days.date[row] - days.date[previousRow] === 1;
  const split =
    size > ALWAYS_DOUBTED || (!roundTheClock && size > SPLIT_DEVIATIONS * deviation)
      ? nearestSplit(gap)
      : undefined;
  const rolled =
    !roundTheClock &&
    !gap.wholeDay &&
    size > ROLL_NIGHTS * usual.night &&
    size > (shortPause ? SHORT_PAUSE_DEVIATIONS : ROLL_DEVIATIONS) * deviation;
  if (split === undefined && !rolled && size <= ALWAYS_DOUBTED) return undefined;

  const doubtful = findDoubtfulAdjustment(days, gap, series);
  // News seldom halves or doubles a price by a split's very ratio, so only that is doubted on an announced day.
  const mayBeNews = split === undefined || size <= ALWAYS_DOUBTED;
  if (!doubtful && mayBeNews && isAnnounced(days.date[previousRow], days.date[row], series)) return undefined;

  const factor = split?.factor ?? Math.exp(gap.size);
  const cause = split
    ? `which looks like a ${split.name}. If it was one`
    : 'far more than usual. If that was not news but a futures roll, a payout or a split';
  return (
    doubtful ??
    finding(split ? 'likely_split' : 'likely_roll', firstDateAfter(days, gap), (date) => {
      const [remedy, aside] = remedyFor(days, row, adjustmentAdvice('adjust', date, factor));
      return advise`The price moves ${formatMove(gap.size)} into ${date}, ${cause}, ${remedy}${aside}. Until then it counts as a return.`;
    })
  );
}
