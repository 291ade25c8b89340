// What the reader asks of a series, as the URL holds it.
import type { Series } from '../client/replies.js';
import { count, exactPercent, UNKNOWN } from '../format.js';
import type { Choices } from '../widgets/fields.js';

export interface Question {
  /** Undefined for the service's default. */
  model?: string;
  horizon: number;
  confidence: number;
  position?: number;
  drift?: string;
}

/** What every part of the forecast page is drawn from. */
export interface ForecastView {
  series: Series;
  question: Question;
  /** Changes when new prices or the clock may have changed a reply. */
  version: string;
}

const ofDays = (days: number): string => count(days, 'day');

/** The usual values of a setting, and how any value of it is written. */
export interface Menu {
  values: readonly number[];
  format: (value: number) => string;
}

export const HORIZONS: Menu = { values: [1, 5, 10, 22, 66, 250], format: ofDays };
export const CONFIDENCES: Menu = { values: [0.95, 0.975, 0.99, 0.995, 0.999], format: exactPercent };

/** A menu's choices, among them the values from the URL that it lacks. */
export function choicesOf({ values, format }: Menu, chosen: readonly number[]): Choices {
  return [...new Set([...values, ...chosen.filter(Number.isFinite)])]
    .sort((a, b) => a - b)
    .map((value) => [String(value), format(value)]);
}

export function withChoice(menu: Menu, value: number): { value: string; choices: Choices } {
  return { value: Number.isNaN(value) ? UNKNOWN : String(value), choices: choicesOf(menu, [value]) };
}

const POWERS: Partial<Record<string, number>> = {
  '': 0,
  k: 3,
  thousand: 3,
  m: 6,
  mn: 6,
  million: 6,
  bn: 9,
  billion: 9,
};
const POSITION = /^([+-]?) ?([1-9]\d{0,2}(?:[, ]\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?) ?([a-z]*)$/;

/** Reads "1,000,000", "-250k" or "2.5 million". Anything that could be misread, such as "1,5", gives undefined. */
export function parsePosition(text: string): number | undefined {
  const match = POSITION.exec(text.trim().toLowerCase().replace(/[−–]/, '-'));
  if (!match || !Object.hasOwn(POWERS, match[3])) return undefined;
  const [, sign, digits, word] = match;
  return Number(`${sign}${digits.replace(/[, ]/g, '')}e${POWERS[word]}`);
}

/** Reads "0.975", "97.5" or "97.5%". What is no probability gives NaN. */
export function parseConfidence(text: string): number {
  const digits = text.trim().replace(/ ?%$/, '');
  const level = Number(digits) > 1 ? Number(`${digits}e-2`) : Number(digits);
  return level > 0 && level < 1 ? level : NaN;
}

/** Any other value that the API does not take goes to it all the same, and its error tells the reader why. */
export function readQuestion(query: URLSearchParams): Question {
  return {
    model: query.get('model') ?? undefined,
    horizon: Number(query.get('horizon') ?? 1),
    confidence: parseConfidence(query.get('confidence') ?? '0.99'),
    position: parsePosition(query.get('position') ?? ''),
    drift: query.get('drift') ?? undefined,
  };
}

/** The settings that could not be read, with how to write them. No default may stand in for one. */
export function misreadings(query: URLSearchParams): [setting: string, advice: string][] {
  const { confidence, position } = readQuestion(query);
  const found: [string, string][] = [];
  if (Number.isNaN(confidence)) found.push(['confidence', 'Choose one from the list.']);
  if (query.get('position') && position === undefined)
    found.push(['position', 'Write it like 1,000,000, -250k or 2.5 million.']);
  return found;
}

export const sideOf = ({ position = 0 }: Question): 'long' | 'short' => (position < 0 ? 'short' : 'long');
