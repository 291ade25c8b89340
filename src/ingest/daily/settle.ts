// From a series' rows as the file gives them to its days: dated, sorted, in decimal log units, and checked.
import { formatDate, readDate, weekdayOf } from '../../engine/market/dates.js';
import { WEEKDAYS, type Weekday } from '../../engine/market/series-options.js';
import type { Warning } from '../../engine/problem.js';
import type { DayTable } from '../../engine/realized/day.js';
import { advise, readAs, setOption } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { emptyRowsWarning } from '../bad-rows.js';
import type { BarLabel } from '../collect/bars.js';
import { looksLikeSymbol } from '../columns/names.js';
import type { DailyReadOptions, DailyRows, SeriesContext } from '../contract.js';
import { changedHintWarnings, memoryOf } from '../memory.js';
import type { DailyFeed, DailyOrigin } from './daily-feed.js';
import { Settlement } from './settlement.js';
import { spacingProblem } from './spacing.js';
import { dateStamps, type Dating, type StampRules } from './stamps.js';

/** These show a market's present week. */
const LATEST_ROWS = 250;

function datesOf(feed: DailyFeed, firstDate: string | undefined, rules: StampRules): Dating {
  const written = feed.dates();
  if (Array.isArray(written)) return dateStamps(written, rules);
  if (firstDate === undefined) return { dates: written };
  // Rows without dates are numbered from 0, and an empty row stands for a day too.
  let [date, number] = [readDate(firstDate, 'firstDate') - 1, -1];
  const dates = written.map((own) => {
    for (; number < own; number++) date = rules.calendar.nextTradingDay(date);
    return date;
  });
  return { dates };
}

/** The rows in date order, one for each date. */
function orderOf(dates: Float64Array, feed: DailyFeed): number[] | undefined {
  let sorted = 1;
  while (dates[sorted] > dates[sorted - 1]) sorted++;
  if (sorted >= dates.length) return undefined;
  const columns = feed.columns();
  let first = -1;
  return [...dates.keys()]
    .sort((a, b) => dates[a] - dates[b])
    .filter((row) => {
      if (dates[row] !== dates[first]) return (first = row) >= 0;
      if (columns.every(([, values]) => Object.is(values[row], values[first]))) return false;
      const message = advise`${formatDate(dates[row])} has a second row, with other values. Keep one row a day; if they are intraday prices, ${readAs('prices')}.`;
      feed.badRows.report(feed.lineOf(row), { code: 'duplicate_date', ...message });
      return false;
    });
}

/** The days of the week on which the price, or whatever the rows give, changes in a good share of the weeks. */
function movingWeekdays(days: DayTable, values: Float64Array): Weekday[] {
  const moves = new Float64Array(WEEKDAYS.length);
  for (let row = Math.max(0, days.length - LATEST_ROWS); row < days.length; row++)
    if (values[row] !== values[row - 1] && values[row] !== 0) moves[weekdayOf(days.date[row])]++;
  const most = Math.max(...moves);
  return WEEKDAYS.filter((_, weekday) => moves[weekday] > most / 4);
}

function guessWarnings(feed: DailyFeed, { columns, detected }: DailyOrigin, isAsked: boolean): Warning[] {
  const name = detected.priceColumn ?? '';
  const warnings: Warning[] = [];
  if (feed.wasRescaled) {
    const detail = `${quote(name)} was read as the close, and opens, highs and lows were adjusted with it. Declare no adjustments for what it already covers.`;
    warnings.push({ code: 'adjusted_close', detail });
  }
  if (columns.isLoneValue && columns.fields.has('close') && !isAsked && !looksLikeSymbol(name)) {
    const message = advise`No column has a known name, and ${quote(name)} was taken for the close. If it holds returns, ${setOption('returns', 'simple')} or ${setOption('returns', 'log')}.`;
    warnings.push({ code: 'price_column_assumed', ...message });
  }
  return warnings;
}

/** `fewestSpaced` is the number of rows from which even steps of a week or a month show that they are no days. */
export function settle(
  feed: DailyFeed,
  series: SeriesContext,
  options: DailyReadOptions,
  fewestSpaced: number,
): DailyRows {
  const { calendar, lastFile } = series;
  const origins = feed.origins.map((describe) => describe());
  const [origin] = origins;
  const given = feed.columns();
  const remembered =
    lastFile?.layout === origin.layout ? (lastFile.hints.barLabel as BarLabel | undefined) : undefined;
  const dating = datesOf(feed, options.firstDate, {
    calendar,
    given: options.barLabel,
    likely: origin.label ?? remembered,
    hasOpens: origin.columns.fields.has('open'),
  });
  const skippedBefore = feed.badRows.skipped;
  const order = orderOf(dating.dates, feed);
  const sorted = (values: Float64Array): Float64Array =>
    order ? Float64Array.from(order, (row) => values[row]) : values;
  const columns = new Map(
    [['date', dating.dates] as const, ...given].map(([field, values]) => [field, sorted(values)]),
  );
  const settlement = new Settlement(columns, feed, origin, options, (row) =>
    feed.lineOf(order?.[row] ?? row),
  );
  const notDaily = settlement.days.length >= fewestSpaced ? spacingProblem(settlement.days.date) : undefined;
  if (notDaily) throw notDaily;
  settlement.settleBars();
  settlement.settleReturns();

  const { days, returns, isPercent, assumed } = settlement;
  if (days.length === 0) throw feed.badRows.nothingRead();
  if (lastFile?.layout === origin.layout && options.priceColumn === undefined)
    assumed.priceColumn = origin.detected.priceColumn;
  const fields = given.map(([field]) => field).filter((field) => columns.has(field));
  const warnings = [
    ...feed.warnings,
    ...feed.badRows.warnings(),
    ...emptyRowsWarning(feed.emptyRows),
    ...new Map(origins.flatMap((each) => each.warnings).map((warning) => [warning.code, warning])).values(),
    ...guessWarnings(
      feed,
      origin,
      feed.symbol !== undefined && feed.symbol === (options.symbol ?? series.symbol),
    ),
    ...(dating.warning ? [dating.warning] : []),
    ...settlement.warnings,
    ...changedHintWarnings(lastFile, assumed),
  ];
  const hasUnits = returns !== undefined || columns.has('rv');
  const detected = {
    ...origin.detected,
    barLabel: dating.label,
    returns,
    units: hasUnits ? (isPercent ? 'percent' : 'decimal') : undefined,
    weekdays: movingWeekdays(
      days,
      columns.has('close') ? days.close : columns.has('return') ? days.return : days.rv,
    ),
  };
  return {
    symbol: feed.symbol,
    days,
    accepted: feed.length - (feed.badRows.skipped - skippedBefore),
    skipped: feed.badRows.skipped + feed.emptyRows,
    columns: ['date', ...fields],
    ignoredColumns: [...new Set(origins.flatMap(({ ignoredColumns }) => ignoredColumns))],
    detected: Object.fromEntries(
      Object.entries(detected).filter(([, value]) => value !== undefined),
    ) as unknown as DailyRows['detected'],
    memory: memoryOf(origin.layout, {
      ...options,
      barLabel: dating.label,
      priceColumn: options.priceColumn && origin.detected.priceColumn,
    }),
    warnings,
  };
}
