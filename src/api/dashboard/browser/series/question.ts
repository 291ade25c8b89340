// What the reader asks of a series, as the URL holds it.
import type { Series } from '../client/replies.js';
import { count, exactPercent } from '../format.js';
import type { Choices } from '../widgets/fields.js';

export interface Question {
  /** Undefined for the service's default. */
  model?: string;
  horizon: number;
  confidence: number;
  position?: number;
}

/** What every part of the forecast page is drawn from. */
export interface Subject {
  series: Series;
  question: Question;
  /** Changes when new prices or the clock may have changed a reply. */
  version: string;
}

export const HORIZONS: Choices = [1, 5, 10, 22, 66, 250].map((days) => [String(days), count(days, 'day')]);
export const CONFIDENCES: Choices = [0.95, 0.975, 0.99, 0.995, 0.999].map((level) => [
  String(level),
  exactPercent(level),
]);

const MULTIPLES: Record<string, number> = { '': 1, k: 1e3, m: 1e6, bn: 1e9 };
const POSITION = /^([+-]?)([1-9]\d{0,2}(?:[, ]\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?) ?(k|m|bn|)$/i;

/** Reads "1,000,000", "-250k" or "2.5m". Anything that could be misread, such as "1,5", gives undefined. */
export function parsePosition(text: string): number | undefined {
  const match = POSITION.exec(text.trim().replace('−', '-'));
  if (!match) return undefined;
  const [, sign, digits, suffix] = match;
  return Number(sign + digits.replace(/[, ]/g, '')) * MULTIPLES[suffix.toLowerCase()];
}

/** A value that the API does not take goes to it all the same, and its error tells the reader why. */
export function readQuestion(query: URLSearchParams): Question {
  return {
    model: query.get('model') ?? undefined,
    horizon: Number(query.get('horizon') ?? 1),
    confidence: Number(query.get('confidence') ?? 0.99),
    position: parsePosition(query.get('position') ?? ''),
  };
}

export const sideOf = ({ position = 0 }: Question): 'long' | 'short' => (position < 0 ? 'short' : 'long');
