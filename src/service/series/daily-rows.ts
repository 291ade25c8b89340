// The operations that store and delete ready-made daily rows.
import { Type, type TInteger } from 'typebox';
import { choice, closed, dataVersion, date, optional, readDateRange, symbol, warnings } from '../fields.js';
import { defineOperation } from '../operation.js';
import { deletionOutcome, uploadOutcome } from './changes.js';
import { creationOf } from './creation.js';
import { readOptions } from './options.js';
import { detectedSpelling, fileSymbol, uploadFields } from './prices.js';
import { isLight, runTask, uploadOf, write } from './writes.js';

const text = Type.String();
const rows = (description: string): TInteger => Type.Integer({ description });

const hints = optional({
  units: choice(['decimal', 'percent'], 'Of returns and measures; decimal means that 0.01 is 1%.'),
  returns: choice(
    ['simple', 'log'],
    'What a column of returns holds. It also says that the values of a wide table or a priceColumn are returns.',
  ),
  ...readOptions,
  barLabel: choice(['start', 'end'], "Whether a stamp with a time of day is its day's open or its close."),
});

const receipt = closed({
  symbol,
  accepted: Type.Integer(),
  skipped: Type.Integer(),
  dataVersion,
  ...uploadOutcome,
  from: date,
  to: date,
  columns: Type.Array(text, { description: 'The fields understood.' }),
  ignoredColumns: Type.Array(text),
  shutDayRows: rows('Rows with an unchanged price on days when the market is shut. They are no days.'),
  carriedRows: rows('Rows with moves on such days. Their moves belong to the next trading day.'),
  unfinishedRows: rows('Rows for days that have not closed. They are not final.'),
  absentDays: rows('Trading days without a row.'),
  detected: closed({
    ...detectedSpelling,
    fields: Type.Record(text, text, { description: 'The column that each field was read from.' }),
    ...optional({ returns: text, units: text }),
    weekdays: Type.Array(text, { description: 'The days of the week on which the price moves as a rule.' }),
  }),
  warnings,
});

export const putRealized = defineOperation({
  summary: 'Adds ready-made daily rows: measures, returns or closes',
  access: 'write',
  input: closed({
    symbol,
    ...uploadFields,
    ...hints,
    firstDate: Type.Optional({
      ...date,
      description: 'For rows without dates: they get the trading days from this one on.',
    }),
    fileSymbol,
  }),
  output: receipt,
  run: (service, { symbol, calendar, marketHours, dryRun = false, fileSymbol, ...given }, call) => {
    const upload = uploadOf(call);
    const request = {
      upload,
      read: { ...given, symbol: fileSymbol },
      creation: creationOf({ calendar, marketHours }, call),
      dryRun,
    };
    return write(service, 'putDailyRows', { symbol, ...request }, isLight(upload));
  },
});

export const addDailyBook = defineOperation({
  summary: 'Adds a file of daily rows of many symbols, each to its own series',
  access: 'write',
  input: closed({ ...uploadFields, ...hints }),
  output: closed({ series: Type.Array(receipt) }),
  run: async (service, { calendar, marketHours, dryRun = false, ...read }, call) => {
    const request = {
      upload: uploadOf(call),
      read,
      creation: creationOf({ calendar, marketHours }, call),
      dryRun,
    };
    const series = await runTask(service, 'addDailyBook', request);
    for (const stored of dryRun ? [] : series) service.observer.seriesChanged?.(stored.symbol);
    return { series };
  },
});

export const deleteRealized = defineOperation({
  summary: 'Deletes a range of ready-made daily rows',
  access: 'write',
  input: closed({ symbol, from: date, to: date }),
  output: closed({ deleted: Type.Integer(), ...deletionOutcome }),
  run: (service, input) =>
    write(service, 'deleteDailyRows', { symbol: input.symbol, ...readDateRange(input) }),
});
