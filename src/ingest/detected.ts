import type { DateReader } from './cells/dates.js';
import type { NumberReader } from './cells/numbers.js';
import { formatClock } from './cells/times.js';
import type { Detected } from './contract.js';
import type { Table } from './tables/table.js';

/** What a reply says of how a table is written. `offset` is that of its first time, in milliseconds ahead of UTC. */
export function describeSpelling(
  { format, encoding, delimiter }: Table,
  numbers: NumberReader,
  dates: DateReader,
  offset: number | undefined,
): Omit<Detected, 'kind'> {
  return {
    format,
    ...(encoding !== undefined && { encoding }),
    ...(delimiter !== undefined && { delimiter, decimal: numbers.mark ?? 'point' }),
    ...(dates.used && dates.order !== undefined && { dateOrder: dates.order }),
    ...(offset ? { utcOffset: `${offset < 0 ? '-' : '+'}${formatClock(Math.abs(offset)).slice(0, 5)}` } : {}),
  };
}
