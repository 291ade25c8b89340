import { checkExpiry } from '../../market/calendars/expiry.js';
import { DAY_MS, type EpochDay } from '../../market/dates.js';
import { reported, type Warning } from '../../problem.js';
import { isThin, sliceDays, type DayTable } from '../day.js';
import type { SeriesRules } from '../history.js';
import { isHoleBetween, moveAcrossHole } from '../holes.js';
import { stageOf } from '../row-stage.js';
import { dataHole, findAbsentDays, findWrongCalendar, unfinishedRow } from './calendar-fit.js';
import { finding, FINDING_NAMES, type Finding } from './finding.js';
import { findGap, type Gap } from './gaps.js';
import { applyReviews, type Reviews } from './review.js';
import { findUnchangedPrices, FROZEN_ROWS, frozenRows, thinDay } from './sparse-prices.js';
import { findClosingSpike, findExtremeDay, findSpike, findUnconfirmedClose } from './spikes.js';
import { UsualVariance, type UsualMoves } from './usual-moves.js';

export type { Finding } from './finding.js';
export { explainThinDays } from './sparse-prices.js';

/** The move from the previous close to a day's first price; for a daily row without one, to its close. */
function gapInto(days: DayTable, row: number, previousRow: number, usual: UsualMoves): Gap {
  const night = Number.isNaN(days.coverage[row]) ? days.overnightReturn[row] || NaN : days.openingGap[row];
  const wholeDay = Number.isNaN(night);
  return {
    row,
    previousRow,
    size: wholeDay ? days.return[row] : night,
    wholeDay,
    noise: wholeDay ? usual.day : usual.night,
  };
}

/** Whether a day's gap is only the way to a bad first price. */
function opensWithSpike(days: DayTable, row: number): boolean {
  return days.spikeFrom[row] === days.firstPriceTime[row];
}

/** With `rows`, the series' daily rows as they were sent, its calendar is judged too. */
type AssessedSeries = SeriesRules & { rows?: DayTable; record?: Reviews };

function calendarFindings(days: DayTable, series: AssessedSeries): Finding[] {
  const { calendar, rows } = series;
  const last = days.date.at(-1);
  if (last === undefined) return [];
  const findings = checkExpiry(calendar, last).map((warning) =>
    finding('calendar_expired', last, () => warning),
  );
  const lastRow = days.date[days.coverage.findLastIndex(Number.isNaN)];
  const wrong = rows && findWrongCalendar(sliceDays(rows, 0, rows.date.indexOf(lastRow) + 1), series);
  if (wrong) findings.push(wrong);
  for (let row = 0; row < days.length; row++) {
    if (stageOf(days.date[row], days.sentTime[row], calendar) === 'unfinished')
      findings.push(unfinishedRow(days, row));
    const absent = row > 0 && !isHoleBetween(days, row - 1, row, series) && findAbsentDays(days, row, series);
    if (absent) findings.push(absent);
  }
  return findings;
}

/**
 * The doubts about a series' closed days, thin ones included, in date order. Each day is judged by those before it,
 * so the findings for a date are those that were known on it.
 */
