import type { Warning } from '../../engine/problem.js';
import { reword, type Message, type Phrasebook, type FileKind } from '../../engine/remedy.js';

/** Series options that have no flag of their own. */
const IN_SERIES_JSON = ['sessions', 'weekdays', 'earlyCloses', 'extraDays', 'announcements', 'readOptions'];

const READINGS: Record<FileKind, string> = {
  prices: 'read the file without --daily or --book',
  daily: 'read the file with --daily',
  'price-book': 'push the file with --book',
  'daily-book': 'push the file with --book',
};

/** `path` is an option of the API, or a field within one, such as adjustments.date. */
function nameOf(path: string): string {
  const [option, field] = path.split('.');
  if (option === 'adjustments') return field ? `The ${field} of --adjust` : '--adjust';
  if (option === 'options' && field) return `--option ${field}`;
  if (IN_SERIES_JSON.includes(option)) return `${path} in --series`;
  return field ? `${field} in ${flagOf(option)}` : flagOf(option);
}

function give({ option, value, example }: { option: string; value?: string; example?: string }): string {
  const flag = nameOf(option);
  return `give ${flag}${value === undefined ? '' : ` ${value}`}${example ? `, such as ${flag} ${example}` : ''}`;
}

const COMMAND_PHRASES: Phrasebook = {
  set: give,
  configure: give,
  change: ({ option }) => nameOf(option),
  unset: ({ option }) => `leave ${nameOf(option)} out`,
  adjust: ({ date, factor }) => `add --adjust ${date}=${factor}`,
  readjust: ({ date, factor }) => `make it --adjust ${date}=${factor}`,
  unadjust: () => 'leave that --adjust out',
  undo: ({ change }) => `undo it with \`volcast undo <symbol> ${change}\``,
  'delete-prices': () => 'correct or remove its row',
  'read-as': ({ value }) => READINGS[value],
  'create-series': () => 'create it with --calendar XNYS (or FX, 24x7, ...)',
  'send-rows': () => 'name a file of prices, or pipe one in',
  'give-hours': ({ example }) => `give hours of your own, as in --series '${example}'`,
};

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** A file's text must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A problem or a warning as one line, with its remedies as flags. */
export function inCommandTerms(message: Message): string {
  return printable(reword(message, COMMAND_PHRASES));
}

/** A file's warning may repeat a forecast's, with more dates after it. Only the longer is kept. */
export function warningLines(warnings: readonly Warning[]): string[] {
  const lines = [...new Set(warnings.map((warning) => `warning: ${inCommandTerms(warning)}`))];
  return lines.filter((line) => !lines.some((other) => other !== line && other.startsWith(line)));
}
