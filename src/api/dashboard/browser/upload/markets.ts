import type { Choices } from '../widgets/fields.js';

/** A preset calendar, its name on the page, and its zone's offsets from UTC in hours. A market that never sleeps has none. */
export type Market = readonly [calendar: string, name: string, offsets?: readonly number[]];

export const MARKETS: readonly Market[] = [
  ['XNYS', 'New York stocks', [-5, -4]],
  ['XLON', 'London', [0, 1]],
  ['XETR', 'Frankfurt', [1, 2]],
  ['XTKS', 'Tokyo', [9]],
  ['XSHG', 'Mainland China', [8]],
  ['XHKG', 'Hong Kong', [8]],
  ['XNSE', 'Mumbai', [5.5]],
  ['XPAR', 'Paris', [1, 2]],
  ['XAMS', 'Amsterdam', [1, 2]],
  ['XMIL', 'Milan', [1, 2]],
  ['XMAD', 'Madrid', [1, 2]],
  ['XSWX', 'Zurich', [1, 2]],
  ['XSTO', 'Stockholm', [1, 2]],
  ['XTSE', 'Toronto', [-5, -4]],
  ['BVMF', 'São Paulo', [-3, -2]],
  ['XASX', 'Sydney', [10, 11]],
  ['XKRX', 'Seoul', [9]],
  ['XTAI', 'Taipei', [8]],
  ['XSES', 'Singapore', [8]],
  ['XJSE', 'Johannesburg', [2]],
  ['XSAU', 'Riyadh', [3]],
  ['CME', 'Chicago futures', [-6, -5]],
  ['XEUR', 'Eurex futures', [1, 2]],
  ['IFEU', 'ICE Europe futures', [0, 1]],
  ['FX', 'Currencies'],
  ['24x7', 'Always open'],
  ['weekdays', 'Daily rows of any other market'],
];

export const CALENDARS: Choices = MARKETS.map(([calendar, name]) => [calendar, `${name} (${calendar})`]);

/** The exchanges whose clocks show every offset that the times in a text carry; undefined if those are all UTC, or absent. */
export function exchangesOnClock(text: string): string[] | undefined {
  const written = text.matchAll(/\d:\d\d(?:\.\d+)? ?([+-])(\d\d):?(\d\d)\b/g);
  const offsets = new Set(
    Array.from(
      written,
      ([, sign, hours, minutes]) => Number(sign + '1') * (Number(hours) + Number(minutes) / 60),
    ),
  );
  if ([...offsets].every((offset) => offset === 0)) return undefined;
  return MARKETS.filter(([, , own]) => [...offsets].every((offset) => own?.includes(offset))).map(
    ([calendar]) => calendar,
  );
}
