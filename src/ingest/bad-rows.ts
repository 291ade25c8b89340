import { Problem, type Warning } from '../engine/problem.js';
import { advise, setOption, type Message } from '../engine/remedy.js';
import { count, quote } from '../engine/wording.js';
import type { ReadOptions } from './contract.js';
import { EARLIEST_YEAR, LATEST_YEAR } from './limits.js';

/** What is wrong with one row. It is returned, not thrown: a file can have millions. */
export interface Fault extends Message {
  code: string;
}

export function implausibleTime(value: unknown): Fault {
  return {
    code: 'bad_time',
    detail: `the time ${quote(value)} is not between ${EARLIEST_YEAR} and ${LATEST_YEAR}. Check its unit and its column.`,
  };
}

export function unusablePrice(value: unknown, price: number): Fault {
  if (price <= 0) {
    const detail = `the price ${quote(value)} is not above zero, so it has no log return. Correct or remove the row.`;
    return { code: 'bad_price', detail };
  }
  const detail = Number.isFinite(price)
    ? `the price ${quote(value)} is too ${price > 1 ? 'large' : 'small'} to be one. Correct or remove the row.`
    : `the price ${quote(value)} is not a number. Correct or remove the row.`;
  return { code: 'bad_price', detail };
}

/** The largest 64-bit integer, which feeds with whole-number prices write where there is none. */
const NO_PRICE = 2 ** 63;

/** False for NaN. The bounds keep every ratio of two prices finite. */
export function isUsablePrice(price: number): boolean {
  return price > 1e-30 && price < 1e30 && price !== NO_PRICE;
}

export function emptyBatch(): Problem {
  const example = '{"prices": [{"time": "2024-03-15T13:35:00Z", "price": 510.12}]}';
  return new Problem(
    'invalid',
    'empty_batch',
    advise`The upload holds no rows. ${{ action: 'send-rows', example }}.`,
  );
}

export function emptyRowsWarning(rows: number): Warning[] {
  return rows === 0
    ? []
    : [{ code: 'empty_rows', detail: `Left out ${count(rows, 'row')} with a time and no values.` }];
}

/** Applies `onError`: refuses the batch at its first bad row, or counts the rows left out. */
export class BadRows {
  skipped = 0;
  private first?: Fault;

  constructor(
    private readonly onError: ReadOptions['onError'],
    /** What a row's number counts. */
    private readonly unit: 'Line' | 'Row',
  ) {}

  report(row: number, fault: Fault): void {
    this.first ??= { code: fault.code, ...advise`${this.unit} ${row}: ${fault}` };
    this.skipped++;
    if (this.onError === 'skip') return;
    throw new Problem(
      'invalid',
      fault.code,
      advise`${this.first} To leave bad rows out, ${setOption('onError', 'skip')}.`,
    );
  }

  /** Takes over the rows that another has left out. */
  absorb(other: BadRows): void {
    this.skipped += other.skipped;
    this.first ??= other.first;
  }

  /** The refusal of a batch that has no good row. */
  nothingRead(): Problem {
    if (this.first === undefined) return emptyBatch();
    return new Problem('invalid', this.first.code, advise`No row could be read. ${this.first}`);
  }

  warnings(): Warning[] {
    if (this.first === undefined) return [];
    return [{ code: 'rows_skipped', ...advise`Left out ${count(this.skipped, 'bad row')}. ${this.first}` }];
  }
}
