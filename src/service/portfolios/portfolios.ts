import { Type } from 'typebox';
import { membersOf, symbolsOf } from '../../engine/portfolio/portfolio.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { advise, optionName, setOption } from '../../engine/remedy.js';
import { listNames, quote } from '../../engine/wording.js';
import { labelRows, settlePortfolio } from '../../jobs/portfolio/settle.js';
import {
  checkPortfolioName,
  loadPortfolio,
  type PortfolioContent,
  type PortfolioRecord,
  savePortfolio,
  unknownPortfolio,
} from '../../store/portfolio/record.js';
import { pagesOf } from '../../store/store.js';
import { closed, optional, warnings, titled } from '../fields.js';
import { defineOperation, type Table } from '../operation.js';
import { limitOf, nextCursor, pageOf, paging, readCursor } from '../paging.js';
import { readOptions } from '../series/options.js';
import { runTask } from '../series/writes.js';
import type { Service } from '../service.js';
import { emptyGroupWarnings, settleLimits } from './limits.js';
import { holdingFields, limits, name, version } from './schemas.js';

/** Of a list, since each of its records may hold thousands of positions. */
const MOST_LISTED = 200;

const summaryFields = { name, version, updatedAt: Type.String(), baseCurrency: holdingFields.baseCurrency };
const detailFields = { ...summaryFields, ...holdingFields, limits };

const { symbolColumn, decimal, encoding } = readOptions;
const fileHints = {
  symbolColumn,
  valueColumn: Type.String({
    maxLength: 200,
    description: 'The column of a file that holds values in money.',
  }),
  quantityColumn: Type.String({
    maxLength: 200,
    description: 'The column of a file that holds numbers of units.',
  }),
  decimal,
  encoding,
};

export function requirePortfolio({ store }: Service, portfolio: string): Promise<PortfolioRecord> {
  checkPortfolioName(portfolio);
  return loadPortfolio(store, portfolio);
}

/** Refuses to let a series go that some portfolio needs. */
export async function checkNotHeld({ store }: Service, symbol: string): Promise<void> {
  const holders: string[] = [];
  for await (const page of pagesOf(store, 'portfolio'))
    for (const record of page) if (symbolsOf(membersOf(record)).includes(symbol)) holders.push(record.name);
  if (holders.length === 0) return;
  const message = advise`${quote(symbol)} is needed by the portfolio${holders.length > 1 ? 's' : ''} ${listNames(holders)}, which would have no VaR without it. Take it out of them first, or ${setOption('force', 'true')}.`;
  throw new Problem('conflict', 'series_in_use', message);
}

function positionTable({ positions, cash }: Pick<PortfolioRecord, 'positions' | 'cash'>): Table {
  return {
    columns: ['symbol', 'value', 'quantity', 'multiplier', 'currency', 'margined', 'group', 'proxy', 'beta'],
    rows: [
      ...positions.map(({ proxy, ...position }) => ({
        ...position,
        proxy: proxy?.symbol,
        beta: proxy?.beta,
      })),
      ...cash.map(({ amount, ...balance }) => ({
        symbol: `Cash ${balance.currency}`,
        value: amount,
        ...balance,
      })),
    ],
  };
}

function detailOf(record: Omit<PortfolioRecord, 'id'>): Required<Omit<PortfolioRecord, 'id'>> {
  const { name, version, updatedAt, baseCurrency, positions, cash, rates, limits = [] } = record;
  return { name, version, updatedAt, baseCurrency, positions, cash, rates, limits };
}

function currencyWarnings(
  before: PortfolioRecord | undefined,
  { baseCurrency }: PortfolioContent,
): Warning[] {
  if (!before?.limits?.length || before.baseCurrency === baseCurrency) return [];
  const detail = `The limits were set in ${before.baseCurrency}, and their amounts now count as ${baseCurrency}. Set them again.`;
  return [{ code: 'limit_currency_changed', detail }];
}

