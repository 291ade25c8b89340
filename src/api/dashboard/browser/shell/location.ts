// Every view has a URL. It is in the fragment, so the server needs no route for it.
import { useEffect } from 'preact/hooks';
import { withQuery, type Query } from '../client/paths.js';
import { Observable } from '../observable.js';

export interface Place {
  steps: string[];
  query: URLSearchParams;
}

function decode(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    return step;
  }
}

function readPlace(): Place {
  const [path, ...query] = location.hash.slice(1).split('?');
  return { steps: path.split('/').filter(Boolean).map(decode), query: new URLSearchParams(query.join('?')) };
}

export const place = new Observable(readPlace());
addEventListener('hashchange', () => place.set(readPlace()));

export function link(steps: readonly string[], query: Query = {}): string {
  return withQuery(`#/${steps.map(encodeURIComponent).join('/')}`, query);
}

export function go(target: string): void {
  location.hash = target;
}

/** Changes settings of the view, which the Back button then does not step through. */
export function adjust(changes: Query): void {
  const { steps, query } = place.value;
  history.replaceState(null, '', link(steps, { ...Object.fromEntries(query), ...changes }));
  place.set(readPlace());
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · volcast`;
  }, [title]);
}
