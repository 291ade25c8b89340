// What can be wrong with a day's feed while the day lasts.
import { formatDate, formatTime } from '../market/dates.js';
import type { Warning } from '../problem.js';
import { logReturn } from '../realized/continuity.js';
import type { SeriesRules } from '../realized/history.js';
import { formatMove } from '../realized/quality/finding.js';
import { adjustmentAdvice, splitAtOpen } from '../realized/quality/gaps.js';
import { advise } from '../remedy.js';
import { count } from '../wording.js';
import type { Basis, Forecasts } from './basis.js';
import { stateAt, tradingMinutes } from './clock.js';
import type { DayPath } from './day-path.js';
import type { Outlook } from './outlook.js';
import { frozenSteps, sumBetween } from './pattern.js';

/** A price that the numbers use, and that stands far from the one before it. */
export interface SuspectPrint {
  from: number;
  to: number;
  /** The log return into it. */
  size: number;
  /** The next price has undone it. Otherwise none has come yet. */
  undone: boolean;
}

/** A suspect print moves by this many standard deviations of its step, and by this share of the whole day's. */
const SUSPECT_DEVIATIONS = 5;
const LEAST_DAY_DEVIATIONS = 0.5;
/** A move that comes back to within this share of its height is undone. */
const RESIDUE = 0.3;
/** A bad close is often repeated as the next bar's open, so it takes a third equal price to confirm it. */
const CONFIRMING_REPEATS = 3;
/** The day's pace so far starts from 1, with the weight of this share of the day's variance. */
const PRIOR_SHARE = 0.1;
const MOST_SUSPECTS = 3;
/** A feed is quiet or frozen after this many times what is usual for it, and these minutes at the least. */
const QUIET = { times: 2, minutes: 3 };
const FROZEN = { times: 4, minutes: 30 };
const AMPLE_DAYS = 20;

/** The day's stored prices in time order, after the last close where the day has a gap or opens at it. */
function printsOf({ minutes, sessions, gap, moves }: DayPath): { time: number; price: number }[] {
  const prints: { time: number; price: number }[] = [];
  for (const { open, start, end } of sessions) {
    for (let row = start; row < end; row++) {
      const time = minutes.firstTime[row];
      if (time >= open && time < minutes.lastTime[row]) prints.push({ time, price: minutes.firstPrice[row] });
      prints.push({ time: minutes.lastTime[row], price: minutes.lastPrice[row] });
    }
  }
  return [
    { time: NaN, price: minutes.lastPrice[moves[0].row] * Math.exp(-moves[0].return - gap) },
    ...prints,
  ];
}

/** `spike` is the last one found. The price that undid it is a good one, however far it moved. */
function examine(
  prints: ReturnType<typeof printsOf>,
  at: number,
  bound: number,
  spike: SuspectPrint | undefined,
): SuspectPrint | undefined {
  const { price } = prints[at];
  let [first, last] = [at, at];
  while (first > 1 && prints[first - 1].price === price) first--;
  while (prints[last + 1]?.price === price) last++;
  if (prints[first - 1].time === spike?.to) return undefined;
  const [before, after] = [prints[first - 1].price, prints.at(last + 1)?.price];
  const size = logReturn(before, price);
  if (Math.abs(size) < bound || last + 1 - first >= CONFIRMING_REPEATS) return undefined;
  if (after !== undefined && Math.abs(logReturn(before, after)) > RESIDUE * Math.abs(size)) return undefined;
  return { from: prints[first].time, to: prints[last].time, size, undone: after !== undefined };
}

/** The latest few. The bound rises with the day's pace, so that a crash is not reported price by price. */
export function suspectPrints(path: DayPath, { today, pattern }: Forecasts): SuspectPrint[] {
  const found: SuspectPrint[] = [];
  let prints: ReturnType<typeof printsOf> | undefined;
  let [seen, expected] = [PRIOR_SHARE, PRIOR_SHARE];
  const check = (move: number, share: number, time?: number): void => {
    const deviations = SUSPECT_DEVIATIONS * Math.sqrt(share * Math.max(1, seen / expected));
    const bound = Math.sqrt(today.variance) * Math.max(LEAST_DAY_DEVIATIONS, deviations);
    seen += Math.min(move * move, bound * bound) / today.variance;
    expected += share;
    if (Math.abs(move) < bound) return;
    prints ??= printsOf(path);
    const at = time === undefined ? 1 : prints.findLastIndex((print) => print.time === time);
    const suspect = examine(prints, at, bound, found.at(-1));
    if (suspect && suspect.from !== found.at(-1)?.from) found.push(suspect);
  };
  // A first price is judged as an ordinary step's would be, since few nights' gaps are undone by the very next price.
  check(path.gap, pattern.variance[0]);
  for (const { from, step, row, return: move } of path.moves)
    check(move, sumBetween(pattern.variance, from, step + 1), path.minutes.lastTime[row]);
  return found.slice(-MOST_SUSPECTS);
}

