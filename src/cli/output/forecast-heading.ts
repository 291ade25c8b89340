import type { Envelope } from '../../service/forecasts/schemas.js';
import { printable } from './messages.js';

export function forecastHeading({ symbol, model, asOf, forDate, stale }: Envelope): string {
  const note = stale ? '\nThe market has closed since the last full day in this file.' : '';
  return `${printable(symbol)} as of ${asOf}, from ${forDate} on (model ${model})${note}\n`;
}
