// The arguments and replies of the scripts that read and commit a subject whole.
import { logPath, splitLogPath, type LogWrite } from '../log.js';
import { stampOf } from '../parsed-records.js';
import {
  emptyChunks,
  FAMILIES,
  type ChunkSelection,
  type ChunkWrite,
  type Family,
  type Snapshot,
} from '../store.js';
import { subjectOf, subjectRevision, type Subject, type SubjectRecord } from '../subject.js';
import type { RedisClient } from './connection.js';
import { subjectKeys } from './keys.js';
import { pairsOf, READ, runScript } from './scripts.js';

/** Where the texts of the logs and the first family stand among a script's keys, counting from 1. */
const [LOGS_INDEX, FAMILIES_INDEX] = [3, 4];

const finite = (chunk: number): number => Math.max(-1e12, Math.min(1e12, chunk));

function wantedText(wanted: ChunkSelection[Family] = []): string {
  if (wanted === 'all') return wanted;
  return 'from' in wanted
    ? `${finite(Math.ceil(wanted.from))}..${finite(Math.floor(wanted.to))}`
    : wanted.join(' ');
}

export async function readSnapshot<Held extends SubjectRecord>(
  redis: RedisClient,
  subject: Subject,
  selection: ChunkSelection,
): Promise<Snapshot<Held> | undefined> {
  const wanted = [selection.logs ? 1 : 0, ...FAMILIES.map((family) => wantedText(selection[family]))];
  const reply = await runScript(redis, READ, subjectKeys(subject), wanted);
  if (!reply) return undefined;
  const [text, entries, ...families] = reply as [Buffer, ...Buffer[][]];
  const chunks = emptyChunks();
  families.forEach((pairs, family) => {
    for (const [chunk, bytes] of pairsOf(pairs)) chunks[FAMILIES[family]].set(Number(chunk), bytes);
  });
  const logs = pairsOf(entries).map(([path, entry]) => ({ ...splitLogPath(path), text: entry.toString() }));
  return { record: JSON.parse(text.toString()) as Held, chunks, ...(selection.logs && { logs }) };
}

export function startsNewLife(expected: string | undefined, record: SubjectRecord): boolean {
  return !expected?.startsWith(`${record.id}.`);
}

export function commitValues(
  expected: string | undefined,
  record: SubjectRecord,
  writes: readonly ChunkWrite[],
  entries: readonly LogWrite[],
): (string | number | Buffer)[] {
  const text = JSON.stringify(record);
  const stamp = subjectOf(record).kind === 'portfolio' ? stampOf(text) : '';
  return [
    ...[expected ?? '', subjectRevision(record), text, stamp, Number(startsNewLife(expected, record))],
    ...entries.flatMap((entry) => [LOGS_INDEX, logPath(record.id, entry.log, entry.key), entry.text]),
    ...writes.flatMap(({ family, chunk, bytes }) => [
      FAMILIES_INDEX + FAMILIES.indexOf(family),
      chunk,
      bytes ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength) : '',
    ]),
  ];
}
