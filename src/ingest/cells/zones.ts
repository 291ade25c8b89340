import { HOUR_MS } from '../../engine/market/dates.js';
import { resolveTimeZone, type TimeZone } from '../../engine/market/time-zone.js';

/** Abbreviations with one meaning in market data: the place, and the hours ahead of UTC that they state. */
const ABBREVIATIONS = new Map<string, [place: string, hours?: number]>([
  ['ET', ['America/New_York']],
  ['EASTERN', ['America/New_York']],
  ['EST', ['America/New_York', -5]],
  ['EDT', ['America/New_York', -4]],
  ['CT', ['America/Chicago']],
  ['CDT', ['America/Chicago', -5]],
  ['MST', ['America/Denver', -7]],
  ['MDT', ['America/Denver', -6]],
  ['PT', ['America/Los_Angeles']],
  ['PST', ['America/Los_Angeles', -8]],
  ['PDT', ['America/Los_Angeles', -7]],
  ['BST', ['Europe/London', 1]],
  ['CET', ['Europe/Berlin', 1]],
  ['CEST', ['Europe/Berlin', 2]],
  ['MEZ', ['Europe/Berlin', 1]],
  ['MESZ', ['Europe/Berlin', 2]],
  ['EET', ['Europe/Athens', 2]],
  ['EEST', ['Europe/Athens', 3]],
  ['MSK', ['Europe/Moscow']],
  ['HKT', ['Asia/Hong_Kong']],
  ['SGT', ['Asia/Singapore']],
  ['JST', ['Asia/Tokyo']],
  ['KST', ['Asia/Seoul']],
]);

export interface WrittenZone {
  zone: TimeZone;
  /** What an abbreviation such as EST says, which people also write when it is not in force. */
  statedOffset?: number;
}

/** An offset, an IANA name or an abbreviation; undefined for anything else. */
export function readZone(text: string): WrittenZone | undefined {
  const [place, hours] = ABBREVIATIONS.get(text.toUpperCase()) ?? [text];
  if (!/^(z$|utc|gmt|[+\-−]\d|[a-z]+\/)/i.test(place)) return undefined;
  try {
    return { zone: resolveTimeZone(place), statedOffset: hours === undefined ? undefined : hours * HOUR_MS };
  } catch {
    return undefined;
  }
}

const PLACE = /\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|US|Etc)\/[\w/+-]+/;
const OFFSET = /(?:UTC|GMT) ?[+\-−]\d\d?(?::?\d\d)?/i;

/** The IANA name of a zone within any text. */
export function placeNamedIn(text: string): string | undefined {
  return PLACE.exec(text)?.[0];
}

/** The zone that a column's name or a title mentions: "Gmt time", "time_utc", "Date (US/Eastern)". */
export function zoneNamedIn(text: string): TimeZone | undefined {
  const words = text.replace(/([a-z])([A-Z])/g, '$1 $2').split(/[^\p{L}]+/u);
  // "Date et heure" is not in Eastern Time.
  const abbreviations = words.filter(
    (word, at) =>
      word.length > 2 || (word.length === 2 && (word === word.toUpperCase() || at === words.length - 1)),
  );
  for (const candidate of [placeNamedIn(text), OFFSET.exec(text)?.[0], ...abbreviations]) {
    const written = candidate === undefined ? undefined : readZone(candidate);
    if (written) return written.zone;
  }
  return undefined;
}
