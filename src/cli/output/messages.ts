import type { Warning } from '../../engine/problem.js';

/** The API's messages name its options and routes. These are the same cures as flags. */
const CURES: [RegExp, string][] = [
  [/PUT \{"samplingMinutes": ?(\d+)\}( on the series)?/g, 'give samplingMinutes $1'],
  [/\{"date": ?"([\d-]+)", ?"factor": ?([\d.e+-]+)\}( to the series' adjustments)?/g, '--adjust $1=$2'],
  [
    /send (daily bars, closes or returns|them) to PUT \/v1\/series\/\{symbol\}\/realized/g,
    'read $1 with --daily',
  ],
];
const ASSIGNED =
  /\??\b(timezone|barLabel|barMinutes|dateOrder|\w+Column|onError|decimal|encoding|units|calendar|drift|window)=/g;
const FLAGGED =
  /\b(barLabel|barMinutes|dateOrder|timeColumn|priceColumn|symbolColumn|fileSymbol|onError|samplingMinutes|jumpConfidence|asOf|refitEvery)\b/g;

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

/** A message of the API's as one line for the command line. Quoted values are the user's, and stay as they are. */
export function inCommandTerms(detail: string): string {
  const cured = CURES.reduce((text, [pattern, cure]) => text.replace(pattern, cure), detail);
  const pieces = cured.split(/("(?:[^"\\]|\\.)*")/);
  return printable(
    pieces
      .map((piece, index) =>
        index % 2 === 1
          ? piece
          : piece.replace(ASSIGNED, (_, name: string) => `${flagOf(name)} `).replace(FLAGGED, flagOf),
      )
      .join(''),
  );
}

export function warningLines(warnings: readonly Warning[]): string[] {
  return [...new Set(warnings.map(({ detail }) => `warning: ${inCommandTerms(detail)}`))];
}
