// What the tabs of a portfolio share.
import type { Portfolio } from '../client/replies.js';
import { POLL_MS } from '../client/use-resource.js';
import { readQuestion, type Question } from '../series/question.js';

export interface PortfolioView {
  portfolio: Portfolio;
  query: URLSearchParams;
}

/** A poll has the service look at every member, so a large book is asked less often: each 30 seconds at 5,000 positions. */
export const pollMsFor = (positions: number, least = POLL_MS): number => Math.max(least, 6 * positions);

/** A poll of the VaR soon gives way to a job, so that the last figure is marked while a new day's is computed. */
export const POLL_WAIT_SECONDS = 1;

export const missingOf = (query: URLSearchParams): string | undefined => query.get('missing') ?? undefined;

/** The options of a portfolio's VaR, as the URL holds them. */
export function riskOptions(query: URLSearchParams): Omit<Question, 'position'> & { missing?: string } {
  const { model, horizon, confidence, drift } = readQuestion(query);
  return { model, horizon, confidence, drift, missing: missingOf(query) };
}
