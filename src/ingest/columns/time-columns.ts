import { DAY_MS } from '../../engine/market/dates.js';
import { Problem } from '../../engine/problem.js';
import { advise, chooseOption, optionName, readAs, setOption } from '../../engine/remedy.js';
import { anyDate } from '../cells/dates.js';
import { isNumeric } from '../cells/numbers.js';
import { areEpochMinutes, isClock, probeTime, type TimeShape } from '../cells/times.js';
import { zoneNamedIn } from '../cells/zones.js';
import { textOf } from '../tables/table.js';
import { isPriceRole, isTimeRole, rankOf } from './names.js';
import { chosenColumn, type Column, listNames, mostly, sourcesOf, spread } from './sample.js';
import { findDateParts } from './time-parts.js';

/** How a column of its own gives the time of day. Digits may have lost their leading zeros. */
export type ClockStyle = 'text' | 'hhmm' | 'hhmmss' | 'hhmmssfff' | 'day fraction';

export interface TimeColumns {
  time: Column;
  clock?: { column: Column; style: ClockStyle };
  /** There is no time of day at all. */
  datesOnly: boolean;
  /** The other columns that hold times. */
  others: Column[];
}

interface Candidate {
  column: Column;
  shape: TimeShape;
  /** Lower is better. */
  doubt: number;
}

/** Times that are not when the price held. */
const SIDE_TIMES =
  /local_?timestamp|recv|receiv|expir|xpry|matur|settle|deliver|updated|created|insert|ingest|download/i;

function candidateOf(column: Column, besideDate = false): Candidate | undefined {
  const { role, name, index } = column;
  const cells = spread(column);
  if (role === 'date' && mostly(column, (cell) => /^\d{6}$/.test(textOf(cell)) && anyDate(textOf(cell)))) {
    return { column, shape: 'date', doubt: 0 };
  }
  if (cells.length === 0) return undefined;
  // Up to nine digits under the name of a time are the time of day, down to milliseconds.
  if (role === 'time' && besideDate && cells.every((cell) => /^\d{1,9}$/.test(textOf(cell))))
    return undefined;
  const isNumber = isNumeric(cells[0]) && isNumeric(cells[cells.length - 1]);
  const namesTime = isTimeRole(role) || /time|date|^ts|index|^unnamed/i.test(name);
  if (
    isNumber &&
    !namesTime &&
    role !== undefined &&
    !(index === 0 && role === 'price' && Number(cells[0]) > 1e9) &&
    !(role === 'other' && areEpochMinutes(column.filled))
  )
    return undefined;
  const probes = cells.map(probeTime).filter((probe) => probe !== undefined);
  if (probes.length * 2 < cells.length) return undefined;

  const { format } = probes[0];
  const isLocalMidnight = probes.every(({ time, shape }) => shape !== 'instant' && time % DAY_MS === 0);
  const timed = probes.find(({ shape }) => shape !== 'date');
  const shape = timed === undefined || (isLocalMidnight && role === 'date') ? 'date' : timed.shape;
  let doubt = role === 'endTime' ? 1 : 0;
  if (!isTimeRole(role)) {
    // An id can pass for epoch seconds, and a price for a serial.
    const numberDoubt =
      format === 'spreadsheet serial' ? 7 : format === 'epoch seconds' || shape === 'date' ? 5 : 4;
    doubt = SIDE_TIMES.test(name) ? 8 : namesTime ? 2 : isNumber ? numberDoubt : 3;
    if (isNumber && index === 0 && doubt === 5 && shape === 'date') doubt = 3;
    if (isNumber && index === 0 && doubt === 7 && shape === 'wall') doubt = 4.5;
  }
  return { column, shape, doubt };
}

/** Goes up by one from row to row, as ids do. So do bars of a second, which is why it only breaks a tie. */
function counts({ filled }: Column): boolean {
  return (
    filled.length > 2 && filled.slice(1, 12).every((cell, row) => Number(cell) - Number(filled[row]) === 1)
  );
}

export function clockStyleOf(column: Column, chosen: boolean): ClockStyle | undefined {
  if (mostly(column, isClock)) return 'text';
  if (!chosen && column.role !== 'time' && column.named) return undefined;
  const texts = column.filled.map(textOf).filter((text) => isNumeric(text));
  if (texts.length === 0) return undefined;
  const sure = chosen || column.named;
  if (sure && texts.every((text) => /^0([.,]\d+)?$/.test(text)) && texts.some((text) => text !== '0'))
    return 'day fraction';
  if (!texts.every((text) => /^\d{1,9}$/.test(text))) return undefined;
  const digits = Math.max(...texts.map((text) => text.length));
  const largest = Math.max(...texts.map(Number));
  if (digits < 3) return undefined;
  const style = digits > 6 ? 'hhmmssfff' : digits > 4 || largest > 2400 ? 'hhmmss' : 'hhmm';
  const isValid = (text: string): boolean =>
    /^([01]\d|2[0-4])[0-5]\d([0-5]\d(\d{3})?)?$/.test(text.padStart(style.length, '0'));
  return sure || texts.every(isValid) ? style : undefined;
}

