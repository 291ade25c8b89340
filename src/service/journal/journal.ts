import { type Static, type TObject, Type } from 'typebox';
import { trafficLight } from '../../engine/evaluation/statistics/traffic-light.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { advise } from '../../engine/remedy.js';
import { count } from '../../engine/wording.js';
import { type DayOutcome, type Entry, Journal, keyAfter, keyOf } from '../../store/journal.js';
import type { KeyRange } from '../../store/key-range.js';
import { subjectOf, type SubjectRecord } from '../../store/subject.js';
import { closed, readDateRange, symbol } from '../fields.js';
import { DEFAULTS } from '../forecasts/schemas.js';
import { type Call, countDown, defineOperation, Pending, type Row, type Table } from '../operation.js';
import { limitOf, pageOf, readCursor } from '../paging.js';
import { requirePortfolio } from '../portfolios/portfolios.js';
import { name } from '../portfolios/schemas.js';
import { requireSeries } from '../series/lookup.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';
import { catchUp } from './issue.js';
import { journalFields, journalFilters, portfolioEntry, seriesEntry } from './schemas.js';
import { JOURNAL_CONFIDENCES } from './source.js';

type Filters = Static<TObject<typeof journalFilters>>;
type Summary = Static<TObject<typeof journalFields>>;

export const COUNTED_DAYS = 250;
/** An entry of a portfolio can take 30 KB. */
const MOST_PORTFOLIO_ENTRIES = 1000;
const MOST_GAPS_NAMED = 5;

/** The record must stay readable when nothing can be added to it, so the reason is only a warning. */
async function issueDue(
  service: Service,
  record: SubjectRecord,
  seconds: number,
  call: Call,
): Promise<Warning[]> {
  try {
    const reached = await catchUp(service, subjectOf(record), { ...call, waitLeft: countDown(seconds) });
    if (!(reached instanceof Pending)) return reached.warnings;
    return [{ code: 'entry_due', detail: 'The latest forecast is still being computed. Ask again shortly.' }];
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return [
      { code: 'entry_not_issued', ...advise`The latest day has no entry for its present data. ${error}` },
    ];
  }
}

async function readEntries(journal: Journal, range: KeyRange, all: boolean, most: number): Promise<Entry[]> {
  const entries: Entry[] = [];
  for await (const entry of journal.read('journal', range)) {
    if (!all && entries.at(-1)?.forDate === entry.forDate) entries.pop();
    if (entries.push(entry) === most) break;
  }
  return entries;
}

/** An exception on a day without an entry is not counted, so such days must be known. */
function gapWarnings(entries: readonly Entry[]): Warning[] {
  const gaps = entries.flatMap(({ asOf }, at) =>
    at > 0 && asOf > entries[at - 1].forDate ? `after ${entries[at - 1].forDate} up to ${asOf}` : [],
  );
  if (gaps.length === 0) return [];
  const more =
    gaps.length > MOST_GAPS_NAMED ? `, and in ${count(gaps.length - MOST_GAPS_NAMED, 'more gap')}` : '';
  const detail = `No forecast was in force on the days ${gaps.slice(0, MOST_GAPS_NAMED).join(', ')}${more}, so their losses are not counted. Days that arrive together give one entry.`;
  return [{ code: 'journal_gap', detail }];
}

function withOutcome({ basis: _basis, book: _book, ...entry }: Entry, day?: DayOutcome): Row {
  const { return: move = null, exception = null, ...own } = day?.outcomes[entry.revision - 1] ?? {};
  return {
    ...entry,
    late: entry.secondsLate > 0,
    return: move,
    exception,
    ...(entry.version === undefined ? { shortException: null } : { profit: null }),
    ...own,
    restated: (day?.revision ?? 1) > 1,
  };
}

