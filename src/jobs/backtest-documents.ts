// A backtest is stored as pages of records, a report and, last of all, a summary: what is listed is whole.
import type { BacktestRecord, BacktestReport, BacktestSettings } from '../engine/evaluation/contract.js';
import { FURTHER_FORECASTS } from '../engine/evaluation/forecast-table.js';
import { ENGINE_VERSION } from '../engine/version.js';
import type { DocumentAddress, Owner, Store } from '../store/store.js';
import { documentNotFound, LIFE_SECONDS, readDocument, type StoredSubject } from './documents.js';
import type { JointProvenance } from './portfolio/provenance.js';
import type { Provenance } from './provenance.js';

export const RECORD_FIELDS = [
  'model',
  'asOf',
  'forDate',
  'endDate',
  'horizon',
  'confidence',
  'variance',
  'var',
  'es',
  'return',
  'realizedVariance',
  'exception',
  'pit',
  'logScore',
  ...FURTHER_FORECASTS,
] as const satisfies (keyof BacktestRecord)[];

/** A portfolio's records also have these. */
export const AMOUNT_FIELDS = ['profit', 'varAmount', 'esAmount'] as const satisfies (keyof BacktestRecord)[];

/** In the order in which a stored row holds them. */
function fieldsOf({ kind }: StoredSubject): readonly (keyof BacktestRecord)[] {
  return kind === 'portfolio' ? [...AMOUNT_FIELDS, ...RECORD_FIELDS] : RECORD_FIELDS;
}

const RECORDS_PER_PAGE = 1000;
/** The parts are written before the summary, and must not expire before it. */
const PARTS_LIFE_SECONDS = LIFE_SECONDS.backtest + 3600;

export interface BacktestSummary {
  id: string;
  /** That of a portfolio's positions. */
  version?: number;
  engineVersion: string;
  createdAt: string;
  settings: BacktestSettings;
  origins: number;
  /** Every model has the same number, and they are stored model by model. */
  recordCount: number;
}

function pageAddress(owner: Owner, id: string, page: number): DocumentAddress {
  return { owner, collection: 'backtest-records', id: `${id}-${page}` };
}

function provenanceAddress(owner: Owner, id: string): DocumentAddress {
  return { owner, collection: 'backtest-provenance', id };
}

/** Undefined for a backtest of format 1. */
export function readProvenance<Made extends Provenance | JointProvenance>(
  store: Store,
  owner: Owner,
  id: string,
): Promise<Made | undefined> {
  return readDocument(store, provenanceAddress(owner, id));
}

export async function storeBacktest(
  store: Store,
  owner: StoredSubject,
  {
    id,
    version,
    provenance,
  }: Pick<BacktestSummary, 'id' | 'version'> & { provenance: Provenance | JointProvenance },
  { report, records }: { report: BacktestReport; records: Iterable<BacktestRecord> },
): Promise<void> {
  const fields = fieldsOf(owner);
  const rows = Array.from(records, (record) => fields.map((field) => record[field]));
  for (let page = 0; page * RECORDS_PER_PAGE < rows.length; page++) {
    const text = JSON.stringify(rows.slice(page * RECORDS_PER_PAGE, (page + 1) * RECORDS_PER_PAGE));
    await store.putDocument(pageAddress(owner, id, page), text, PARTS_LIFE_SECONDS);
  }
  await store.putDocument(
    { owner, collection: 'backtest-reports', id },
    JSON.stringify(report),
    PARTS_LIFE_SECONDS,
  );
  await store.putDocument(provenanceAddress(owner, id), JSON.stringify(provenance), PARTS_LIFE_SECONDS);
  const summary: BacktestSummary = {
    id,
    version,
    engineVersion: ENGINE_VERSION,
    createdAt: new Date().toISOString(),
    settings: report.settings,
    origins: report.origins,
    recordCount: rows.length,
  };
  await store.putDocument(
    { owner, collection: 'backtests', id },
    JSON.stringify(summary),
    LIFE_SECONDS.backtest,
  );
}

export function readSummary(store: Store, owner: Owner, id: string): Promise<BacktestSummary | undefined> {
  return readDocument(store, { owner, collection: 'backtests', id });
}

function found<Document>(document: Document | undefined, owner: StoredSubject, id: string): Document {
  if (document !== undefined) return document;
  throw documentNotFound(owner, 'backtest', id);
}

export async function requireSummary(
  store: Store,
  owner: StoredSubject,
  id: string,
): Promise<BacktestSummary> {
  return found(await readSummary(store, owner, id), owner, id);
}

export async function requireReport(store: Store, owner: StoredSubject, id: string): Promise<BacktestReport> {
  return found(
    await readDocument<BacktestReport>(store, { owner, collection: 'backtest-reports', id }),
    owner,
    id,
  );
}

/** The records from `start` to `end` (exclusive) with their numbers, a stored page at a time. */
export async function* readRecords(
  store: Store,
  owner: StoredSubject,
  id: string,
  [start, end]: [number, number],
): AsyncGenerator<{ number: number; record: BacktestRecord }[]> {
  for (
    let page = Math.floor(start / RECORDS_PER_PAGE);
    Math.max(start, page * RECORDS_PER_PAGE) < end;
    page++
  ) {
    const fields = fieldsOf(owner);
    const rows = found(await readDocument<unknown[][]>(store, pageAddress(owner, id, page)), owner, id);
    yield rows
      .map((row, at) => ({ number: page * RECORDS_PER_PAGE + at, record: recordOf(row, fields) }))
      .filter(({ number }) => number >= start && number < end);
  }
}

function recordOf(row: unknown[], fields: readonly (keyof BacktestRecord)[]): BacktestRecord {
  const record: Partial<Record<keyof BacktestRecord, unknown>> = {};
  // A row that an earlier release stored ends before the later fields.
  fields.forEach((field, at) => (record[field] = row[at] ?? null));
  return record as BacktestRecord;
}