function clockBeside(date: Column, columns: Column[]): TimeColumns['clock'] {
  const named = columns.filter(({ role }) => isTimeRole(role) && role !== 'endTime');
  const written = columns.filter((column) => !isPriceRole(column.role) && isClock(column.filled[0]));
  for (const column of [...named, ...written, ...columns.slice(date.index + 1, date.index + 2)]) {
    const style = column === date ? undefined : clockStyleOf(column, false);
    if (style) return { column, style };
  }
  return undefined;
}

/** Named as the date, and without a time of day. */
export function holdsDates(column: Column): boolean {
  return column.role === 'date' && candidateOf(column)?.shape === 'date';
}

/** The file's own columns that the time is read from. */
export function timeSources({ time, clock }: TimeColumns): Column[] {
  return [time, ...(clock ? [clock.column] : [])].flatMap(sourcesOf);
}

/** A year, a month and a day become one column, unless they only repeat what another holds. */
function withJoinedDate(columns: Column[]): Column[] {
  const date = findDateParts(columns);
  if (date === undefined || columns.some((column) => (candidateOf(column, true)?.doubt ?? Infinity) <= 4))
    return columns;
  const parts = sourcesOf(date);
  return columns.map((column) =>
    column === parts[0] ? date : parts.includes(column) ? { ...column, role: 'other' } : column,
  );
}

export function findTimeColumns(written: Column[], wanted: string | undefined): TimeColumns {
  const columns = withJoinedDate(written);
  const hasDate = columns.some(({ role }) => role === 'date');
  const candidates = columns.flatMap((column) => candidateOf(column, hasDate) ?? []);
  const needsZone = ({ column, shape }: Candidate): number =>
    shape === 'instant' ? 0 : zoneNamedIn(column.name) ? 1 : 2;
  // A name that mentions time is as good as a known one, when it spares the zone.
  const doubtOf = (candidate: Candidate): number =>
    candidate.doubt === 2 && candidate.shape === 'instant' && !/close|end|last/i.test(candidate.column.name)
      ? 0
      : candidate.doubt;
  candidates.sort(
    (a, b) =>
      doubtOf(a) - doubtOf(b) ||
      needsZone(a) - needsZone(b) ||
      Number(counts(a.column)) - Number(counts(b.column)) ||
      rankOf(a.column.name) - rankOf(b.column.name),
  );
  const others = (time: Column): Column[] =>
    candidates
      .filter(({ column, doubt }) => column !== time && doubt !== 5 && doubt !== 7)
      .map(({ column }) => column);
  const withClock = (time: Column): TimeColumns => {
    const clock = clockBeside(time, columns);
    return { time, clock, datesOnly: clock === undefined, others: others(time) };
  };

  if (wanted !== undefined) {
    const time = chosenColumn(columns, wanted, 'timeColumn');
    const date = candidates.find(({ column, shape }) => shape === 'date' && column !== time);
    const own = candidateOf({ ...time, role: 'date' });
    const style = own?.shape === 'instant' || own?.shape === 'wall' ? undefined : clockStyleOf(time, true);
    if (date && style && date.doubt <= 3)
      return { time: date.column, clock: { column: time, style }, datesOnly: false, others: [] };
    return own?.shape === 'date' ? withClock(time) : { time, datesOnly: false, others: others(time) };
  }

  const named = columns
    .filter(({ role }) => isTimeRole(role))
    .sort((a, b) => rankOf(a.name) - rankOf(b.name));
  const best = candidates.at(0);
  // A column that is named as the time is the time, though its values be bad: the refusal then shows them.
  if (best === undefined || (best.doubt > 3 && named.length > 0)) {
    if (named.length > 0) return { time: named[0], datesOnly: false, others: [] };
    const found = columns.some((column) => column.named)
      ? `the columns are ${listNames(columns.map(({ name }) => name))}`
      : `the first row is ${listNames(columns.map(({ cells }) => textOf(cells[0])))}`;
    const message = advise`No column holds dates or times: ${found}. Name one with ${optionName('timeColumn')}, and write its values like 2024-03-15T13:35:00Z. If the time is spread over several, list them from the year down: ${chooseOption('timeColumn', '3,4')}. For daily rows without dates, ${readAs('daily')} and ${setOption('firstDate')}.`;
    throw new Problem('invalid', 'no_time_column', message);
  }
  if (best.shape !== 'date') return { time: best.column, datesOnly: false, others: others(best.column) };
  const dated = withClock(best.column);
  const timed = candidates.find(({ shape, doubt }) => shape !== 'date' && doubt <= 3)?.column;
  return dated.clock || timed === undefined
    ? dated
    : { time: timed, datesOnly: false, others: others(timed) };
}
