import { DAY_MS } from '../../engine/market/dates.js';
import { Problem } from '../../engine/problem.js';
import { advise, setOption } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { anyDate } from '../cells/dates.js';
import { isNumeric } from '../cells/numbers.js';
import { probeTime } from '../cells/times.js';
import { textOf } from '../tables/table.js';
import { type Column, findColumn, mostly, spread } from './sample.js';
import { clockStyleOf, findTimeColumns, holdsDates, type TimeColumns, timeSources } from './time-columns.js';
import { asClock, findClockParts, joinClock, joinDate, withMeridiem, withoutDate } from './time-parts.js';

/** A date and the columns after it, which are a time of day or its hour, minute and second. */
function dateWithClock(time: Column, rest: Column[]): TimeColumns {
  if (rest.length === 0) return { time, datesOnly: true, others: [] };
  let column = rest.length > 1 ? joinClock(rest) : (findClockParts(rest) ?? asClock(rest[0], time));
  if (mostly(column, (cell) => !isNumeric(cell) && probeTime(cell)?.shape === 'wall'))
    column = withoutDate(column);
  const style = clockStyleOf(column, true);
  const isHour = style === undefined && mostly(column, (cell) => /^\d\d?$/.test(textOf(cell)));
  const clock = { column: isHour ? joinClock([column]) : column, style: style ?? 'text' };
  return { time, clock, datesOnly: false, others: [] };
}

/** `timeColumn=day,clock` names several, from the year down. A plus sign is allowed too, and arrives from a URL as a space. */
function chosenParts(columns: Column[], wanted: string): TimeColumns | undefined {
  if (findColumn(columns, wanted)) return undefined;
  const names = wanted.split(/,|\+/.test(wanted) ? /[,+]/ : ' ');
  const found = names.flatMap((name) => findColumn(columns, name.trim()) ?? []);
  if (found.length < names.length || found.length > 7) return undefined;
  // AM or PM is joined afterwards.
  const parts = found.filter((column, at) => at === 0 || !withMeridiem(found[at - 1], [column]).derived);
  if (parts.length === 1) return findTimeColumns(columns, parts[0].name);
  const startsWithYear = parts.length >= 3 && mostly(parts[0], (cell) => Number(cell) < 2100);
  return startsWithYear
    ? dateWithClock(joinDate(parts.slice(0, 3)), parts.slice(3))
    : dateWithClock(parts[0], parts.slice(1, 5));
}

/** A program that parses a bare time of day gives it the date of the day on which it runs. */
function checkSameDays(date: Column, time: Column): void {
  const daysOf = (column: Column): number[] =>
    spread(column).flatMap((cell) => {
      const day = Math.floor((probeTime(cell)?.time ?? NaN) / DAY_MS);
      // The order of day and month is not settled yet.
      const swapped = anyDate(textOf(cell).replace(/^(\d\d?)(\D?)(\d\d?)(\D?\d{4})\b.*/, '$3$2$1$4'));
      return Number.isNaN(day) ? [] : [day, swapped || day];
    });
  const [dates, days] = [daysOf(date), daysOf(time)];
  const haveFullYears = [date, time].every(({ filled }) => /(19|20)\d\d/.test(textOf(filled[0])));
  if (!haveFullYears || dates.length === 0 || new Set(days).size > 2) return;
  if (dates.some((one) => days.some((other) => Math.abs(one - other) <= 7))) return;
  const message = advise`${quote(date.name)} and ${quote(time.name)} are on different days: ${quote(textOf(date.filled[0]))} and ${quote(textOf(time.filled[0]))}. ${setOption('timeColumn', `${date.name},${time.name}`)} to take only the time of day from the second, or ${setOption('timeColumn', time.name)} to take all of it.`;
  throw new Problem('invalid', 'conflicting_dates', message);
}

/** Serials with microseconds come from recent files. Before this one, 1 January 2010, they are seconds. */
const FIRST_FINE_SERIAL = 40_179;

/** Seconds after midnight, as LOBSTER writes them, have the size of a spreadsheet's days, but not their decimals or steps. */
export function checkNotSeconds(time: Column): void {
  if (!mostly(time, (cell) => probeTime(cell)?.format === 'spreadsheet serial')) return;
  const texts = time.filled.map((cell) => textOf(cell).replace(',', '.')).filter((text) => Number(text) > 0);
  const values = texts.map(Number);
  // Daily rows and hourly bars have few times of day.
  if (new Set(texts.map((text) => text.split('.')[1])).size < Math.min(25, values.length / 2)) return;
  const decimals = Math.max(...texts.map((text) => text.split('.')[1]?.length ?? 0));
  const isOffMillisecond = (value: number): boolean =>
    Math.abs(value * DAY_MS - Math.round(value * DAY_MS)) > 0.1;
  const areTooFine =
    decimals >= 9 &&
    values[0] < FIRST_FINE_SERIAL &&
    2 * values.filter(isOffMillisecond).length > values.length;
  const steps = values.slice(1).map((value, row) => Math.abs(value - values[row]));
  const areFarApart =
    2 * steps.filter((step) => step > 0.9 && Math.abs(step - Math.round(step)) > 0.05).length;
  const areTooCoarse = decimals <= 3 && values.length >= 10;
  if (!areTooFine && !areTooCoarse && areFarApart <= Math.max(steps.length, 4)) return;
  const detail = `${quote(time.name)} holds numbers such as ${quote(texts[0])}, which look like seconds after midnight, and the rows have no date. Add a column named date, and name this one seconds.`;
  throw new Problem('invalid', 'no_date_column', detail);
}

/** For intraday prices, whose time of day may be in more columns than `findTimeColumns` looks for. */
export function findIntradayTimes(columns: Column[], wanted: string | undefined): TimeColumns {
  const date = columns.find(holdsDates);
  const respelled = columns.map((column) =>
    date && column.role === 'time' ? asClock(column, date) : column,
  );
  const times =
    (wanted === undefined ? undefined : chosenParts(columns, wanted)) ?? findTimeColumns(respelled, wanted);
  const { time, datesOnly } = times;
  if (
    date &&
    wanted === undefined &&
    !datesOnly &&
    !times.clock &&
    probeTime(time.filled[0])?.shape === 'wall'
  )
    checkSameDays(date, time);
  const used = timeSources(times);
  const parts = datesOnly ? findClockParts(columns.filter((column) => !used.includes(column))) : undefined;
  const clock: TimeColumns['clock'] = parts ? { column: parts, style: 'text' } : times.clock;
  return clock
    ? { ...times, datesOnly: false, clock: { ...clock, column: withMeridiem(clock.column, columns) } }
    : { ...times, time: withMeridiem(time, columns) };
}
