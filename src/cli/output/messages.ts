import type { Warning } from '../../engine/problem.js';

/** The API's messages name its options and routes. These are the same cures as flags. */
const CURES: [RegExp, string][] = [
  [/PUT \{"samplingMinutes": ?(\d+)\}( on the series)?/g, 'give samplingMinutes $1'],
  [/\[?\{"date": ?"([\d-]+)", ?"factor": ?([\d.e+-]+)\}\]?( to the series' adjustments)?/g, '--adjust $1=$2'],
  [/^adjustments\.(date|factor) /, 'The $1 of --adjust '],
  [/remove that entry from adjustments/g, 'leave that --adjust out'],
  [
    /Set calendar to (one of .*), or give timezone and sessions, as in (\{.*\})/,
    "Give --calendar $1, or hours of your own, as in --series '$2'",
  ],
  [/to (holidays or )?earlyCloses/g, '$& in --series'],
  [/\b(say which with|Say) timezone\b/g, '$1 --timezone'],
  [/send the right one for that time, or remove it with DELETE \S+(?=\.( |$))/g, 'correct or remove its row'],
  [/^The upload holds no rows.*/, 'The input holds no rows. Name a file of prices, or pipe one in.'],
  [/^No column holds dates or times: .*/, '$& For daily rows without dates, give firstDate.'],
  [/Create it with PUT \S+ or post its first prices with /, 'Create it with '],
  [/Leave calendar out/, 'Leave --calendar out'],
  [/(Daily data|which) goes to PUT \S+\/realized/g, '$1 is read with --daily'],
  [
    /send (daily bars, closes or returns|them) to PUT \/v1\/series\/\{symbol\}\/realized/g,
    'read $1 with --daily',
  ],
];
/** A refusal of a value begins with its option's name. */
const REFUSED =
  /^(confidences?|horizons?|position|window|paths|seed|quantiles|points|days|from|to|models|side|scheme|target|drift|returns|bipower|holidays|units|decimal)(?= (is|has|holds) )/;
const ASSIGNED =
  /\??\b(timezone|barLabel|barMinutes|dateOrder|\w+Column|onError|decimal|encoding|units|calendar|drift|window|firstDate)=/g;
const FLAGGED =
  /\b(barLabel|barMinutes|dateOrder|timeColumn|priceColumn|symbolColumn|fileSymbol|onError|samplingMinutes|jumpConfidence|asOf|refitEvery|firstDate|stepMinutes)\b/g;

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
  const cured = CURES.reduce(
    (text, [pattern, remedy]) => text.replace(pattern, remedy),
    detail.replace(REFUSED, flagOf),
  );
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

/** A file's warning may repeat a forecast's, with more dates after it. Only the longer is kept. */
export function warningLines(warnings: readonly Warning[]): string[] {
  const details = [...new Set(warnings.map(({ detail }) => detail))];
  return details
    .filter((detail) => !details.some((other) => other !== detail && other.startsWith(detail)))
    .map((detail) => `warning: ${inCommandTerms(detail)}`);
}
