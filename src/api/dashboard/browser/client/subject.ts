// A series or a portfolio, for the views that serve both.
import type { Subject } from '../../../../store/subject.js';
import { withQuery, type Query } from './paths.js';

export type { Subject };

/** The first step of its path, in the API and on the page alike. */
export const SECTIONS = { series: 'series', portfolio: 'portfolios' } as const;

export const seriesSubject = (name: string): Subject => ({ kind: 'series', name });

export const portfolioSubject = (name: string): Subject => ({ kind: 'portfolio', name });

export function subjectPath({ kind, name }: Subject, route = '', query: Query = {}): string {
  return withQuery(`/v1/${SECTIONS[kind]}/${encodeURIComponent(name)}${route}`, query);
}
