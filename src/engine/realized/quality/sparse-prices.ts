import { formatDate, formatTime } from '../../market/dates.js';
import { median } from '../../numerics/selection.js';
import { advise, configureSeries, optionName, readAs, type Message } from '../../remedy.js';
import { count } from '../../wording.js';
import { isThin, MINIMUM_COVERAGE, type DayTable } from '../day.js';
import type { SeriesRules } from '../history.js';
import { finding, formatShare, type Finding } from './finding.js';

/** A run of unchanged prices is doubted from this length on, if the rest of its day makes it this unlikely. */
const FROZEN_MINUTES = 60;
const FROZEN_STEPS = 4;
const FROZEN_CHANCE = 1e-4;
/** A stretch without prices is reported from this share of the day on. */
const MISSING_SHARE = 0.15;
/** Daily rows in a row with a return of zero. */
export const FROZEN_ROWS = 5;

function isUnlikelyRun(days: DayTable, row: number, stepMinutes: number): boolean {
  const [run, steps] = [days.frozenSteps[row], days.intervals[row]];
  if (!(run >= FROZEN_STEPS && run * stepMinutes >= FROZEN_MINUTES)) return false;
  const chanceOfZero = (days.unchangedSteps[row] - run + 1) / (steps - run + 2);
  return 2 * run > steps || steps * chanceOfZero ** run < FROZEN_CHANCE;
}

/** Zero returns lower bv more than rv, so they make the jump test fire falsely. */
export function findUnchangedPrices(
  days: DayTable,
  row: number,
  { options }: SeriesRules,
): Finding | undefined {
  const [run, steps] = [days.frozenSteps[row], days.intervals[row]];
  if (isUnlikelyRun(days, row, options.samplingMinutes)) {
    const missing = (1 - days.coverage[row]) * steps > run / 2;
    if (!missing || run >= MISSING_SHARE * steps) {
      const span = `from ${formatTime(days.frozenFrom[row])} to ${formatTime(days.frozenTo[row])}`;
      return finding(missing ? 'missing_prices' : 'frozen_prices', days.date[row], (date) =>
        missing
          ? advise`${date} has next to no prices ${span}, so its variance may be too low or show a false jump. Send those prices or, if the market closed early, add the day to ${optionName('earlyCloses')}.`
          : `On ${date} the price is frozen ${span}, so its variance may be too low or show a false jump. ` +
            'Unless trading was halted, send the right prices for those times, or delete the day.',
      );
    }
  }
  if (!(steps >= 2 * FROZEN_STEPS && 2 * days.unchangedSteps[row] > steps)) return undefined;
  return finding(
    'idle_prices',
    days.date[row],
    (date) =>
      advise`On ${date} the price is unchanged in ${days.unchangedSteps[row]} of ${count(steps, 'step')}, which makes the jump test fire falsely. If that is usual, raise ${optionName('samplingMinutes')} above ${options.samplingMinutes}.`,
  );
}

export function frozenRows(days: DayTable, row: number): Finding {
  return finding(
    'frozen_prices',
    days.date[row],
    (date) =>
      `The return is zero on every day from ${formatDate(days.date[row - FROZEN_ROWS + 1])} to at least ${date}, which lowers ` +
      'forecasts. If those rows repeat a stale close, delete them or send the right ones.',
  );
}

export function thinDay(days: DayTable, row: number): Finding {
  return finding(
    'thin_day',
    days.date[row],
    (date) =>
      advise`${date} is thin: ${formatShare(days.coverage[row])} of its grid holds a price, so models leave it out. Send its missing prices or a daily row, add it to ${optionName('holidays')} or ${optionName('earlyCloses')}, or raise ${optionName('samplingMinutes')} if prices are that sparse.`,
  );
}

const USUAL_SPACINGS = [2, 3, 5, 10, 15, 20, 30, 60, 120, 240];

/** Why most days are thin, and the remedy; undefined unless they are. */
export function explainThinDays(days: DayTable, { options, calendar }: SeriesRules): Message | undefined {
  const thin = [...days.coverage.keys()].filter((row) => isThin(days.coverage[row]));
  if (2 * thin.length <= days.length) return undefined;
  const typical = (of: (row: number) => number): number => median(thin.map(of));
  const coverage = typical((row) => days.coverage[row]);
  const steps = typical((row) => days.coverage[row] * days.intervals[row]);
  const minutes = typical((row) => (days.lastPriceTime[row] - days.firstPriceTime[row]) / 60_000);
  const cause =
    `Of ${count(days.length, 'day')}, ${thin.length === days.length ? 'all' : thin.length} are thin and left out: typically ` +
    `${formatShare(coverage)} of the ${options.samplingMinutes}-minute grid holds a price, and a day needs ${formatShare(MINIMUM_COVERAGE)}.`;
  if (steps < 2.5) {
    return advise`${cause} With so few prices a day, they may be daily data: if so, ${readAs('daily')}. Otherwise check the upload's timezone.`;
  }
  if (minutes < MINIMUM_COVERAGE * calendar.fullDayMinutes) {
    return advise`${cause} The prices span only ${count(Math.round(minutes), 'minute')} of a day's ${calendar.fullDayMinutes}. Check the series' calendar, and the timezone in which the upload's times were read.`;
  }
  const spacing = options.samplingMinutes / coverage;
  const sampling = USUAL_SPACINGS.find((usual) => usual >= 0.8 * spacing) ?? Math.round(spacing);
  return advise`${cause} Prices come about every ${count(sampling, 'minute')}, so ${configureSeries('samplingMinutes', sampling)}.`;
}