export function frozenMinutes(path: DayPath, stepMinutes: number): number {
  return path.moves[path.moves.length - 1].return === 0 ? stepMinutes * (frozenSteps(path).at(-1) ?? 0) : 0;
}

function printWarning({ from, to, size, undone }: SuspectPrint): Warning {
  const remedy = { action: 'delete-prices', from: formatTime(from), to: formatTime(to) } as const;
  const finding = undone
    ? `The price at ${remedy.from} spikes by ${formatMove(size)} and comes straight back. It inflates the variance so far and the forecasts.`
    : `The last price, at ${remedy.from}, is ${formatMove(size)} from the one before, and no later one confirms it yet. All the numbers rest on it.`;
  const code = undone ? 'price_spike' : 'unconfirmed_price';
  return { code, ...advise`${finding} If it is a bad price, ${remedy}.` };
}

/** A night's move by a split's ratio that the price has kept. After a declared adjustment, that is what is in doubt. */
function splitWarnings(
  { date, forecasts }: Basis,
  { night, returnSoFar }: Outlook,
  { options }: SeriesRules,
): Warning[] {
  if (!forecasts || !(returnSoFar / night > RESIDUE)) return [];
  const day = Math.sqrt(forecasts.today.variance);
  const split = splitAtOpen(night, { day, night: day * Math.sqrt(forecasts.pattern.night) });
  if (!split) return [];
  const today = formatDate(date);
  const finding = `The price opens ${formatMove(night)} from the last close, which looks like a ${split.name}. All the numbers count it as a return.`;
  if (options.adjustments?.some((adjustment) => adjustment.date === today))
    return [
      {
        code: 'doubtful_adjustment',
        detail: `${finding} Check the adjustment that is declared for ${today}.`,
      },
    ];
  const remedy = adjustmentAdvice('adjust', today, split.factor);
  return [{ code: 'likely_split', ...advise`${finding} If it was a split, ${remedy}.` }];
}

/** Whether the series has had intraday prices lately, so that their absence is news. */
export function isFed({ forecasts }: Basis, { last }: Outlook): boolean {
  return last !== undefined || (forecasts?.pattern.days ?? 0) > 0;
}

/** The doubts about a series' prices at an instant. */
export function feedWarnings(basis: Basis, outlook: Outlook, at: number, rules: SeriesRules): Warning[] {
  const warnings = [...splitWarnings(basis, outlook, rules), ...outlook.suspects.map(printWarning)];
  const pattern = basis.forecasts?.pattern;
  if (!pattern || !isFed(basis, outlook)) return warnings;
  const { last } = outlook;
  const sessions = rules.calendar.sessions(basis.date);
  const silence = Math.floor(tradingMinutes(sessions, last?.time ?? -Infinity, at));
  if (silence > Math.max(QUIET.minutes, QUIET.times * pattern.usualWait)) {
    const since = last ? `the one at ${formatTime(last.time)}` : `the open of ${formatDate(basis.date)}`;
    const detail = `No price has come in the ${count(silence, 'trading minute')} since ${since}. Whatever the market has done since is not in the return so far, and counts as still to come. Check the feed.`;
    warnings.push({ code: 'feed_quiet', detail });
  }
  const frozen = outlook.frozenMinutes > Math.max(FROZEN.minutes, FROZEN.times * pattern.usualFreeze);
  if (frozen && stateAt(at, sessions) === 'open') {
    const detail = `The price has not changed for ${count(Math.round(outlook.frozenMinutes), 'trading minute')}, which lowers the forecasts. Check whether the feed is stuck or trading is halted.`;
    warnings.push({ code: 'feed_frozen', detail });
  }
  if (last && pattern.days < AMPLE_DAYS) {
    const detail = `The pattern over the day rests on only ${count(pattern.days, 'day')} of intraday prices, so it is taken to be more even than it is. Send ${AMPLE_DAYS} days or more.`;
    warnings.push({ code: 'few_intraday_days', detail });
  }
  if (last && basis.lastClose === undefined) {
    const detail = `${formatDate(basis.asOf)} has no close, so the return so far runs from today's first price and lacks the night. Send the close with that day's row.`;
    warnings.push({ code: 'no_last_close', detail });
  }
  return warnings.map((warning) => ({ ...warning, date: formatDate(basis.date) }));
}
