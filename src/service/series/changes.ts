// A series' change log, and undo.
import { Type, type Static } from 'typebox';
import { formatDate, formatTime } from '../../engine/market/dates.js';
import {
  CHANGE_KINDS,
  firstUndoable,
  KEPT_DAYS,
  readChanges,
  undoneChanges,
  type LoggedChange,
} from '../../store/series/changes/change-log.js';
import { findObstacle, unknownChange } from '../../store/series/changes/undo.js';
import { choice, closed, dataVersion, date, optional, symbol, warnings } from '../fields.js';
import { defineOperation } from '../operation.js';
import { limitOf, nextCursor, pageOf, paging, readCursor } from '../paging.js';
import { pacer } from '../turns.js';
import { requireSeries } from './lookup.js';
import { write } from './writes.js';

export const change = Type.Optional(
  Type.String({
    description: 'The id by which it can be undone. Absent if nothing was stored, or nothing differed.',
  }),
);
const dayCounts = {
  addedDays: Type.Integer({ description: 'Days that the series did not have.' }),
  replacedDays: Type.Integer({ description: 'Closed days that it had, and whose values differ now.' }),
};
const tally = { ...dayCounts, deletedDays: Type.Integer() };

/** In the reply to every upload, and to every deletion. */
export const uploadOutcome = { ...dayCounts, change };
export const deletionOutcome = { dataVersion, change, warnings };

const listed = closed({
  id: Type.String(),
  at: Type.String({ description: 'When it was stored.' }),
  kind: choice(CHANGE_KINDS, 'What made it.'),
  feed: Type.Boolean({ description: "It stands for all of a feed's batches of one day." }),
  ...optional({ from: date, to: date }),
  ...tally,
  options: Type.Array(Type.String(), { description: 'The options that it changed.' }),
  undoable: Type.Boolean({ description: 'An undo would be taken now.' }),
  ...optional({
    undoes: Type.String({ description: 'The change that this undo took back.' }),
    undoneBy: Type.String(),
    blockedBy: Type.String({ description: 'The latest change since that touched the same days or options.' }),
  }),
});

function shown(
  entry: LoggedChange,
  ids: Record<string, number | undefined>,
  undoable: boolean,
): Static<typeof listed> {
  const { id, at, kind, feed, runs, addedDays, replacedDays, deletedDays, options } = entry;
  return {
    id: String(id),
    at: formatTime(at),
    kind,
    feed: feed !== undefined,
    ...(runs.length > 0 && {
      from: formatDate(runs[0].dates[0]),
      to: formatDate(runs[runs.length - 1].dates[1]),
    }),
    addedDays,
    replacedDays,
    deletedDays,
    options,
    undoable,
    ...Object.fromEntries(
      Object.entries(ids).flatMap(([name, other]) => (other ? [[name, String(other)]] : [])),
    ),
  };
}

export const listChanges = defineOperation({
  summary: `Lists what changed a series' days or options in the last ${KEPT_DAYS} days, the latest first`,
  access: 'read',
  input: closed({ symbol, ...paging }),
  output: closed({ symbol, dataVersion, changes: Type.Array(listed), nextCursor }),
  run: async (service, input, call) => {
    const before = Number(readCursor(input, /^\d+$/) ?? Infinity);
    const record = await requireSeries(service, input.symbol);
    const all = await readChanges(service.store, record, Date.now());
    const [undone, keptFrom, pause] = [
      undoneChanges(all),
      await firstUndoable(service.store, record),
      pacer(call.caller),
    ];
    const earlier = all.filter(({ id }) => id < before).reverse();
    const { rows, ...more } = pageOf(earlier, limitOf(input, call), ({ id }) => String(id));
    const changes: Static<typeof listed>[] = [];
    for (const entry of rows) {
      await pause();
      const undoneBy = undone.get(entry.id);
      const blockedBy = undoneBy ? undefined : findObstacle(entry, all, undone)?.id;
      const undoable = !undoneBy && !blockedBy && entry.bytes > 0 && entry.id >= keptFrom;
      changes.push(shown(entry, { undoes: entry.undoes, undoneBy, blockedBy }, undoable));
    }
    return { symbol: record.symbol, dataVersion: record.dataVersion, changes, ...more };
  },
  table: ({ changes }) => ({
    columns: Object.keys(listed.properties),
    rows: changes.map((entry) => ({ ...entry, options: entry.options.join(' ') })),
  }),
});

export const undoChange = defineOperation({
  summary: 'Restores what a change overwrote, unless a later one touched the same days',
  access: 'write',
  input: closed({
    symbol,
    id: Type.String({ description: "The id of the change, such as an upload's change." }),
  }),
  output: closed({ symbol, dataVersion, change, undoes: Type.String(), ...tally }),
  run: async (service, { symbol, id }) => {
    await requireSeries(service, symbol);
    if (!/^[1-9]\d{0,11}$/.test(id)) throw unknownChange(symbol, id);
    return write(service, 'undoChange', { symbol, id: Number(id) });
  },
});
