// The moment that a live request is about, and what this process remembers between requests.
import { LRUCache } from 'lru-cache';
import { formatDate, formatTime, parseInstant, type EpochDay } from '../../engine/market/dates.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { CLOCK_SKEW_MS } from '../../engine/realized/row-stage.js';
import { advise, optionName } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { ANSWER_LIFE_MS, type Service } from '../service.js';

export function readMoment(text: string | undefined, now: number): number {
  if (text === undefined) return now;
  const at = /^\d{9,10}$/.test(text) ? 1000 * Number(text) : parseInstant(text);
  if (at !== undefined && at >= 0 && at <= now + CLOCK_SKEW_MS) return at;
  const message =
    at === undefined || at < 0
      ? advise`${optionName('at')} is ${quote(text)}. Give a time from 1970 on with its zone (2024-03-15T14:30:00Z), or epoch seconds or milliseconds.`
      : advise`${optionName('at')} lies in the future: it is now ${formatTime(now)}. Leave it out, or check its zone.`;
  throw new Problem('invalid', 'invalid_time', message);
}

/** A reply holds for the rest of its second of the clock, unless the data changes. Markets open and close on whole seconds. */
export function secondOf(now: number): number {
  return Math.floor(now / 1000);
}

export function staleWarning(asOf: string, date: EpochDay): Warning {
  const detail = `The last final day is ${asOf}, and the trading days from then until ${formatDate(date)} are missing or thin. The numbers run from that close, and rest on its forecast for a single day. Send the missing days.`;
  return { code: 'days_missing', detail };
}

/** Gives each service a cache of its own, whose entries' sizes are in about bytes. */
export function cachePerService<Value extends object>(
  megabytes: number,
): (service: Service) => LRUCache<string, Value> {
  const caches = new WeakMap<Service, LRUCache<string, Value>>();
  return (service) => {
    let cache = caches.get(service);
    if (!cache)
      caches.set(service, (cache = new LRUCache({ maxSize: megabytes * 2 ** 20, ttl: ANSWER_LIFE_MS })));
    return cache;
  };
}
