// How the page stands with the service.
import { Observable, useObservable } from '../observable.js';

const KEY_ITEM = 'volcast-key';

/** `locked` needs a key, or another one. It is `unknown` until the API has replied. */
export const access = new Observable<'unknown' | 'write' | 'read' | 'locked'>('unknown');
/** Counts the page's own writes, after each of which whatever is polled is asked for at once. */
export const writes = new Observable(0);
/** Kept for this tab only. */
export const apiKey = new Observable(sessionStorage.getItem(KEY_ITEM));

export function changeKey(key: string | null): void {
  if (key === null) sessionStorage.removeItem(KEY_ITEM);
  else sessionStorage.setItem(KEY_ITEM, key);
  apiKey.set(key);
  access.set(key === null ? 'locked' : 'unknown');
}

/** Nothing that writes, or leads to a write, is shown unless this is true. */
export function useMayWrite(): boolean {
  return useObservable(access) === 'write';
}
