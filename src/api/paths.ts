import type { ResultReference } from '../jobs/reference.js';
import type { Subject } from '../store/subject.js';

const COLLECTIONS: Record<Subject['kind'], string> = { series: 'series', portfolio: 'portfolios' };

function subjectPath({ kind, name }: Subject): string {
  return `/v1/${COLLECTIONS[kind]}/${encodeURIComponent(name)}`;
}

export const seriesPath = (name: string): string => subjectPath({ kind: 'series', name });

/** The path at which a GET gives the result. */
export function pathOf({ subject, resource, id, query }: ResultReference): string {
  const search = new URLSearchParams(query).toString().replaceAll('%2C', ',');
  return `${subject ? subjectPath(subject) : '/v1'}/${resource}${id ? `/${id}` : ''}${search && `?${search}`}`;
}
