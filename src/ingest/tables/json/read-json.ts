import { StringDecoder } from 'node:string_decoder';
import { Problem } from '../../../engine/problem.js';
import { quote } from '../../../engine/wording.js';
import { isPriceRole, looksLikeSymbol, plainName, roleOf } from '../../columns/names.js';
import type { ReadOptions } from '../../contract.js';
import { type Hindsight, ReadAgain } from '../../hindsight.js';
import { MAX_COLUMNS, MAX_JSON_DEPTH, tooManyColumns } from '../../limits.js';
import { blockOf, type Cell, type Row, type RowBlock, type Table, type TableLabels } from '../table.js';
import { type Frame, type Json, type JsonListener, type JsonObject, JsonParser, tooDeep } from './parser.js';
import {
  arrayColumns,
  cellOf,
  type Columns,
  GROUPING,
  isIndexKey,
  isKeyedColumn,
  isObject,
  isRow,
  isScalar,
  keyedColumns,
  labelsIn,
  namesIn,
} from './shapes.js';

/** Keys under which vendors put dated rows that are not prices. */
const NOT_PRICES =
  /volume|marketcap|dividend|split|earning|^events$|^meta|^errors?$|^schema$|^pag(ing|ination)$/;
/** Keys that say nothing of whose prices they hold. */
const GENERIC =
  /^(|data|dataset|datatable|prices?|results?|rows|records|values|items|list|days|bars|candles|klines|ohlcv?|trades|ticks|quotes|series|timeseries.*|history|historical|chart|response|payload)$/;

const BOOK_LEVELS = /^(bids|asks|levels)$/;

/** A table whose rows are members of one frame. */
interface OpenTable {
  table: Table;
  /** Its place in the file. */
  ordinal: number;
  columnOf: Map<string, number>;
  /** The times of rows that have them in an array apart. */
  index?: Json[];
  rows: Row[];
  count: number;
  /** Its reader has seen it, so its labels can no longer change. */
  delivered: boolean;
}

/** Finds the tables in a JSON document as it is parsed, by their shape and not by any vendor's names. */
class TableFinder implements JsonListener {
  /** Labels that stood after rows which were already delivered. */
  readonly lateLabels = new Map<number, TableLabels>();
  private readonly tableOf = new WeakMap<Frame, OpenTable>();
  private readonly tablesWithin = new WeakMap<Frame, OpenTable[]>();
  private blocks: [OpenTable, RowBlock][] = [];
  private tables = 0;

  constructor(
    private readonly encoding: string,
    private readonly timeColumn: string | undefined,
    private readonly knownLabels: Hindsight['labels'],
  ) {}

  take(value: Json, frames: Frame[]): boolean {
    const frame = frames[frames.length - 1];
    if (frame.taken === 0 && isScalar(value)) return false;
    const inArray = Array.isArray(frame.value);
    if (!inArray && (isScalar(value) || !isIndexKey(frame.key) || isKeyedColumn(value))) return false;
    const open =
      this.tableOf.get(frame) ?? (this.startsTable(value, frames) ? this.openRows(frames, value) : undefined);
    if (open) this.addRow(open, value, inArray ? undefined : frame.key);
    return open !== undefined;
  }

  close(frames: Frame[]): boolean {
    const frame = frames[frames.length - 1];
    const { value } = frame;
    if (isObject(value) && !this.tablesWithin.has(frame) && !isAside(frames)) {
      const columns = this.columnsIn(value, frames);
      if (columns) this.addColumns(columns, frames);
    }
    const within = this.tablesWithin.get(frame);
    if (within && isObject(value)) for (const open of within) this.relabel(open, labelsIn(value));
    return within !== undefined;
  }

