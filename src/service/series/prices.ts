import { Type } from 'typebox';
import { parseDate, parseInstant } from '../../engine/market/dates.js';
import { Problem } from '../../engine/problem.js';
import { advise, optionName } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { timesOf } from '../../store/series/changes/footprint.js';
import { rulesOf } from '../../store/series/history.js';
import type { Calendar } from '../../engine/market/calendar.js';
import { checkOrder, closed, dataVersion, optional, symbol, warnings } from '../fields.js';
import { defineOperation } from '../operation.js';
import { deletionOutcome, uploadOutcome } from './changes.js';
import { creationFields, creationOf } from './creation.js';
import { requireSeries } from './lookup.js';
import { readOptions } from './options.js';
import { isLight, runTask, uploadOf, write } from './writes.js';

export const uploadFields = {
  ...creationFields,
  dryRun: Type.Optional(
    Type.Boolean({ description: 'Shows how the file is understood, and stores nothing.' }),
  ),
};
export const fileSymbol = Type.Optional(
  Type.String({
    maxLength: 200,
    description: 'The symbol to take from a file of many, where it differs from the name of the series.',
  }),
);

const labelledPrice = closed({ time: Type.String(), price: Type.Number() });
const text = Type.String();

/** What `detected` says of a file of either kind. */
export const detectedSpelling = {
  format: text,
  ...optional({
    encoding: text,
    delimiter: text,
    decimal: text,
    timeColumn: text,
    priceColumn: text,
    symbolColumn: text,
    timeFormat: text,
    dateOrder: text,
    timezone: text,
    utcOffset: Type.String({
      description: 'How far ahead of UTC the first time was written, unless that is 0.',
    }),
    barLabel: text,
  }),
};

const receipt = closed({
  symbol,
  accepted: Type.Integer({ description: 'The rows read.' }),
  skipped: Type.Integer({ description: 'Bad rows, left out under onError=skip.' }),
  outsideSession: Type.Integer({ description: 'Rows outside trading hours, which are kept and not used.' }),
  dataVersion,
  ...uploadOutcome,
  earliest: labelledPrice,
  latest: labelledPrice,
  detected: closed({ kind: text, ...detectedSpelling, barMinutes: Type.Optional(Type.Number()) }),
  warnings,
});

export const addPrices = defineOperation({
  summary: 'Adds a batch of prices, whole or not at all',
  access: 'write',
  input: closed({ symbol, ...uploadFields, ...optional(readOptions), fileSymbol }),
  output: receipt,
  run: async (service, { symbol, calendar, marketHours, dryRun = false, fileSymbol, ...hints }, call) => {
    const upload = uploadOf(call);
    const request = {
      symbol,
      upload,
      read: { ...hints, symbol: fileSymbol },
      creation: creationOf({ calendar, marketHours }, call),
      dryRun,
    };
    const stored = await write(service, 'addPrices', request, isLight(upload));
    if (!dryRun) service.observer.pricesAccepted?.(stored.accepted);
    return stored;
  },
});

export const addPriceBook = defineOperation({
  summary: 'Adds a file of many symbols, each to its own series',
  access: 'write',
  input: closed({ ...uploadFields, ...optional(readOptions) }),
  output: closed({ series: Type.Array(receipt) }),
  run: async (service, { calendar, marketHours, dryRun = false, ...read }, call) => {
    const series = await runTask(service, 'addPriceBook', {
      upload: uploadOf(call),
      read,
      creation: creationOf({ calendar, marketHours }, call),
      dryRun,
    });
    for (const stored of dryRun ? [] : series) {
      service.observer.pricesAccepted?.(stored.accepted);
      service.observer.seriesChanged?.(stored.symbol);
    }
    return { series };
  },
});

/** A date stands for all from the close of the day before to its own, so it takes in the night before its open. */
export function readBound(text: string, name: 'from' | 'to', calendar: Calendar): number {
  const day = parseDate(text);
  if (day !== undefined) {
    return timesOf([day, day], calendar)[name === 'to' ? 1 : 0];
  }
  const instant = parseInstant(text);
  if (instant !== undefined) return instant;
  const message = advise`${optionName(name)} is ${quote(text)}. Give a day (2024-03-15), a time with its zone (2024-03-15T14:30:00Z) or epoch milliseconds.`;
  throw new Problem('invalid', 'invalid_time', message);
}

export const bound = Type.String({
  description: 'Inclusive: a trading day, a time with its zone, or epoch milliseconds.',
});

export const deletePrices = defineOperation({
  summary: 'Deletes a range of prices, and recomputes the days that they touch',
  access: 'write',
  input: closed({ symbol, from: bound, to: bound }),
  output: closed({
    deleted: Type.Integer({ description: 'Stored prices removed: at most two for each minute.' }),
    ...deletionOutcome,
  }),
  run: async (service, { symbol, from, to }) => {
    const { calendar } = rulesOf((await requireSeries(service, symbol)).options);
    const range = checkOrder({ from: readBound(from, 'from', calendar), to: readBound(to, 'to', calendar) });
    return write(service, 'deletePrices', { symbol, ...range });
  },
});