export function assessQuality(days: DayTable, series: AssessedSeries): Finding[] {
  const findings = calendarFindings(days, series);
  const [dayVariance, nightVariance] = [new UsualVariance(), new UsualVariance()];
  let earlier: UsualMoves = { day: NaN, night: NaN };
  let previousRow = -1;
  let previousMove: Finding | undefined;
  let zeroReturns = 0;
  for (let row = 0; row < days.length; row++) {
    if (isThin(days.coverage[row])) {
      findings.push(thinDay(days, row));
      continue;
    }
    const usual = { day: dayVariance.deviation, night: nightVariance.deviation };
    const isRow = Number.isNaN(days.coverage[row]);
    const variance = Number.isNaN(days.rv[row]) ? days.return[row] ** 2 : days.rv[row];
    let move: Finding | undefined;
    if (previousRow >= 0 && isHoleBetween(days, previousRow, row, series)) {
      const across = moveAcrossHole(days, previousRow, row, series);
      findings.push(dataHole(days, previousRow, row, across));
      const wholeDay = Number.isNaN(days.open[row]);
      if (across?.isCrash)
        move = findGap(
          days,
          { row, previousRow, size: across.size, wholeDay, noise: usual.day },
          usual,
          series,
        );
    } else if (previousRow >= 0 && !opensWithSpike(days, row)) {
      const gap = gapInto(days, row, previousRow, usual);
      move = findClosingSpike(days, gap, earlier);
      // The day before could only guess at what is now seen to be a spike.
      if (move && previousMove && (isRow || previousMove.code === 'extreme_day')) {
        findings.splice(findings.lastIndexOf(previousMove), 1);
      }
      move ??= findGap(days, gap, usual, series);
    }
    const spike = findSpike(days, row);
    if (row === days.length - 1) move ??= findUnconfirmedClose(days, row, usual);
    if (spike?.code !== 'price_spike') move ??= findExtremeDay(days, row, variance, usual);
    const unchanged = isRow ? undefined : findUnchangedPrices(days, row, series);
    if (move) findings.push(move);
    if (spike) findings.push(spike);
    if (unchanged) findings.push(unchanged);
    zeroReturns = isRow && days.return[row] === 0 ? zeroReturns + 1 : 0;
    if (zeroReturns === FROZEN_ROWS) findings.push(frozenRows(days, row));

    if (!(isRow && move) || move.code === 'extreme_day') dayVariance.add(variance);
    if (!move) nightVariance.add((isRow ? days.overnightReturn[row] : days.openingGap[row]) ** 2);
    earlier = usual;
    previousRow = row;
    previousMove = move;
  }
  findings.sort((a, b) => Number(a.date > b.date) - Number(a.date < b.date));
  return applyReviews(findings, days, series.record ?? {}, series.calendar);
}

/** Each of these has its own remedy, and one is enough to spoil a fit. */
const GRAVE_CODES = new Set([
  'other_instrument',
  'likely_split',
  'likely_roll',
  'doubtful_adjustment',
  'price_spike',
]);
const MOST_IN_FULL = 3;
const MOST_DATES = 10;

/** At most three warnings of a kind: the latest findings in full, the last of which names the dates of the rest. */
export function summarizeFindings(findings: readonly Finding[]): Warning[] {
  return Object.entries(FINDING_NAMES).flatMap(([code, name]) => {
    const latestFirst = findings.filter((found) => found.code === code && !found.acknowledged).reverse();
    const inFull = GRAVE_CODES.has(code) ? MOST_IN_FULL : 1;
    const warnings = latestFirst
      .slice(0, inFull)
      .map((found): Warning => ({ ...reported(found), date: found.date }));
    const rest = latestFirst.slice(inFull).map(({ date }) => date);
    if (rest.length > 0) {
      const more =
        rest.length > MOST_DATES
          ? ` and ${rest.length - MOST_DATES} more back to ${rest[rest.length - 1]}`
          : '';
      warnings[inFull - 1].detail += ` Also (${name}): ${rest.slice(0, MOST_DATES).join(', ')}${more}.`;
      warnings[inFull - 1].count = 1 + rest.length;
    }
    return warnings;
  });
}

/** These leave a day out or blur it, which hardly moves a fit. They matter while forecasts still lean on that day. */
const PASSING_CODES = new Set([
  'thin_day',
  'data_hole',
  'missing_days',
  'unfinished_day',
  'missing_prices',
  'idle_prices',
]);
const RECENT_DAYS = 31;

/** The warnings for a forecast as of `asOf` from a model that was fitted on the days since `from`. */
export function forecastWarnings(findings: readonly Finding[], from: EpochDay, asOf: EpochDay): Warning[] {
  return summarizeFindings(
    findings.filter(({ code, date }) => {
      // A forecast warns of the calendar's expiry itself, since it reaches further than the days do.
      if (code === 'unused_price_spike' || code === 'calendar_expired') return false;
      const day = Date.parse(date) / DAY_MS;
      return day >= from && day <= asOf && (!PASSING_CODES.has(code) || day >= asOf - RECENT_DAYS);
    }),
  );
}
