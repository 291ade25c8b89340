// From a series' rows as the file gives them to its days: dated, sorted, in decimal log units, and checked.
import { formatDate, readDate, weekdayOf } from '../../engine/market/dates.js';
import { WEEKDAYS, type Weekday } from '../../engine/market/series-options.js';
import type { Warning } from '../../engine/problem.js';
import { dayTable, type DayField, type DayTable, pickDays } from '../../engine/realized/day.js';
import { advise, readAs, setOption } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { emptyRowsWarning } from '../bad-rows.js';
import type { BarLabel } from '../collect/bars.js';
import { looksLikeSymbol } from '../columns/names.js';
import type { DailyReadOptions, DailyRows, FileMemory, ReturnKind, SeriesContext } from '../contract.js';
import { changedHintWarnings, memoryOf } from '../memory.js';
import { areOpensCloses, checkBrackets } from './bars.js';
import type { DailyFeed, DailyOrigin } from './daily-feed.js';
import { compareWithCloses, RETURN_FIELDS, settleReturnKind } from './returns.js';
import { spacingProblem } from './spacing.js';
import { dateStamps, type Dating, type StampRules } from './stamps.js';
import { checkUnits } from './units.js';

/** These show a market's present week. */
const LATEST_ROWS = 250;

let unknown = new Float64Array();

/** A table of the given columns. All the others are one column of NaN, which every table shares. */
function tableOf(length: number, columns: Map<DayField, Float64Array>): DayTable {
  if (unknown.length < length) unknown = new Float64Array(length).fill(NaN);
  const absent = unknown.subarray(0, length);
  return dayTable(length, (field) => columns.get(field) ?? absent);
}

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

/** One series' days while they are being settled. */
class Settlement {
  readonly warnings: Warning[] = [];
  /** What neither the request nor the file says. */
  readonly assumed: FileMemory['hints'] = {};
  days: DayTable;
  returns?: ReturnKind;
  isPercent: boolean;

  constructor(
    readonly columns: Map<DayField, Float64Array>,
    private readonly feed: DailyFeed,
    private readonly origin: DailyOrigin,
    private readonly options: DailyReadOptions,
    /** The file's line for a row. */
    private readonly lineOf: (row: number) => number,
  ) {
    this.days = tableOf(columns.get('date')?.length ?? 0, columns);
    this.isPercent = feed.hasPercents;
  }

  settleBars(): void {
    const { columns, origin, warnings } = this;
    const { fields } = origin.detected;
    if (origin.columns.isUnnamedBar) {
      const isSwapped = areOpensCloses(this.days);
      const [open, high, low, close] = [...origin.columns.fields.values()].map(({ index }) => index);
      if (isSwapped) {
        columns.set('open', this.days.close).set('close', this.days.open);
        [fields.open, fields.close] = [fields.close, fields.open];
        origin.detected.priceColumn = fields.close;
      } else if (isSwapped === undefined && !(open < high && high < low && low < close)) {
        const message = advise`The columns have no names, and the rows are too few to tell the open from the close: ${fields.close} was taken for the close. If it is the open, add a header, or ${setOption('priceColumn', open + 1)}.`;
        warnings.push({ code: 'price_column_assumed', ...message });
      }
      this.days = tableOf(this.days.length, columns);
    }
    const doubt = columns.has('high') || columns.has('low') ? checkBrackets(this.days) : undefined;
    if (doubt) warnings.push(doubt.warning);
    if (!doubt?.isOtherScale) return;
    for (const field of ['open', 'high', 'low'] as const) {
      columns.delete(field);
      delete fields[field];
    }
    this.days = tableOf(this.days.length, columns);
  }

  settleReturns(): void {
    const { columns, days, options, origin, warnings } = this;
    const returns = RETURN_FIELDS.flatMap((field) => columns.get(field) ?? []);
    const mayBePercent = options.units === undefined && !this.isPercent;
    if (mayBePercent && columns.has('return') && !columns.has('rv') && compareWithCloses(days, 0.01)) {
      for (const values of returns) values.forEach((value, row) => (values[row] = value / 100));
      this.isPercent = true;
    }
    if (returns.length > 0 || columns.has('rv') || columns.has('bv')) {
      warnings.push(...checkUnits(days, this.isPercent ? 'percent' : options.units));
      if (options.units === undefined && !this.isPercent && !compareWithCloses(days))
        this.assumed.units = 'decimal';
    }
    if (returns.length === 0) return;
    const { fields } = origin.detected;
    const { kind, warning } = settleReturnKind(
      days,
      fields.return ?? fields.intradayReturn,
      options.returns,
      origin.returns,
    );
    if (warning) warnings.push(warning);
    if (warning?.code === 'returns_assumed') this.assumed.returns = kind;
    this.returns = kind;
    if (kind === 'simple') this.takeLogs(returns);
  }

  private takeLogs(returns: Float64Array[]): void {
    const { days, feed } = this;
    const kept = [...days.date.keys()].filter((row) => {
      const loss = Math.min(...returns.map((values) => values[row] || 0));
      if (loss > -1) return true;
      const detail = `the simple return ${loss} of ${formatDate(days.date[row])} leaves nothing, so it has no log return. Correct or remove the row.`;
      feed.badRows.report(this.lineOf(row), { code: 'bad_value', detail });
      return false;
    });
    for (const values of returns) for (const row of kept) values[row] = Math.log1p(values[row]);
    if (kept.length < days.length) this.days = pickDays(days, kept);
  }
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
