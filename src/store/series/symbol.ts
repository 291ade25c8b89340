import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';

export const LONGEST_SYMBOL = 100;

function faultOf(symbol: string): string | undefined {
  if (symbol === '') return 'it is empty';
  if (symbol.length > LONGEST_SYMBOL) return `it has more than ${LONGEST_SYMBOL} characters`;
  if (/\p{Cc}/u.test(symbol)) return 'it holds a control character';
  if (/\p{Cs}/u.test(symbol)) return 'it holds half of a surrogate pair';
  if (symbol !== symbol.trim()) return 'it starts or ends with a space';
  if (symbol.includes(',')) return 'a comma separates the symbols of a book';
  if (symbol === '.' || symbol === '..') return 'clients would read it as a step in the path';
  return undefined;
}

/** Any text is a symbol, as long as every route can name it. */
export function checkSymbol(symbol: string): void {
  const fault = faultOf(symbol);
  if (fault === undefined) return;
  throw new Problem('invalid', 'invalid_symbol', `${quote(symbol)} cannot be a symbol: ${fault}.`);
}
