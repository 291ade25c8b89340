// The tasks that correct a series: an undo, one adjustment, and the acknowledgement of a finding.
import { checkSeriesOptions } from '../../engine/market/check-options.js';
import { formatDate, readDate } from '../../engine/market/dates.js';
import type { Adjustment } from '../../engine/market/series-options.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { adjustmentFactor } from '../../engine/realized/continuity.js';
import { isThin } from '../../engine/realized/day.js';
import { assessQuality, summarizeFindings, type Finding } from '../../engine/realized/quality/assess.js';
import { markOf } from '../../engine/realized/quality/review.js';
import { advise, optionName } from '../../engine/remedy.js';
import { listNames, quote } from '../../engine/wording.js';
import type { DayTally } from '../../store/series/changes/change-log.js';
import { changeOf } from '../../store/series/changes/receipt.js';
import { undoChange as undo } from '../../store/series/changes/undo.js';
import { daysBetween } from '../../store/series/day-edits.js';
import type { SeriesDraft } from '../../store/series/draft.js';
import { closedDays } from '../../store/series/history.js';
import { revise, type Revised } from '../../store/series/revise.js';
import { withOptions } from './configure.js';
import type { TaskContext } from './index.js';

export const MOST_ADJUSTMENTS = 5000;
export const MOST_ACKNOWLEDGED = 500;

export interface Receipt {
  symbol: string;
  dataVersion: number;
  change?: string;
}

function receiptOf({ draft, dataVersion, noted }: Revised<unknown>): Receipt {
  return { symbol: draft.record.symbol, dataVersion, ...changeOf(noted) };
}

function findingsOf({ series }: SeriesDraft): Finding[] {
  return assessQuality(closedDays(series, Date.now()), series);
}

export async function undoChange(
  { store }: TaskContext,
  { symbol, id }: { symbol: string; id: number },
): Promise<Receipt & DayTally & { undoes: string }> {
  const revised = await revise(store, {
    symbol,
    cause: { kind: 'undo', undoes: id },
    change: (series) => undo(store, series, id),
  });
  const { addedDays, replacedDays, deletedDays } = revised.noted;
  return { ...receiptOf(revised), undoes: String(id), addedDays, replacedDays, deletedDays };
}

/** A dividend D lowers the last close C before its ex-date to C − D, so the factor is 1 − D / C, with C as it was quoted. */
function dividendFactor({ series }: SeriesDraft, date: string, dividend: number): number {
  const exDate = readDate(date, 'date');
  const days = daysBetween(closedDays(series, Date.now()), -Infinity, exDate - 1);
  const last = days.length - 1;
  if (
    last < 0 ||
    isThin(days.coverage[last]) ||
    !(days.close[last] > 0) ||
    series.calendar.nextTradingDay(days.date[last]) < exDate
  ) {
    const message = advise`A dividend is set against the close of the trading day before ${date}, and the series has none that is final. Send that day first, or give ${optionName('factor')}: 1 − dividend / close.`;
    throw new Problem('unprocessable', 'no_previous_close', message);
  }
  const close = days.close[last] / adjustmentFactor(days.date[last], series.options);
  if (dividend < close) return 1 - dividend / close;
  const message = advise`${optionName('dividend')} is ${dividend}, and the close of ${formatDate(days.date[last])} was ${Number(close.toPrecision(10))}. Give the cash for one share, in the units of the prices.`;
  throw new Problem('invalid', 'invalid_adjustment', message);
}

function setAdjustments(series: SeriesDraft, adjustments: Adjustment[]): Promise<void> {
  const options = withOptions(series.record.options, {
    adjustments: adjustments.length > 0 ? adjustments : null,
  });
  checkSeriesOptions(options);
  return series.setOptions(options);
}

/** To rounding, since a dividend's factor is worked out anew when its request is repeated. */
function isEntry(entry: Adjustment, date: string, factor = entry.factor): boolean {
  return entry.date === date && Math.abs(entry.factor / factor - 1) < 1e-12;
}

export interface AdjustmentReceipt extends Receipt {
  adjustments: Adjustment[];
  warnings: Warning[];
}

/** With the findings on the first day that the adjustment joins to those before. */
function adjustmentReceipt(revised: Revised<unknown>, date: string): AdjustmentReceipt {
  const { draft } = revised;
  const next = formatDate(draft.rules.calendar.nextTradingDay(readDate(date, 'date') - 1));
  const warnings = summarizeFindings(findingsOf(draft).filter((found) => found.date === next));
  return { ...receiptOf(revised), adjustments: draft.record.options.adjustments ?? [], warnings };
}

