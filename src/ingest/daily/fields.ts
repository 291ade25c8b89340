// Which of a symbol's columns holds which field of a day.
import type { Warning } from '../../engine/problem.js';
import { MEASURE_FIELDS, type MeasureField } from '../../engine/realized/day.js';
import { plainName, rankOf, type Role, roleOf } from '../columns/names.js';
import { type Column, holdsNumbers } from '../columns/sample.js';
import type { ReturnKind } from '../contract.js';

const LOG_RETURNS = 'logreturn logreturns logret lnreturn lnret dailylogreturn logrendite closetoclose';
const SIMPLE_RETURNS =
  'simplereturn simplereturns simpleret arithmeticreturn discretereturn dlyret retx dlyretx';

/** Other names for the fields, from the Oxford-Man library, R's highfrequency and HARModel, CRSP and Compustat. */
const ALIASES: Partial<Record<MeasureField, string>> = {
  return: `returns ret r ${LOG_RETURNS} dailyreturn dailyreturns rendite rendement retorno rendimento 收益率 ${SIMPLE_RETURNS}`,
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

/** Names of a day's prices that count only where no column has a usual one. */
const RARER_PRICES = {
  open: 'adjopen adjustedopen openprc dlyopen prcod',
  high: 'adjhigh adjustedhigh askhi dlyhigh prchd',
  low: 'adjlow adjustedlow bidlo dlylow prcld',
  close: `prc dlyprc dlyclose prccd nav navpershare
    netassetvalue unitprice indexvalue indexlevel level value obsvalue valor wert valeur 单位净值 基準価額`,
};
const SETTLEMENTS = 'settle settlement settleprice settlementprice pxsettle sttlmpric';
/** These count only without a close, beside which vendors give the day's change rounded, or of unadjusted prices. */
const CHANGES = 'pctchange pctchg percentchange changepercent totalreturn';

const NAMES = MEASURE_FIELDS.filter((field) => !(field in RARER_PRICES)).map((field) => ({
  field,
  names: `${field.toLowerCase()} ${ALIASES[field] ?? ''}`,
}));
export const BAR = ['open', 'high', 'low', 'close'] as const;
/** A row is of use with one of these. */
export const ESSENTIAL: MeasureField[] = ['return', 'intradayReturn', 'close', 'rv'];

/** Where one symbol's daily values are. */
export interface DailyColumns {
  symbol?: string;
  fields: Map<MeasureField, Column>;
  /** Beside an adjusted close, the close as traded: their ratio adjusts the open, the high and the low too. */
  tradedClose?: Column;
  /** Where the fields are bids, the asks: a price is the mid of the two. */
  asks?: Map<MeasureField, Column>;
  warning?: Warning;
  /** The one column has no known name, and is all that the symbol has. */
  isLoneValue?: boolean;
  /** The bar's columns have no names, so its open and its close may be the other way round. */
  isUnnamedBar?: boolean;
}

const wordLists = new Map<string, string[]>();

function wordsOf(names: string): string[] {
  const words = wordLists.get(names) ?? names.trim().split(/\s+/).map(plainName);
  wordLists.set(names, words);
  return words;
}

function keyOf(name: string): string {
  return plainName(name.slice(0, 200).replace(/\s*[([].*[)\]]$|[ _](in )?(pct|percent)$/i, ''));
}

export function isFieldName(name: string): boolean {
  const key = keyOf(name);
  return (
    name.length > 2 && (roleOf(name) !== undefined || NAMES.some(({ names }) => wordsOf(names).includes(key)))
  );
}

export function fieldsAmong(columns: Column[]): DailyColumns {
  const fields = new Map<MeasureField, Column>();
  const keys = columns.map(({ name, field }) => keyOf(field ?? name));
  const named = (names: string): Column | undefined =>
    columns[keys.indexOf(wordsOf(names).find((name) => keys.includes(name)) ?? '-')];
  // A single letter means many things, and a column without values is of use only when there is no other.
  const withRole = (wanted: Role): Column | undefined =>
    columns
      .filter((column) => column.role === wanted && (column.name.length > 1 || holdsNumbers(column)))
      .sort(
        (a, b) =>
          Number(b.filled.length > 0) - Number(a.filled.length > 0) || rankOf(a.name) - rankOf(b.name),
      )[0];
  const note = (field: MeasureField, column: Column | undefined): unknown =>
    column && fields.set(field, column);

  for (const { field, names } of NAMES) note(field, named(names));
  const [last, settlement] = [withRole('price'), named(SETTLEMENTS)];
  // A future settles on days without a last trade too.
  const latest = last && settlement && settlement.filled.length > last.filled.length ? settlement : last;
  const closes = [withRole('adjustedClose'), withRole('close'), latest].filter(
    (column) => column !== undefined,
  );
  const filled = closes.filter((column) => column.filled.length > 0);
  const [close, second] = filled.length > 0 ? filled : closes;
  const rarer = settlement ?? named(RARER_PRICES.close);
  // Beside measures, "value" or "level" could be anything.
  note('close', close ?? (fields.size === 0 || /prc/i.test(rarer?.name ?? '') ? rarer : undefined));
  if (!isUsable({ fields })) note('return', named(CHANGES));
  if (!isUsable({ fields })) {
    const [bids, asks] = ['bid', 'ask'].map((side) => {
      const bar = BAR.map(
        (field) => [field, named(`${side}${field} ${field}${side} ${side}${field[0]}`)] as const,
      );
      const plain = ['close', named(`${side} ${side}price`)] as const;
      return new Map(
        [plain, ...bar].flatMap(([field, column]) => (column ? [[field, column] as const] : [])),
      );
    });
    if (bids.has('close')) return { fields: bids, asks: asks.has('close') ? asks : undefined };
  }
  for (const field of ['open', 'high', 'low'] as const) {
    const [usual, other] = [withRole(field), named(RARER_PRICES[field])];
    note(field, usual?.filled.length ? usual : (other ?? usual));
  }
  const isTraded = fields.get('open')?.role === 'open' || !fields.has('open');
  return { fields, tradedClose: close?.role === 'adjustedClose' && isTraded ? second : undefined };
}

/** The columns that a symbol's values are read from. */
export function valueColumns({ fields, asks, tradedClose }: DailyColumns): Column[] {
  return [...fields.values(), ...(asks?.values() ?? []), ...(tradedClose ? [tradedClose] : [])];
}

export function isUsable({ fields }: DailyColumns): boolean {
  return ESSENTIAL.some((field) => fields.has(field));
}

/** CRSP's files have conventions of their own, and are known by these columns. */
export function isCrsp(columns: Column[]): boolean {
  return columns.some(({ name }) => /^(permno|permco|shrout|(dly)?prc|dlycaldt|vwretd)$/i.test(name));
}

/** What a column's name says of its returns. */
export function returnKindNamed({ name, field }: Column): ReturnKind | undefined {
  const key = keyOf(field ?? name);
  if (wordsOf(LOG_RETURNS).includes(key) || /\((log|ln)\)/i.test(name)) return 'log';
  return wordsOf(`${SIMPLE_RETURNS} ${CHANGES}`).includes(key) || /\(simple\)/i.test(name)
    ? 'simple'
    : undefined;
}

/** "Return (%)" is in percent, but pandas' "pct_change" is not. */
export function isNamedPercent({ name }: Column): boolean {
  return /%|[ _(](in )?(pct|percent)\)?$/i.test(name);
}