export const putPortfolio = defineOperation({
  summary: 'Creates a portfolio or replaces its positions, from JSON or from a position file',
  access: 'write',
  input: closed({
    name,
    ...optional({
      ...holdingFields,
      limits,
      ...fileHints,
      dryRun: Type.Boolean({ description: 'Shows how the positions are understood, and stores nothing.' }),
    }),
  }),
  output: closed({
    ...detailFields,
    created: Type.Boolean(),
    detected: Type.Optional(
      closed(
        {
          columns: Type.Record(Type.String(), Type.String()),
          ignoredColumns: Type.Array(Type.String()),
          decimal: Type.String(),
        },
        'Which column of a file was taken for what.',
      ),
    ),
    warnings,
  }),
  run: async (
    service,
    { name, baseCurrency, positions, cash, rates, limits: given, dryRun, ...hints },
    { upload },
  ) => {
    checkPortfolioName(name);
    const isFile = upload !== undefined && !('bytes' in upload && upload.bytes.length === 0);
    const [stray] = isFile
      ? Object.keys({ ...(positions && { positions }), ...(cash && { cash }) })
      : Object.keys(hints);
    if (stray !== undefined) {
      const message = advise`Positions come from a file or from JSON, and ${optionName(stray)} is for the other. Leave it out.`;
      throw new Problem('invalid', 'unknown_field', message);
    }
    // A file has no place for the base currency or the rates, so it keeps those that the portfolio has.
    const before = await service.store.record(name, 'portfolio');
    const kept =
      isFile && (baseCurrency ?? before?.baseCurrency) === before?.baseCurrency ? before : undefined;
    const terms = { baseCurrency: baseCurrency ?? kept?.baseCurrency ?? 'USD', rates: rates ?? kept?.rates };
    const { portfolio, ...reading } = isFile
      ? await runTask(service, 'readPositionFile', { upload, hints, ...terms })
      : { portfolio: await settlePortfolio(service.store, terms, labelRows(positions, cash)), warnings: [] };
    const settled = given && settleLimits(given, portfolio, before?.limits);
    const change = (held?: PortfolioRecord): PortfolioContent => ({
      ...portfolio,
      limits: settled ?? held?.limits ?? [],
    });
    const stored = dryRun
      ? { ...change(before), name, version: before?.version ?? 0, updatedAt: before?.updatedAt ?? '' }
      : await savePortfolio(service.store, name, change);
    if (!dryRun) service.observer.portfolioChanged?.(name);
    return {
      ...detailOf(stored),
      created: !dryRun && stored.version === 1,
      ...reading,
      warnings: [
        ...reading.warnings,
        ...emptyGroupWarnings(stored),
        ...(given ? [] : currencyWarnings(before, stored)),
      ],
    };
  },
});

export const putLimits = defineOperation({
  summary: "Replaces a portfolio's limits, and keeps its positions",
  access: 'write',
  input: closed({
    name,
    limits: Type.Optional({ ...limits, description: 'Without any, all limits are removed.' }),
  }),
  output: closed({ name, version, limits, warnings }),
  run: async (service, { name, limits: given = [] }) => {
    checkPortfolioName(name);
    const stored = await savePortfolio(service.store, name, (held) => {
      if (!held) throw unknownPortfolio(name);
      return { ...held, limits: settleLimits(given, held, held.limits) };
    });
    service.observer.portfolioChanged?.(name);
    return {
      name,
      version: stored.version,
      limits: stored.limits ?? [],
      warnings: emptyGroupWarnings(stored),
    };
  },
});

export const getPortfolio = defineOperation({
  summary: "Shows a portfolio's positions, cash and rates",
  access: 'read',
  input: closed({ name }),
  output: closed(detailFields),
  run: async (service, input) => detailOf(await requirePortfolio(service, input.name)),
  table: positionTable,
});

const summary = titled('PortfolioSummary', closed({ ...summaryFields, positionCount: Type.Integer() }));

export const listPortfolios = defineOperation({
  summary: `Lists the portfolios, at most ${MOST_LISTED} in a page`,
  access: 'read',
  input: closed(paging),
  output: closed({ portfolios: Type.Array(summary), nextCursor }),
  run: async ({ store }, input, call) => {
    const limit = Math.min(limitOf(input, call), MOST_LISTED);
    const records = await store.list(readCursor(input, /^.{1,200}$/su), limit + 1, 'portfolio');
    const { rows, ...more } = pageOf(records, limit, (record) => record.name);
    const portfolios = rows.map(({ name, version, updatedAt, baseCurrency, positions }) => ({
      name,
      version,
      updatedAt,
      baseCurrency,
      positionCount: positions.length,
    }));
    return { portfolios, ...more };
  },
  table: ({ portfolios }) => ({ columns: Object.keys(summary.properties), rows: portfolios }),
});

export const deletePortfolio = defineOperation({
  summary: 'Deletes a portfolio with its backtests and its journal. Its series stay',
  access: 'write',
  input: closed({ name }),
  output: closed({}),
  run: async ({ store, observer }, input) => {
    checkPortfolioName(input.name);
    if (!(await store.remove(input.name, 'portfolio'))) throw unknownPortfolio(input.name);
    observer.portfolioChanged?.(input.name);
    return {};
  },
});
