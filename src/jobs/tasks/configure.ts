import { checkSeriesOptions } from '../../engine/market/check-options.js';
import { DEFAULT_SERIES_OPTIONS, type SeriesOptions } from '../../engine/market/series-options.js';
import { Problem } from '../../engine/problem.js';
import { advise } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import type { ReadOptions } from '../../ingest/contract.js';
import { changeOf } from '../../store/series/changes/receipt.js';
import { newRecord, unknownSeries, type SeriesRecord } from '../../store/series/record.js';
import { revise } from '../../store/series/revise.js';
import { checkSymbol } from '../../store/series/symbol.js';
import type { TaskContext } from './index.js';

/** An omitted option keeps its value, and null resets it. */
export type Patch<Options> = { [Name in keyof Options]?: Options[Name] | null };

function patched<Options extends object>(
  options: Options,
  patch: Patch<Options>,
  defaults: Partial<Options>,
): Options {
  const entries = Object.entries({ ...options, ...patch }).filter(([, value]) => value !== null);
  // Sorted, so that equal options are equal as text, whatever the order in which they were set.
  return Object.fromEntries(
    Object.entries({ ...defaults, ...Object.fromEntries(entries) }).sort(([a], [b]) => (a < b ? -1 : 1)),
  ) as Options;
}

/** A series has a preset or sessions of its own, so naming the one drops the other. */
function withCalendarSwitch(patch: Patch<SeriesOptions>): Patch<SeriesOptions> {
  if (patch.calendar) return { timezone: null, sessions: null, weekdays: null, ...patch };
  return patch.sessions ? { calendar: null, ...patch } : patch;
}

export function withOptions(options: SeriesOptions, patch: Patch<SeriesOptions>): SeriesOptions {
  return patched(options, withCalendarSwitch(patch), DEFAULT_SERIES_OPTIONS);
}

export async function configureSeries(
  { store }: TaskContext,
  {
    symbol,
    options,
    readOptions,
  }: { symbol: string; options: Patch<SeriesOptions>; readOptions?: Patch<ReadOptions> | null },
): Promise<{ created: boolean; change?: string }> {
  checkSymbol(symbol);
  const { draft, noted } = await revise(store, {
    symbol,
    create: () => newRecord(symbol, DEFAULT_SERIES_OPTIONS),
    change: async (series) => {
      const wanted = withOptions(series.record.options, options);
      checkSeriesOptions(wanted);
      await series.setOptions(wanted);
      series.record.readOptions =
        readOptions === null ? {} : patched(series.record.readOptions, readOptions ?? {}, {});
    },
  });
  return { created: draft.isNew, ...changeOf(noted) };
}

/** The series that an upload goes to: the stored one, or the one that it would create with these options. */
export function seriesForUpload(
  symbol: string,
  stored: SeriesRecord | undefined,
  creation: Patch<SeriesOptions> | undefined,
): SeriesRecord {
  if (!stored) {
    checkSymbol(symbol);
    if (creation === undefined) throw unknownSeries(symbol);
    const options = patched(DEFAULT_SERIES_OPTIONS, creation, DEFAULT_SERIES_OPTIONS);
    checkSeriesOptions(options);
    return newRecord(symbol, options);
  }
  const calendar = creation?.calendar;
  if (calendar === undefined || calendar === stored.options.calendar) return stored;
  throw new Problem(
    'conflict',
    'calendar_conflict',
    advise`${quote(symbol)} has ${stored.options.calendar ? `the calendar ${stored.options.calendar}` : 'sessions of its own'}, not ${quote(calendar)}. ${{ action: 'unset', option: 'calendar' }}, or ${{ action: 'configure', option: 'calendar' }}.`,
  );
}
