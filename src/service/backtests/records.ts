import { Type, type Static, type TObject } from 'typebox';
import type { BacktestRecord } from '../../engine/evaluation/contract.js';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import {
  type BacktestSummary,
  readRecords,
  RECORD_FIELDS,
  requireSummary,
} from '../../jobs/backtest-documents.js';
import { ownerOf, type StoredSubject } from '../../jobs/documents.js';
import { closed, symbol } from '../fields.js';
import { type Call, defineOperation } from '../operation.js';
import { limitOf, nextCursor, pageOf, paging, readCursor } from '../paging.js';
import { requireSeries } from '../series/lookup.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';
import { backtestId } from './backtests.js';
import { record } from './report-schema.js';

/** An empty list would read as a backtest without exceptions. */
function checkFilter<Value>(name: string, wanted: Value | undefined, held: Value[]): void {
  if (wanted === undefined || held.includes(wanted)) return;
  const detail = `This backtest has no ${name} ${quote(wanted)}. Choose from ${held.map(quote).join(', ')}.`;
  throw new Problem('invalid', 'invalid_value', detail);
}

/** The numbers of a model's records, or of all. */
function spanOf({ settings, recordCount }: BacktestSummary, model: string | undefined): [number, number] {
  if (model === undefined) return [0, recordCount];
  const names = settings.models.map(({ name }) => name);
  checkFilter('model', model, names);
  const each = recordCount / names.length;
  return [names.indexOf(model) * each, (names.indexOf(model) + 1) * each];
}

export const recordFilters = {
  id: backtestId,
  model: Type.Optional(Type.String({ description: 'Only the model of this name.' })),
  horizon: Type.Optional(Type.Integer({ description: 'Only this horizon.' })),
  confidence: Type.Optional(Type.Number({ description: 'Only this confidence.' })),
  ...paging,
};

export async function pageOfRecords(
  service: Service,
  owner: StoredSubject,
  input: Static<TObject<typeof recordFilters>>,
  call: Call,
): Promise<{ records: BacktestRecord[]; nextCursor?: string }> {
  const { id, horizon, confidence } = input;
  const [after, limit] = [Number(readCursor(input, /^\d{1,9}$/) ?? -1), limitOf(input, call)];
  const summary = await requireSummary(service.store, owner, id);
  checkFilter('horizon', horizon, summary.settings.horizons);
  checkFilter('confidence', confidence, summary.settings.confidences);
  const [start, end] = spanOf(summary, input.model);
  const wanted = (each: BacktestRecord): boolean =>
    each.horizon === (horizon ?? each.horizon) && each.confidence === (confidence ?? each.confidence);

  const matches = [];
  const pause = pacer(call.caller);
  for await (const page of readRecords(service.store, owner, id, [Math.max(start, after + 1), end])) {
    matches.push(...page.filter((entry) => wanted(entry.record)));
    if (matches.length > limit) break;
    await pause();
  }
  const { rows, ...more } = pageOf(matches, limit, ({ number }) => String(number));
  return { records: rows.map((entry) => entry.record), ...more };
}

export const listBacktestRecords = defineOperation({
  summary: "Lists a backtest's forecasts beside their outcomes, by model, origin, horizon and confidence",
  access: 'read',
  input: closed({ symbol, ...recordFilters }),
  output: closed({ records: Type.Array(record), nextCursor }),
  run: async (service, input, call) =>
    pageOfRecords(service, ownerOf(await requireSeries(service, input.symbol)), input, call),
  table: ({ records }) => ({ columns: RECORD_FIELDS, rows: records }),
});
