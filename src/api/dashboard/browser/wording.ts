// Problems and warnings for a reader of the page, who has forms and buttons in place of options and routes.
import { reword, type Message, type Phrasebook, type FileKind } from '../../../engine/remedy.js';
import { day, utcTime } from './format.js';
import { choiceOf, labelOf } from './options.js';

export const FILE_KINDS: Record<FileKind, string> = {
  prices: 'intraday prices of one series',
  'price-book': 'intraday prices of many symbols',
  daily: 'daily rows of one series',
  'daily-book': 'daily rows of many symbols',
};

function fillIn({ option, value, example }: { option: string; value?: string; example?: string }): string {
  if (value === undefined) return `fill in ${labelOf(option)}${example ? `, such as ${example}` : ''}`;
  const choice = choiceOf(option, value);
  return choice ? `choose “${choice}” under ${labelOf(option)}` : `set ${labelOf(option)} to ${value}`;
}

const PAGE_PHRASES: Phrasebook = {
  set: fillIn,
  change: ({ option }) => labelOf(option),
  unset: ({ option }) => `leave ${labelOf(option)} as it is`,
  configure: ({ option, value }) => `change ${labelOf(option)}${value === undefined ? '' : ` to ${value}`}`,
  adjust: ({ factor }) => `declare it, which multiplies earlier prices by ${factor}`,
  readjust: ({ factor }) => `its factor should be ${factor}`,
  unadjust: () => 'take it back',
  undo: ({ change }) => `undo change ${change}`,
  'delete-prices': () => 'send the right price for that time, or delete it',
  'read-as': ({ value }) => `read the file as ${FILE_KINDS[value]}`,
  'create-series': () => 'add a file of its prices',
  'send-rows': () => 'choose a file that has some',
  'give-hours': () => 'choose “Another market” and give its hours',
};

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
export function inPageTerms(message: Message): string {
  return reword(message, PAGE_PHRASES)
    .split(QUOTED)
    .map((piece, index) => (index % 2 === 1 ? piece : withReadableDates(piece)))
    .join('');
}

/** Whether a remedy of the message is to give or to change this option. */
export function asksFor({ remedies = [] }: Message, option: string): boolean {
  return remedies.some((remedy) => 'option' in remedy && remedy.option === option);
}