export async function addAdjustment(
  { store }: TaskContext,
  { symbol, date, size }: { symbol: string; date: string; size: { factor: number } | { dividend: number } },
): Promise<AdjustmentReceipt & Adjustment> {
  const revised = await revise(store, {
    symbol,
    change: async (series) => {
      const { adjustments = [] } = series.record.options;
      const factor = 'factor' in size ? size.factor : dividendFactor(series, date, size.dividend);
      const held = adjustments.find((entry) => isEntry(entry, date, factor));
      if (held) return held;
      if (adjustments.length >= MOST_ADJUSTMENTS)
        throw new Problem(
          'conflict',
          'too_many_adjustments',
          `A series has at most ${MOST_ADJUSTMENTS} adjustments. Remove some first.`,
        );
      const place = adjustments.findLastIndex((entry) => entry.date <= date) + 1;
      await setAdjustments(series, adjustments.toSpliced(place, 0, { date, factor }));
      return { date, factor };
    },
  });
  return { ...revised.result, ...adjustmentReceipt(revised, date) };
}

export async function deleteAdjustment(
  { store }: TaskContext,
  { symbol, date, factor }: { symbol: string; date: string; factor?: number },
): Promise<AdjustmentReceipt> {
  const revised = await revise(store, {
    symbol,
    change: (series) => {
      const { adjustments = [] } = series.record.options;
      const found = adjustments.filter((entry) => isEntry(entry, date, factor));
      if (found.length === 0) {
        const detail = `${quote(symbol)} has no adjustment on ${date}${factor === undefined ? '' : ` by ${factor}`}. The series' options list those that it has.`;
        throw new Problem('not-found', 'adjustment_not_found', detail);
      }
      if (factor === undefined && found.length > 1) {
        const message = advise`${date} has adjustments by ${listNames(found.map((entry) => String(entry.factor)))}. Name one with ${optionName('factor')}.`;
        throw new Problem('conflict', 'ambiguous_adjustment', message);
      }
      return setAdjustments(
        series,
        adjustments.filter((entry) => entry !== found[0]),
      );
    },
  });
  return adjustmentReceipt(revised, date);
}

interface FindingName {
  symbol: string;
  date: string;
  /** Without it, all findings of that date. */
  code?: string;
}

function isNamed(found: { code: string; date: string }, { date, code = found.code }: FindingName): boolean {
  return found.date === date && found.code === code;
}

function noFinding({ symbol, date, code }: FindingName, which: string): Problem {
  const detail = `${quote(symbol)} has no ${which}${code === undefined ? '' : ` ${quote(code)}`} on ${date}. The series' quality lists its findings, with their codes and dates.`;
  return new Problem('not-found', 'finding_not_found', detail);
}

export async function acknowledgeFinding(
  { store }: TaskContext,
  { note, ...name }: FindingName & { note?: string },
): Promise<Receipt & { codes: string[] }> {
  const revised = await revise(store, {
    symbol: name.symbol,
    change: (series) => {
      const { date } = name;
      const codes = [
        ...new Set(findingsOf(series).flatMap((found) => (isNamed(found, name) ? found.code : []))),
      ];
      if (codes.length === 0) throw noFinding(name, 'finding');
      const added = codes.map((code) => ({
        code,
        date,
        ...(note !== undefined && { note }),
        mark: markOf(series.days, date),
      }));
      const all = [...(series.record.acknowledged ?? []).filter((entry) => !isNamed(entry, name)), ...added];
      if (all.length > MOST_ACKNOWLEDGED) {
        const detail = `A series keeps at most ${MOST_ACKNOWLEDGED} acknowledgements. Withdraw some old ones first.`;
        throw new Problem('conflict', 'too_many_acknowledgements', detail);
      }
      series.setAcknowledged(all.sort((a, b) => (a.date + a.code < b.date + b.code ? -1 : 1)));
      return codes;
    },
  });
  return { ...receiptOf(revised), codes: revised.result };
}

export async function reopenFinding(
  { store }: TaskContext,
  name: FindingName,
): Promise<Receipt & { codes: string[] }> {
  const revised = await revise(store, {
    symbol: name.symbol,
    change: (series) => {
      const { acknowledged = [] } = series.record;
      const withdrawn = acknowledged.filter((entry) => isNamed(entry, name));
      if (withdrawn.length === 0) throw noFinding(name, 'acknowledged finding');
      series.setAcknowledged(acknowledged.filter((entry) => !withdrawn.includes(entry)));
      return withdrawn.map(({ code }) => code);
    },
  });
  return { ...receiptOf(revised), codes: revised.result };
}
