// Every view has a URL. It is in the fragment, so the server needs no route for it.
import { useEffect } from 'preact/hooks';
import { withQuery, type Query } from '../client/paths.js';
import { SECTIONS, type Subject } from '../client/subject.js';
import { Observable } from '../observable.js';
import { leaveEntry } from './scroll.js';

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
addEventListener('hashchange', () => {
  leaveEntry();
  place.set(readPlace());
});

export function link(steps: readonly string[], query: Query = {}): string {
  return withQuery(`#/${steps.map(encodeURIComponent).join('/')}`, query);
}

/** The settings that go along from one view of a subject to the next. */
const CARRIED = ['model', 'horizon', 'confidence', 'position', 'drift', 'missing'];

/** A link to a view of a series or a portfolio. From another view of the same one, it keeps what the reader chose. */
export function subjectLink(
  { kind, name }: Subject,
  steps: readonly string[] = [],
  query: Query = {},
): string {
  const here = place.value;
  const isSame = here.steps[0] === SECTIONS[kind] && here.steps[1] === name;
  const carried = [...here.query].filter(([setting]) => isSame && CARRIED.includes(setting));
  return link([SECTIONS[kind], name, ...steps], { ...Object.fromEntries(carried), ...query });
}

export function go(target: string): void {
  location.hash = target;
}

/** Changes settings of the view, which the Back button then does not step through. */
export function adjust(changes: Query): void {
  const { steps, query } = place.value;
  history.replaceState(history.state, '', link(steps, { ...Object.fromEntries(query), ...changes }));
  place.set(readPlace());
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · volcast`;
  }, [title]);
}
