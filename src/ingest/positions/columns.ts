// Which column of a position file is which.
import { Problem } from '../../engine/problem.js';
import { advise, optionName, setOption } from '../../engine/remedy.js';
import { listNames, quote, suggestName } from '../../engine/wording.js';
import { plainName } from '../columns/names.js';
import { type Cell, textOf } from '../tables/table.js';

/** For each role, the names that it goes by, the likeliest first. */
// prettier-ignore
const NAMES = {
  symbol: 'symbol ticker tickersymbol symbolticker tradingsymbol sym ric symbole simbolo code securityid instrument financialinstrument security contract asset stock holding isin wkn name',
  value: 'value marketvalue mktvalue mktval marketval mv positionvalue currentvalue netvalue exposure netexposure notional notionalvalue marktwert kurswert wert valeur valor',
  quantity: 'quantity qty netquantity netqty shares numberofshares sharesheld units contracts anzahl stuck stuckzahl menge quantite cantidad',
  /** Some brokers mean a number of units by these, and some mean money. */
  size: 'position netposition pos amount size holdings balance',
  multiplier: 'multiplier mult contractmultiplier contractsize pointvalue',
  currency: 'currency ccy cur curr crncy localcurrency currencyprimary wahrung devise moneda',
  side: 'side longshort ls direction buysell',
  group: 'group desk book strategy sector gruppe assetclass account',
  kind: 'type assettype securitytype instrumenttype sectype assetcategory',
  margined: 'margined',
  proxy: 'proxy proxysymbol',
  beta: 'beta proxybeta',
};
export type Role = keyof typeof NAMES;

export interface ColumnHints {
  symbolColumn?: string;
  valueColumn?: string;
  quantityColumn?: string;
}

export interface PositionColumns {
  names: string[];
  places: Partial<Record<Role, number>>;
  /** The currency that the value column's name gives, as in "Market Value (EUR)". It is "base" for the base currency. */
  valueCurrency?: string;
}

const REMARK = /\s*[([]([^()[\]]*)[)\]]\s*$|[\s_]+(?:in[\s_]+)?([A-Z]{3}|[Bb]ase|[Ll]ocal|\p{Sc})$/u;
const SCALED = /\b(in )?(thousands|millions|billions|['’]?000s?|mm|mn|bn)\b|\p{Sc}\s?[kKmM]\b|^[kKmM]$/u;

function splitRemark(name: string): { bare: string; remark: string } {
  const found = REMARK.exec(name.slice(0, 200));
  return found
    ? { bare: name.slice(0, found.index), remark: (found[1] ?? found[2]).trim() }
    : { bare: name, remark: '' };
}

function placeOf(role: Role, names: readonly string[]): number | undefined {
  const plain = names.map((name) => [
    plainName(name),
    name.includes('%') ? '' : plainName(splitRemark(name).bare),
  ]);
  for (const known of NAMES[role].split(' ')) {
    const place = plain.findIndex((spellings, at) => spellings.includes(known) && !names[at].includes('%'));
    if (place >= 0) return place;
  }
  return undefined;
}

function hinted(option: keyof ColumnHints, hints: ColumnHints, names: readonly string[]): number | undefined {
  const wanted = hints[option];
  if (wanted === undefined) return undefined;
  const place = names.findIndex((name) => name.trim().toLowerCase() === wanted.trim().toLowerCase());
  if (place >= 0) return place;
  const message = advise`The file has no column ${quote(wanted)}, which ${optionName(option)} names. ${suggestName(wanted, names.slice(0, 30))}`;
  throw new Problem('invalid', 'unknown_column', message);
}

/** Whether a row names a symbol column and something else. */
export function isHeader(cells: readonly Cell[], { symbolColumn }: ColumnHints): boolean {
  const names = cells.slice(0, 200).map(textOf);
  if (names.filter((name) => name !== '').length < 2) return false;
  if (symbolColumn === undefined) return placeOf('symbol', names) !== undefined;
  return names.some((name) => name.trim().toLowerCase() === symbolColumn.trim().toLowerCase());
}

/** Whether it names the positions' sizes too, and so is surely no title. */
export function isFullHeader(cells: readonly Cell[], hints: ColumnHints): boolean {
  const names = cells.slice(0, 200).map(textOf);
  const given = [hints.valueColumn, hints.quantityColumn].map((name) => name?.trim().toLowerCase());
  const sized = (['value', 'quantity', 'size'] as const).some((role) => placeOf(role, names) !== undefined);
  return isHeader(cells, hints) && (sized || names.some((name) => given.includes(name.trim().toLowerCase())));
}

/** Values in thousands would be read a thousand times too small. */
export function checkUnscaled(text: string): void {
  if (!SCALED.test(text)) return;
  const detail = `The file says ${quote(text)}, so its values may be in thousands or millions. Write them in whole units of money, and remove that remark.`;
  throw new Problem('invalid', 'scaled_values', detail);
}

export function findColumns(header: readonly Cell[], hints: ColumnHints): PositionColumns {
  const names = header.map(textOf);
  const places: PositionColumns['places'] = {};
  for (const role of Object.keys(NAMES) as Role[]) places[role] = placeOf(role, names.slice(0, 200));
  places.symbol = hinted('symbolColumn', hints, names) ?? places.symbol;
  if ((hints.valueColumn ?? hints.quantityColumn) !== undefined) {
    [places.value, places.quantity] = [
      hinted('valueColumn', hints, names),
      hinted('quantityColumn', hints, names),
    ];
  }
  if ((places.value ?? places.quantity) === undefined) {
    const size = places.size === undefined ? undefined : names[places.size];
    const message =
      size === undefined
        ? advise`No column holds the size of each position: there are ${listNames(names)}. Name one Value or Quantity, or give ${optionName('valueColumn')} or ${optionName('quantityColumn')}. Weights must be turned into money first.`
        : advise`The column ${quote(size)} could hold money or a number of units. For money, ${setOption('valueColumn', size)}; for units, ${setOption('quantityColumn', size)}.`;
    throw new Problem('invalid', size === undefined ? 'missing_column' : 'ambiguous_column', message);
  }
  if (places.value === undefined) return { names, places };
  const { remark } = splitRemark(names[places.value]);
  checkUnscaled(remark);
  const valueCurrency = /base/i.test(remark) ? 'base' : /\b[A-Z]{3}\b|\p{Sc}/u.exec(remark)?.[0];
  return { names, places, valueCurrency };
}
