import { Problem } from '../problem.js';
import { advise, optionName } from '../remedy.js';
import { quote } from '../wording.js';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** A calendar date, as days since 1970-01-01. Instants are epoch milliseconds. */
export type EpochDay = number;

export function formatDate(day: EpochDay): string {
  return new Date(day * DAY_MS).toISOString().slice(0, 10);
}

/** Reads `2024-03-15`; undefined for any other spelling and for a date that does not exist. */
export function parseDate(text: string): EpochDay | undefined {
  const day = /^\d{4}-\d{2}-\d{2}$/.test(text) ? Date.parse(text) / DAY_MS : NaN;
  return Number.isInteger(day) && formatDate(day) === text ? day : undefined;
}

/** Reads a date that a user gave in `option`. */
export function readDate(text: string, option: string): EpochDay {
  const day = parseDate(text);
  if (day !== undefined) return day;
  const message = advise`${optionName(option)} has ${quote(text)}, which is not a date. Write a day that exists as YYYY-MM-DD.`;
  throw new Problem('invalid', 'invalid_date', message);
}

/** In a query string an unescaped + arrives as a space. */
const ZONED_TIME = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+ -]\d\d:\d\d)$/;

/** Reads `2024-03-15T14:30:00Z`, with any offset, or epoch milliseconds; undefined for anything else. */
export function parseInstant(text: string): number | undefined {
  if (/^\d{12,13}$/.test(text)) return Number(text);
  if (parseDate(ZONED_TIME.exec(text)?.[1] ?? '') === undefined) return undefined;
  const instant = Date.parse(text.replace(' ', '+'));
  return Number.isFinite(instant) ? instant : undefined;
}

/** ISO 8601 in UTC, with milliseconds only where there are any. */
export function formatTime(instant: number): string {
  return new Date(instant).toISOString().replace('.000Z', 'Z');
}

/** 0 is Sunday. */
export function weekdayOf(day: EpochDay): number {
  return (((day + 4) % 7) + 7) % 7;
}
