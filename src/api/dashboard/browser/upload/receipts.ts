// What the receipts of a file's series come to.
import { advise } from '../../../../engine/remedy.js';
import type { Warning } from '../client/replies.js';
import { count } from '../format.js';
import type { Receipt } from './reading.js';

/** In a file of many symbols, each kind of warning is shown once, with whose it is. */
export function warningsOf({ series }: Receipt): (Warning & { symbol: string })[] {
  const all = series.flatMap(({ symbol, warnings }) => warnings.map((warning) => ({ symbol, ...warning })));
  if (series.length === 1) return all;
  return [...new Set(all.map(({ code }) => code))].map((code) => {
    const [first, ...others] = all.filter((each) => each.code === code);
    const likewise = others.length > 0 ? `, and ${count(others.length, 'other')} likewise` : '';
    return { ...first, ...advise`${first.symbol}${likewise}: ${first}` };
  });
}

/** Such as "500 days of AAA"; undefined if the file replaces nothing. */
export function replacedBy({ series }: Receipt): string | undefined {
  const touched = series.filter(({ replacedDays }) => replacedDays > 0);
  if (touched.length === 0) return undefined;
  const days = touched.reduce((sum, { replacedDays }) => sum + replacedDays, 0);
  return `${count(days, 'day')} of ${touched.length === 1 ? touched[0].symbol : count(touched.length, 'series', 'series')}`;
}

/** Whether a receipt holds a warning or a replacement that the reader has not been shown. */
export function holdsSurprise(receipt: Receipt, seen: Receipt | undefined): boolean {
  const known = new Set(seen && warningsOf(seen).map(({ code }) => code));
  const replaced = replacedBy(receipt);
  return (
    warningsOf(receipt).some(({ code }) => !known.has(code)) ||
    (replaced !== undefined && replaced !== (seen && replacedBy(seen)))
  );
}