  /** Without dated rows, the likeliest rows are passed on all the same, so that the refusal can say what they lack. */
  finish(frames: Frame[]): void {
    const values = frames[0].value as Json[];
    if (this.tables > 0) {
      if (values.some(hasPrice)) this.openRows(frames, {});
      return;
    }
    const [first] = values;
    const inner = isObject(first) ? Object.values(first) : [first];
    const rows = inner.find((member) => Array.isArray(member) && member.length > 0 && !isScalar(member[0]));
    if (rows !== undefined) frames[0].value = rows as Json[];
    else if (values.length < 2 && !values.some(hasPrice)) {
      if (inner.every((member) => !isScalar(member) && Object.keys(member as JsonObject).length === 0))
        return;
      const detail = `The JSON has no rows with a time and a price: it reads ${quote(first)}. Send rows such as {"prices": [{"time": "2024-03-15T13:35:00Z", "price": 510.12}]}.`;
      throw new Problem('invalid', 'no_rows', detail);
    }
    this.openRows(frames, (frames[0].value as Json[])[0]);
  }

  /** The rows found since the last call. */
  drain(): RowBlock[] {
    const { blocks } = this;
    this.blocks = [];
    for (const [open] of blocks) [open.rows, open.delivered] = [[], true];
    return blocks.map(([, block]) => block);
  }

  private startsTable(value: Json, frames: Frame[]): boolean {
    const frame = frames[frames.length - 1];
    if (isAside(frames)) return false;
    if (!Array.isArray(frame.value)) return !/^\d{1,7}$/.test(frame.key) || isRow(value, this.timeColumn);
    return isRow(value, this.timeColumn) || (Array.isArray(value) && indexBeside(frames) !== undefined);
  }

  private columnsIn(object: JsonObject, frames: Frame[]): Columns | undefined {
    if (frames.length === 2 && isKeyedColumn(object)) return keyedColumns({ value: object });
    const { index, data } = object;
    const names = namesIn(object);
    if (names && Array.isArray(index) && Array.isArray(data) && data.every(Array.isArray)) {
      const values = names.map((_, column) => data.map((row) => (row as Json[])[column]));
      return { names: ['index', ...names], values: [index, ...values] };
    }
    return arrayColumns(object, this.timeColumn) ?? keyedColumns(object);
  }

  private open(frames: Frame[], names: string[] | undefined): OpenTable {
    const ordinal = this.tables++;
    const labels = this.knownLabels?.get(ordinal) ?? labelsAround(frames);
    const table: Table = {
      format: 'json',
      encoding: this.encoding,
      names,
      unit: 'Row',
      freeform: false,
      ...labels,
    };
    const open: OpenTable = { table, ordinal, columnOf: new Map(), rows: [], count: 0, delivered: false };
    for (const frame of frames) {
      if (!this.tablesWithin.get(frame)?.push(open)) this.tablesWithin.set(frame, [open]);
    }
    return open;
  }

  private openRows(frames: Frame[], first: Json): OpenTable {
    const frame = frames[frames.length - 1];
    const envelope = frames.at(-2)?.value;
    const index = Array.isArray(first) ? indexBeside(frames) : undefined;
    const given = isObject(envelope) ? namesIn(envelope) : undefined;
    const open = this.open(
      frames,
      Array.isArray(first) ? given && (index ? ['index', ...given] : given) : [],
    );
    open.index = index;
    this.tableOf.set(frame, open);
    // Members that were not recognised are rows too: a header, or bad rows that must not vanish.
    if (Array.isArray(frame.value))
      for (const earlier of frame.value.splice(0)) this.addRow(open, earlier, undefined);
    return open;
  }

  private addRow(open: OpenTable, value: Json, key: string | undefined): void {
    const cells: Cell[] = [];
    if (Array.isArray(value)) {
      if (value.length > MAX_COLUMNS) throw tooManyColumns();
      if (open.index || key !== undefined) cells.push(key ?? cellOf(open.index?.[open.count]));
      for (const member of value) cells.push(cellOf(member));
    } else if (isObject(value)) {
      if (key !== undefined) flatten({ index: key }, '', open, cells, 1);
      flatten(value, '', open, cells, 1);
    }
    if (open.rows.length === 0) this.blocks.push([open, blockOf(open.table, open.rows)]);
    open.rows.push({ cells, number: ++open.count });
  }

  private addColumns({ names, values }: Columns, frames: Frame[]): void {
    if (names.length > MAX_COLUMNS) throw tooManyColumns();
    const open = this.open(frames, names);
    let at = 0;
    const next = (): Row | undefined =>
      at < values[0].length ? { cells: values.map((column) => cellOf(column[at])), number: ++at } : undefined;
    this.blocks.push([open, { table: open.table, next }]);
  }

