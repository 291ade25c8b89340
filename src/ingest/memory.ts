// A series remembers how its last file was read, because the next export of the same program needs the same hints.
import type { Warning } from '../engine/problem.js';
import { advise, optionName, setOption } from '../engine/remedy.js';
import { quote } from '../engine/wording.js';
import type { Column } from './columns/sample.js';
import type { FileMemory, RememberedHint } from './contract.js';
import { type Table, textOf } from './tables/table.js';

type Hints = FileMemory['hints'];

const HINTS: RememberedHint[] = [
  'timezone',
  'barLabel',
  'dateOrder',
  'decimal',
  'timeColumn',
  'priceColumn',
  'units',
  'returns',
];
const COLUMNS_COMPARED = 12;

/** A short text that two exports of one program share: the format, the first names, and how a time is spelled. */
export function layoutOf({ format, delimiter }: Table, columns: Column[], time: Column | undefined): string {
  const names = columns.slice(0, COLUMNS_COMPARED).map(({ name, named }) => (named ? name.slice(0, 16) : ''));
  const spelling = textOf(time?.filled[0])
    .replace(/[\p{L}\d]+/gu, '0')
    .slice(0, 24);
  return JSON.stringify([format, delimiter, spelling, ...names]);
}

export function memoryOf(layout: string, hints: Hints): FileMemory | undefined {
  const known = HINTS.filter((name) => hints[name] !== undefined);
  if (known.length === 0) return undefined;
  return { layout, hints: Object.fromEntries(known.map((name) => [name, hints[name]])) };
}

/** `assumed` has what was taken for granted in this file: neither said in the request nor shown by the file. */
export function changedHintWarnings(last: FileMemory | undefined, assumed: Hints): Warning[] {
  return HINTS.flatMap((name) => {
    const [before, now] = [last?.hints[name], assumed[name]];
    if (before === undefined || now === undefined || before.toLowerCase() === now.toLowerCase()) return [];
    return {
      code: name === 'timezone' ? 'timezone_changed' : 'hint_changed',
      ...advise`The series' last file was read with ${optionName(name)} ${quote(before)}, but for this one ${quote(now)} was assumed. If it is written like the last, send it again and ${setOption(name, before)}.`,
    };
  });
}
