import { distance } from 'fastest-levenshtein';
import { cut } from './text.js';

/** Quotes a user's value for a message: escaped, so that it stays text in logs and headers, and kept short. */
export function quote(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing');
  return text.length > 80 ? `${cut(text, 77)}...` : text;
}

/** The valid name that is closest to a mistyped one, if any is close. */
export function nearestName(typed: string, names: readonly string[]): string | undefined {
  const lower = typed.slice(0, 100).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(3, lower.length / 2);
  for (const name of names) {
    const edits = distance(lower, name.toLowerCase());
    if (edits < least) [nearest, least] = [name, edits];
  }
  return nearest;
}

/** The remedy for a mistyped name: the nearest valid one, else the list. */
export function suggestName(typed: string, names: readonly string[]): string {
  const nearest = nearestName(typed, names);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return names.length > 0 ? `Choose from ${names.join(', ')}.` : 'None is accepted here.';
}

/** "1 day", "1,260 days". */
export function count(amount: number, noun: string): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** Users' names in quotes, as many as a reader will take in, and then how many more there are. */
export function listNames(names: readonly string[], most = 20): string {
  const more = names.length > most ? ` and ${count(names.length - most, 'other')}` : '';
  return `${names.slice(0, most).map(quote).join(', ')}${more}`;
}