  private relabel({ table, ordinal, delivered }: OpenTable, stated: TableLabels): void {
    const labels = { symbol: table.symbol ?? stated.symbol, timezone: table.timezone ?? stated.timezone };
    if (labels.symbol === table.symbol && labels.timezone === table.timezone) return;
    Object.assign(table, labels);
    if (delivered || this.lateLabels.size > 0) this.lateLabels.set(ordinal, labels);
  }
}

/** Nested members become columns of their own: `{"mid": {"c": 1}}` has "mid c". An order book gives its best level. */
function flatten(
  object: JsonObject,
  prefix: string,
  open: OpenTable,
  cells: Cell[],
  depth: number,
  row?: JsonObject,
): void {
  if (depth > MAX_JSON_DEPTH) throw tooDeep();
  for (const key in object) {
    const member = object[key];
    const value = Array.isArray(member) && BOOK_LEVELS.test(key) && isObject(member[0]) ? member[0] : member;
    // A member of a mere group goes by its own name, unless the row has that name too.
    const name = prefix === '' || (row && !Object.hasOwn(row, key)) ? key : prefix + key;
    if (isObject(value)) {
      flatten(
        value,
        `${name} `,
        open,
        cells,
        depth + 1,
        depth === 1 && GROUPING.test(key) ? object : undefined,
      );
      continue;
    }
    let column = open.columnOf.get(name);
    if (column === undefined) {
      column = open.columnOf.size;
      if (column >= MAX_COLUMNS) throw tooManyColumns();
      open.columnOf.set(name, column);
      open.table.names?.push(name);
    }
    while (cells.length < column) cells.push(null);
    cells[column] = cellOf(value);
  }
}

function hasPrice(value: Json): boolean {
  return (
    isObject(value) && Object.keys(value).some((key) => isPriceRole(roleOf(key)) && isScalar(value[key]))
  );
}

/** The keys that lead to the innermost frame, the nearest first. */
function pathTo(frames: Frame[]): string[] {
  return frames
    .slice(0, -1)
    .map(({ key }) => key)
    .reverse();
}

function isAside(frames: Frame[]): boolean {
  return pathTo(frames).some((key) => key !== '' && !looksLikeSymbol(key) && NOT_PRICES.test(plainName(key)));
}

function indexBeside(frames: Frame[]): Json[] | undefined {
  const envelope = frames.at(-2);
  const index = envelope?.key === 'data' && isObject(envelope.value) ? envelope.value.index : undefined;
  return Array.isArray(index) ? index : undefined;
}

/** The nearest statement wins. Failing one, a table goes by the key that it lies under. */
function labelsAround(frames: Frame[]): TableLabels {
  const stated = frames.flatMap(({ value }) => (isObject(value) ? [labelsIn(value)] : [])).reverse();
  const keys = pathTo(frames).filter((key) => /^\d+$/.test(key) || !GENERIC.test(plainName(key)));
  return {
    symbol:
      keys.find(looksLikeSymbol) ?? stated.find(({ symbol }) => symbol !== undefined)?.symbol ?? keys[0],
    timezone: stated.find(({ timezone }) => timezone !== undefined)?.timezone,
  };
}

/** Rows are streamed. Columns have to be held until their object ends. */
export async function* readJson(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  encoding: string,
  { timeColumn }: ReadOptions,
  hindsight: Hindsight,
): AsyncGenerator<RowBlock> {
  const finder = new TableFinder(encoding, timeColumn, hindsight.labels);
  const parser = new JsonParser(finder);
  const decoder = new StringDecoder();
  for await (const chunk of chunks) {
    parser.write(decoder.write(chunk), false);
    // Once a label has come too late, the rest is parsed only to learn the others.
    for (const block of finder.drain()) if (finder.lateLabels.size === 0) yield block;
  }
  parser.write(decoder.end(), true);
  if (finder.lateLabels.size > 0) {
    hindsight.labels = new Map([...(hindsight.labels ?? []), ...finder.lateLabels]);
    throw new ReadAgain();
  }
  finder.finish(parser.frames);
  yield* finder.drain();
}
