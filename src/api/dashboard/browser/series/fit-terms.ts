// A fit in the reader's words.
import type { Reply } from '../client/replies.js';
import { titleOf } from '../format.js';

/** A model may use less than its window: `historical` takes 250 days of any. */
export function daysUsed({ days, parts }: Pick<Reply<'getFit'>, 'days' | 'parts'>): number {
  return Math.min(days, Math.max(0, ...parts.map(({ observations }) => observations)) || days);
}

const PART_TITLES = new Map([
  ['acc', 'Continuous variance (ACC)'],
  ['ach', 'Hazard of a jump (ACH)'],
  ['acj', 'Size of a jump (ACJ)'],
  ['acr', 'Realized variance (ACR)'],
  ['mem', 'Multiplicative error model (MEM)'],
]);
const ACRONYMS = /\b(\w*arch|arma|dcc|ewma|gjr|harq?|shar|rv|cj|[cj])\b/gi;

export function partTitle(name: string): string {
  return PART_TITLES.get(name) ?? titleOf(name).replace(ACRONYMS, (word) => word.toUpperCase());
}