async function readJournal<Shown>(
  service: Service,
  record: SubjectRecord,
  input: Filters,
  limit: number,
  call: Call,
): Promise<Summary & { entries: Shown[] }> {
  readDateRange(input);
  const after = readCursor(input, /^\d{4}-\d\d-\d\d \d{6}$/);
  const warnings = await issueDue(service, record, input.wait ?? DEFAULTS.wait, call);
  const journal = new Journal(service.store, record, pacer(call.caller));
  const before = input.to && keyAfter(input.to);
  const found = await readEntries(
    journal,
    { from: input.from, after, before },
    input.revisions === 'all',
    limit + 1,
  );
  const { rows, ...more } = pageOf(found, limit, keyOf);
  const span = rows.length > 0 && { from: rows[0].forDate, before: keyAfter(rows[rows.length - 1].forDate) };
  const outcomes = new Map((span ? await journal.outcomes(span) : []).map((day) => [day.forDate, day]));

  const counted = (await journal.outcomes({ before, reverse: true }, COUNTED_DAYS)).flatMap(
    (day) => day.outcomes.at(-1) ?? [],
  );
  const [days, exceptions] = [counted.length, counted.filter(({ exception }) => exception).length];
  const light = days > 0 ? trafficLight(exceptions, days, 1 - JOURNAL_CONFIDENCES[0]) : undefined;
  return {
    entries: rows.map((entry) => withOutcome(entry, outcomes.get(entry.forDate)) as Shown),
    days,
    exceptions,
    zone: light?.zone ?? null,
    ...(light && { trafficLight: light }),
    warnings: [...warnings, ...gapWarnings(rows)],
    ...more,
  };
}

const LEADING_COLUMNS = ['forDate', 'asOf', 'revision', 'issuedAt', 'late', 'secondsLate'];
const TRAILING_COLUMNS = ['restated', 'model', 'engineVersion', 'dataVersion', 'warnings'];

/** A row for each entry. `figures` names the columns of each side and confidence, such as var99 and shortEs975. */
function journalTable<Shown extends Pick<Entry, 'warnings'>>(
  entries: readonly Shown[],
  figures: Record<string, (entry: Shown, at: number) => number>,
  own: string[],
): Table {
  const cells = ['99', '975'].flatMap((level, at) =>
    Object.entries(figures).map(([figure, read]) => ({ column: `${figure}${level}`, read, at })),
  );
  return {
    columns: [...LEADING_COLUMNS, ...cells.map(({ column }) => column), ...own, ...TRAILING_COLUMNS],
    rows: entries.map((entry) => ({
      ...entry,
      ...Object.fromEntries(cells.map(({ column, read, at }) => [column, read(entry, at)])),
      warnings: entry.warnings.map(({ code }) => code).join(' '),
    })),
  };
}

export const getJournal = defineOperation({
  summary: 'Lists the forecasts that were in force for a series, beside their outcomes',
  access: 'read',
  input: closed({ symbol, ...journalFilters }),
  output: closed({ symbol, entries: Type.Array(seriesEntry), ...journalFields }),
  run: async (service, input, call) => {
    const [record, limit] = [await requireSeries(service, input.symbol), limitOf(input, call)];
    return {
      symbol: record.symbol,
      ...(await readJournal<Static<typeof seriesEntry>>(service, record, input, limit, call)),
    };
  },
  table: ({ entries }) =>
    journalTable(
      entries,
      {
        var: ({ results }, at) => results[at].var,
        es: ({ results }, at) => results[at].es,
        shortVar: ({ shortResults }, at) => shortResults[at].var,
        shortEs: ({ shortResults }, at) => shortResults[at].es,
      },
      ['return', 'exception', 'shortException'],
    ),
});

export const getPortfolioJournal = defineOperation({
  summary: 'Lists the forecasts that were in force for a portfolio, beside their outcomes',
  access: 'read',
  input: closed({ name, ...journalFilters }),
  output: closed({ portfolio: name, entries: Type.Array(portfolioEntry), ...journalFields }),
  run: async (service, input, call) => {
    const record = await requirePortfolio(service, input.name);
    const limit = Math.min(limitOf(input, call), (call.whole ? 10 : 1) * MOST_PORTFOLIO_ENTRIES);
    return {
      portfolio: record.name,
      ...(await readJournal<Static<typeof portfolioEntry>>(service, record, input, limit, call)),
    };
  },
  table: ({ entries }) =>
    journalTable(
      entries,
      {
        varAmount: ({ results }, at) => results[at].varAmount,
        esAmount: ({ results }, at) => results[at].esAmount,
      },
      ['profit', 'return', 'exception', 'version', 'baseCurrency', 'grossExposure'],
    ),
});
