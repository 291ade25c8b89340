// The API's messages are written for programs' authors. These are the same messages for a reader of the page.
import { day, utcTime } from './format.js';

const ADJUSTMENT = String.raw`\{"date":"([\d-]{10})","factor":([\d.e+-]+)\}`;

const PHRASES: [RegExp, string][] = [
  [
    new RegExp(`add ${ADJUSTMENT} to the series' adjustments`, 'g'),
    'declare it, which multiplies earlier prices by $2',
  ],
  [new RegExp(`(?<=the adjustment )${ADJUSTMENT}`, 'g'), 'by $2 on $1'],
  [new RegExp(`replace that entry by ${ADJUSTMENT}`, 'g'), 'its factor should be $2'],
  [/remove that entry from adjustments/g, 'take it back under Data quality'],
  [/, or remove it with DELETE \S+(?=\.( |$))/g, ''],
  [/GET \S+\/backtests lists/, 'The Backtests tab lists'],
  [/ Say (dateOrder|decimal)=\w+ or \1=\w+\./, ''],
  [/ If the values are in percent, say units=percent; .*/, ' Are the values in percent?'],
  [/say firstDate=YYYY-MM-DD/, 'set the first date below'],
  [/say which with timezone(?=\.)/, 'give its time zone'],
  [/ Also \([^)]+\): /g, ' Likewise: '],
];

const QUOTED = /("(?:[^"\\]|\\.)*")/;
const TIME = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:00Z`;
const SPAN = new RegExp(`(${TIME}) to (${TIME})`, 'g');
/** A date after "like" or "as" shows how to write one, and one after "=" is part of a request. */
const MOMENT = new RegExp(
  String.raw`(?<!like |as |[=\w])(${TIME}|\d{4}-(?:0[1-9]|1[0-2])-\d\d(?![T\d]| \d))`,
  'g',
);

/** Hours within a day that has just been named do not name it again. */
function withReadableDates(text: string): string {
  return text
    .replace(SPAN, (span, from: string, to: string, at: number) =>
      from.slice(0, 10) === to.slice(0, 10) && text.slice(0, at).includes(from.slice(0, 10))
        ? `${from.slice(11, 16)} to ${to.slice(11, 16)} UTC`
        : span,
    )
    .replace(MOMENT, (moment) => (moment.includes('T') ? utcTime(moment) : day(moment)));
}

/** Quoted values are the reader's own, and stay as they are. */
export function inPageTerms(detail: string): string {
  return PHRASES.reduce((text, [pattern, phrase]) => text.replace(pattern, phrase), detail)
    .split(QUOTED)
    .map((piece, index) => (index % 2 === 1 ? piece : withReadableDates(piece)))
    .join('');
}

export interface Adjustment {
  date: string;
  factor: number;
}

/** A warning of a split or a roll spells out the adjustment that would remedy it. */
export function suggestedAdjustment(detail: string): Adjustment | undefined {
  const match = new RegExp(`add ${ADJUSTMENT}`).exec(detail);
  return match ? { date: match[1], factor: Number(match[2]) } : undefined;
}
