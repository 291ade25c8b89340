import { Problem } from '../engine/problem.js';
import { MEASURE_FIELDS, tabulateDays } from '../engine/realized/day.js';
import { advise, optionName } from '../engine/remedy.js';
import { BadRows, emptyRowsWarning } from './bad-rows.js';
import { DateReader } from './cells/dates.js';
import { findHeader } from './columns/header.js';
import type { ByteSource, DailyReadOptions, DailyRows } from './contract.js';
import { DailyTable, type DailyUpload } from './daily/daily-table.js';
import { checkUnits } from './daily/units.js';
import { type Hindsight, withHindsight } from './hindsight.js';
import { SymbolChoice } from './symbol-choice.js';
import { scanTables } from './tables/scan.js';

function noDailyRows(): Problem {
  const example = '{"days": [{"date": "2024-03-15", "return": -0.0069, "rv": 0.000041}]}';
  const message = advise`The upload holds no rows with values. ${{ action: 'send-rows', example }}.`;
  return new Problem('invalid', 'empty_batch', message);
}

async function gatherDays(
  source: ByteSource,
  options: DailyReadOptions,
  own: string | undefined,
  hindsight: Hindsight,
): Promise<DailyUpload | undefined> {
  let upload: DailyUpload | undefined;
  await scanTables(source, options, hindsight, (table, head) => {
    const header = findHeader(table, head);
    const rows = head.slice(header.above.length);
    if (rows.length === 0) return undefined;
    upload ??= {
      options,
      dates: new DateReader(options.dateOrder, hindsight),
      choice: new SymbolChoice(
        options.symbol,
        own,
        hindsight,
        advise`Pick one with ${optionName('fileSymbol')}.`,
      ),
      badRows: new BadRows(options.onError, table.unit),
      days: new Map(),
      accepted: 0,
      emptyRows: 0,
      fields: new Set(),
      ignoredColumns: new Set(),
      warnings: new Map(),
    };
    return new DailyTable(table, header, rows, upload);
  });
  return upload;
}

/** Reads ready-made daily rows. `symbol` is the series' own name, which picks its rows from a file of many. */
export async function readDailyRows(
  source: ByteSource,
  options: DailyReadOptions,
  symbol?: string,
): Promise<DailyRows> {
  const upload = await withHindsight((hindsight) => gatherDays(source, options, symbol, hindsight));
  if (upload === undefined) throw noDailyRows();
  const { badRows, accepted, emptyRows } = upload;
  const warnings = [
    ...upload.dates.finish(),
    ...upload.choice.finish(),
    ...badRows.warnings(),
    ...emptyRowsWarning(emptyRows),
  ];
  if (accepted === 0) throw badRows.skipped > 0 ? badRows.nothingRead() : noDailyRows();
  const days = tabulateDays([...upload.days.values()].sort((a, b) => a.date - b.date));
  return {
    days,
    accepted,
    skipped: badRows.skipped + emptyRows,
    columns: ['date', ...MEASURE_FIELDS.filter((field) => upload.fields.has(field))],
    ignoredColumns: [...upload.ignoredColumns],
    warnings: [...warnings, ...upload.warnings.values(), ...checkUnits(days, options.units)],
  };
}
