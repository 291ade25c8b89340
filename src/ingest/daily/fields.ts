import { Problem } from '../../engine/problem.js';
import { MEASURE_FIELDS, type MeasureField } from '../../engine/realized/day.js';
import { plainName, rankOf, type Role } from '../columns/names.js';
import { type Column, holdsNumbers, listNames } from '../columns/sample.js';
import { groupByQualifiedNames, groupBySymbolRow } from '../columns/symbol-groups.js';
import { findUnnamedBars } from '../columns/unnamed-prices.js';

/** Other names for the fields, from the Oxford-Man library and R's highfrequency and HARModel. */
const ALIASES: Partial<Record<MeasureField, string>> = {
  return: 'returns ret r logreturn logreturns logret dailyreturn closetoclose rendite',
  intradayReturn: 'opentoclose',
  overnightReturn: 'closetoopen overnight',
  rv: 'rv5 rv5min realizedvariance realisedvariance rvar',
  bv: 'bv5 bpv bpv5 bipower bipowervariation',
  tq: 'tpq tripowerquarticity',
  rq: 'rq5 realizedquarticity',
  medRv: 'medrv5',
  rsPositive: 'rspos rsplus rvp rvpos',
  rsNegative: 'rsneg rsminus rvn rvneg rsv',
};

const NAMES = MEASURE_FIELDS.filter((field) => field !== 'high' && field !== 'low').map((field) => ({
  field,
  names: [field.toLowerCase(), ...(ALIASES[field]?.split(' ') ?? [])],
}));
/** A row is of use with one of these. */
const ESSENTIAL: MeasureField[] = ['return', 'intradayReturn', 'close', 'rv'];

/** Where one symbol's daily values are. */
export interface DailyColumns {
  symbol?: string;
  fields: Map<MeasureField, Column>;
  /** Beside an adjusted close, the close as traded: their ratio adjusts the open too. */
  tradedClose?: Column;
}

function fieldsAmong(columns: Column[]): DailyColumns {
  const fields = new Map<MeasureField, Column>();
  const plain = columns.map(({ name }) => plainName(name.replace(/\s*[([].*[)\]]$/, '')));
  for (const { field, names } of NAMES) {
    const name = names.find((candidate) => plain.includes(candidate));
    if (name !== undefined) fields.set(field, columns[plain.indexOf(name)]);
  }
  const withRole = (wanted: Role): Column | undefined =>
    columns
      .filter(({ role, filled }) => role === wanted && filled.length > 0)
      .sort((a, b) => rankOf(a.name) - rankOf(b.name))[0];
  const [open, adjusted] = [withRole('open'), withRole('adjustedClose')];
  const traded = withRole('close') ?? withRole('price');
  const close = adjusted ?? traded;
  if (close) fields.set('close', close);
  if (open) fields.set('open', open);
  return { fields, tradedClose: adjusted && traded };
}

function isUsable({ fields }: DailyColumns): boolean {
  return ESSENTIAL.some((field) => fields.has(field));
}

function bySymbols(groups: Map<string, Column[]>): DailyColumns[] {
  return [...groups].map(([symbol, own]) => ({ ...fieldsAmong(own), symbol })).filter(isUsable);
}

/** `columns` hold neither dates nor symbols; `symbols` is a header row of them. */
export function findDailyColumns(
  columns: Column[],
  symbols: string[] | undefined,
  all: Column[],
): DailyColumns[] {
  const found = symbols
    ? bySymbols(groupBySymbolRow(columns, symbols))
    : [fieldsAmong(columns)].filter(isUsable);
  if (found.length > 0) return found;
  const wide = bySymbols(groupByQualifiedNames(columns));
  if (wide.length > 0) return wide;
  const bars = columns.some(({ named }) => named)
    ? undefined
    : findUnnamedBars(columns.filter(holdsNumbers), false);
  if (bars)
    return [
      {
        fields: new Map([
          ['open', bars.open],
          ['close', bars.close],
        ]),
      },
    ];
  const detail = `Daily rows need a column named return, close or rv, and the columns are ${listNames(all.map(({ name }) => name))}. Rename the one that is meant.`;
  throw new Problem('invalid', 'no_daily_column', detail);
}
