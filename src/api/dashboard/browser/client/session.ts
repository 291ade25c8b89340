// How the page stands with the service.
import { Observable } from '../observable.js';

const KEY_ITEM = 'volcast-key';

/** `locked` needs a key, or another one. */
export const access = new Observable<'write' | 'read' | 'locked'>('write');
/** False while the service does not answer, and what the page shows may be out of date. */
export const connected = new Observable(true);
/** Kept for this tab only. */
export const apiKey = new Observable(sessionStorage.getItem(KEY_ITEM));

export function changeKey(key: string | null): void {
  if (key === null) sessionStorage.removeItem(KEY_ITEM);
  else sessionStorage.setItem(KEY_ITEM, key);
  apiKey.set(key);
  access.set(key === null ? 'locked' : 'write');
}
