import { Type, type Static, type TUnsafe } from 'typebox';
import { formatDate } from '../../engine/market/dates.js';
import { isThin, MEASURE_FIELDS, type DayTable, type MeasureField } from '../../engine/realized/day.js';
import { MEASURES } from '../../engine/realized/measure-table.js';
import { daysBetween } from '../../store/series/day-edits.js';
import { loadSeries } from '../../store/series/history.js';
import { firstOpenDate } from '../../store/series/record.js';
import { checkSymbol } from '../../store/series/symbol.js';
import { choice, closed, dataVersion, date, dateRange, nullable, readDateRange, symbol } from '../fields.js';
import { defineOperation } from '../operation.js';
import { limitOf, nextCursor, pageOf, paging, readCursor } from '../paging.js';

const measures = Object.fromEntries(
  MEASURE_FIELDS.map((field) => [field, nullable(Type.Number({ description: MEASURES[field].formula }))]),
);
const day = closed({
  date,
  status: choice(['final', 'thin', 'open'], 'Models see final days only.'),
  ...(measures as Record<MeasureField, TUnsafe<number | null>>),
});

function dayReply(days: DayTable, row: number, openFrom: number): Static<typeof day> {
  const status = days.date[row] >= openFrom ? 'open' : isThin(days.coverage[row]) ? 'thin' : 'final';
  const reply = { date: formatDate(days.date[row]), status } as Static<typeof day>;
  for (const field of MEASURE_FIELDS)
    reply[field] = Number.isFinite(days[field][row]) ? days[field][row] : null;
  return reply;
}

export const listRealized = defineOperation({
  summary: 'Lists the daily measures',
  access: 'read',
  input: closed({ symbol, ...dateRange, ...paging }),
  output: closed({ symbol, dataVersion, days: Type.Array(day), nextCursor }),
  run: async ({ store }, input, call) => {
    const { from, to } = readDateRange(input);
    const after = Number(readCursor(input, /^-?\d+$/) ?? -Infinity);
    checkSymbol(input.symbol);
    const { record, days: all } = await loadSeries(store, input.symbol);
    const days = daysBetween(all, Math.max(from, after + 1), to);
    const openFrom = firstOpenDate(record.holdings, Date.now());
    const { rows, ...more } = pageOf([...days.date.keys()], limitOf(input, call), (row) =>
      String(days.date[row]),
    );
    return {
      symbol: record.symbol,
      dataVersion: record.dataVersion,
      days: rows.map((row) => dayReply(days, row, openFrom)),
      ...more,
    };
  },
  table: ({ days }) => ({ columns: Object.keys(day.properties), rows: days }),
});
