import { formatDate } from '../../engine/market/dates.js';
import type { Warning } from '../../engine/problem.js';
import { dayTable, type DayField, type DayTable, pickDays } from '../../engine/realized/day.js';
import { advise, setOption } from '../../engine/remedy.js';
import type { DailyReadOptions, FileMemory, ReturnKind } from '../contract.js';
import { areOpensCloses, checkBrackets } from './bars.js';
import type { DailyFeed, DailyOrigin } from './daily-feed.js';
import { compareWithCloses, RETURN_FIELDS, settleReturnKind } from './returns.js';
import { checkUnits } from './units.js';

let unknown = new Float64Array();

/** A table of the given columns. All the others are one column of NaN, which every table shares. */
function tableOf(length: number, columns: Map<DayField, Float64Array>): DayTable {
  if (unknown.length < length) unknown = new Float64Array(length).fill(NaN);
  const absent = unknown.subarray(0, length);
  return dayTable(length, (field) => columns.get(field) ?? absent);
}

/** One series' days while they are being settled. */
export class Settlement {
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
    if (origin.columns.warning) warnings.push(origin.columns.warning);
    if (origin.columns.isUnnamedBar) {
      const isSwapped = areOpensCloses(this.days);
      const [open, high, low, close] = [...origin.columns.fields.values()].map(({ index }) => index);
      if (isSwapped) {
        columns.set('open', this.days.close).set('close', this.days.open);
        [fields.open, fields.close] = [fields.close, fields.open];
        origin.detected.priceColumn = fields.close;
      } else if (isSwapped === undefined && !(open < high && high < low && low < close)) {
        const message = advise`The columns have no known names, and the rows are too few to tell the open from the close: ${fields.close} was taken for the close. If it is the open, add a header, or ${setOption('priceColumn', open + 1)}.`;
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
