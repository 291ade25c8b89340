// What a table's numbers are of. The API's replies do not repeat the question, and a printed table must stand alone.
import type { Envelope } from '../../service/forecasts/schemas.js';
import { printable } from './messages.js';

/** The options that change the meaning of a figure without changing its column. */
export interface Terms {
  position?: number;
  cumulative?: boolean;
  target?: string;
  returns?: string | null;
}

export function coverageNotes({ cumulative, returns }: Terms): string[] {
  return [
    ...(cumulative === false ? ['Each figure is for that day alone, not for the days up to it.'] : []),
    ...(returns === 'open-to-close' ? ['Open to close: moves overnight are left out.'] : []),
  ];
}

/** `subject` says what the figures are, with their unit. */
export function forecastHeading(
  { symbol, model, asOf, forDate, stale }: Envelope,
  subject: string,
  terms: Terms,
): string {
  return [
    `${printable(symbol)} as of ${asOf}, from ${forDate} on (model ${model})`,
    subject,
    ...coverageNotes(terms),
    ...(stale ? ['Stale: the market has closed again since the last full day of its prices.'] : []),
    '',
  ].join('\n');
}
