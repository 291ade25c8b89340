// Amounts as accountants write them.
import { Problem } from '../../engine/problem.js';
import { advise, setOption } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { type DecimalMark, parseNumber } from '../cells/numbers.js';
import type { Cell } from '../tables/table.js';

const CURRENCY = /^([A-Z]{0,2}[\p{Sc}\x80]|[A-Z]{3})\s?|\s?([\p{Sc}\x80]|[A-Z]{3})$/u;
// prettier-ignore
const SIGNS: Partial<Record<string, string>> = {
  '€': 'EUR', '\x80': 'EUR', '£': 'GBP', '₹': 'INR', '₩': 'KRW', '₽': 'RUB',
  US$: 'USD', C$: 'CAD', CA$: 'CAD', A$: 'AUD', AU$: 'AUD', HK$: 'HKD', NZ$: 'NZD', S$: 'SGD', R$: 'BRL',
};
/** Signs that several currencies share, the likeliest first. */
const SHARED_SIGNS: Partial<Record<string, string[]>> = {
  $: ['USD', 'CAD', 'AUD', 'NZD', 'SGD', 'HKD', 'TWD', 'MXN'],
  '¥': ['JPY', 'CNY', 'CNH'],
};

/** The currency that a sign or a code stands for. A sign that several share is that of `expected`, if it can be. */
export function currencyOf(sign: string, expected: string): string {
  const shared = SHARED_SIGNS[sign];
  return shared ? (shared.includes(expected) ? expected : shared[0]) : (SIGNS[sign] ?? sign);
}

/** Takes off a currency and a minus, brackets or a trailing minus, in whichever order they are nested. */
function undress(cell: string): { digits: string; negative: boolean; sign?: string } {
  let [digits, negative] = [cell.trim(), false];
  let sign: string | undefined;
  for (let layer = 0; layer < 2; layer++) {
    const minus = negative ? null : /^\((.*)\)$|^[-−–](.*)$|^(.*)[-−–]$/s.exec(digits);
    if (minus) [digits, negative] = [(minus[1] ?? minus[2] ?? minus[3]).trim(), true];
    const marked = sign === undefined ? CURRENCY.exec(digits) : null;
    if (marked) [digits, sign] = [digits.replace(CURRENCY, ''), marked[1] ?? marked[2]];
  }
  return { digits: negative && /^[-−–+]/.test(digits) ? '' : digits, negative, sign };
}

/** The amount is NaN for anything but a number. `sign` is the currency sign or code beside it. */
export function readAmount(cell: Cell | undefined, mark: DecimalMark): { amount: number; sign?: string } {
  if (typeof cell !== 'string') return { amount: typeof cell === 'number' ? cell : NaN };
  const { digits, negative, sign } = undress(cell);
  const amount = parseNumber(digits, mark);
  return { amount: negative ? -amount : amount, sign };
}

/**
 * The decimal mark of a file's `amounts`. A number such as 1,250 can be read both ways, and a position is often that
 * round. So `others`, the rest of the file's cells, are asked next. A file that parts its cells with commas has no
 * decimal comma.
 */
export function findDecimalMark(
  amounts: readonly Cell[],
  others: readonly Cell[],
  delimiter: string | undefined,
): DecimalMark {
  const readings = (cell: Cell): number[] =>
    (['point', 'comma'] as const).map((mark) => readAmount(cell, mark).amount);
  const doubtful = amounts.find((cell) => {
    const [point, comma] = readings(cell);
    return point !== comma && !Number.isNaN(point + comma);
  });
  for (const cells of [amounts, others]) {
    const lead = cells
      .map(readings)
      .reduce(
        (total, [point, comma]) => total + Number(Number.isNaN(comma)) - Number(Number.isNaN(point)),
        0,
      );
    if (lead !== 0) return lead > 0 ? 'point' : 'comma';
  }
  if (doubtful === undefined || delimiter === ',') return 'point';
  const message = advise`In numbers such as ${quote(doubtful)}, the mark could part thousands or decimals. If decimals follow a point, ${setOption('decimal', 'point')}; if they follow a comma, ${setOption('decimal', 'comma')}.`;
  throw new Problem('invalid', 'ambiguous_decimal', message);
}
