import { createHash } from 'node:crypto';
import { pipeline, Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { Problem } from '../../engine/problem.js';
import { count } from '../../engine/wording.js';
import type { ByteSource } from '../../ingest/contract.js';
import type { LogWrite } from '../log.js';
import { checkFormatVersion } from '../migrations.js';
import type { PortfolioRecord } from '../portfolio/record.js';
import type { SeriesRecord } from '../series/record.js';
import type { DocumentEntry, Family } from '../store.js';
import type { Subject, SubjectRecord } from '../subject.js';

/*
 * A backup is gzip of JSON lines:
 *
 *   {"volcastBackup": the format version, "createdAt"}
 *   for each subject: {"series"} or {"portfolio"}, then its {"chunk"}s, its {"logEntry"}s and its {"document"}s
 *   {"sha256"}      of all the bytes before this line
 */
export type BackupEntry =
  | { series: SeriesRecord }
  | { portfolio: PortfolioRecord }
  | { logEntry: LogWrite }
  | { chunk: { family: Family; number: number; base64: string } }
  | { document: DocumentEntry & { text: string } };

/** The record, if the entry starts a subject. */
export function recordIn(entry: BackupEntry): SubjectRecord | undefined {
  return 'series' in entry ? entry.series : 'portfolio' in entry ? entry.portfolio : undefined;
}

/** As in "12 series and 1 portfolio". */
export function countSubjects(subjects: readonly Subject[]): string {
  const portfolios = subjects.filter(({ kind }) => kind === 'portfolio').length;
  const series = `${(subjects.length - portfolios).toLocaleString('en')} series`;
  return portfolios === 0 ? series : `${series} and ${count(portfolios, 'portfolio')}`;
}

const SIGNATURE = '{"volcastBackup":';
const NEWLINE = 0x0a;
const PIECE_BYTES = 2 ** 18;

const lineOf = (value: object): string => `${JSON.stringify(value)}\n`;

async function* sealedLines(entries: AsyncIterable<BackupEntry>, version: number): AsyncGenerator<string> {
  const hash = createHash('sha256');
  let piece = lineOf({ volcastBackup: version, createdAt: new Date().toISOString() });
  for await (const entry of entries) {
    piece += lineOf(entry);
    if (piece.length < PIECE_BYTES) continue;
    hash.update(piece);
    yield piece;
    piece = '';
  }
  yield piece + lineOf({ sha256: hash.update(piece).digest('hex') });
}

/** The stream fails when the entries do. Stored chunks are packed already, so the lightest gzip serves. */
export function encodeBackup(entries: AsyncIterable<BackupEntry>, version: number): Readable {
  return pipeline(Readable.from(sealedLines(entries, version)), createGzip({ level: 1 }), () => undefined);
}

function notABackup(): Problem {
  return new Problem(
    'unsupported',
    'not_a_backup',
    'This is not a backup. Give the file as `volcast export` wrote it; prices are posted to the API instead.',
  );
}

function damaged(cause: string): Problem {
  return new Problem(
    'invalid',
    'backup_damaged',
    `The backup is cut short or damaged (${cause}). Copy it again, or use another.`,
  );
}

/** Whole lines, each with its line feed. */
async function* linesOf(source: ByteSource): AsyncGenerator<Buffer> {
  const unpacked = pipeline(
    Readable.from(source()),
    createGunzip({ chunkSize: PIECE_BYTES }),
    () => undefined,
  );
  let begun: Buffer[] = [];
  for await (let bytes of unpacked as AsyncIterable<Buffer>) {
    for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE)) {
      yield Buffer.concat([...begun, bytes.subarray(0, end + 1)]);
      [begun, bytes] = [[], bytes.subarray(end + 1)];
    }
    begun.push(bytes);
  }
}

/** Damage may show only at the end, so nothing is to be trusted before a pass has finished. */
export async function* decodeBackup(
  source: ByteSource,
  onVersion?: (version: number) => void,
): AsyncGenerator<BackupEntry> {
  const hash = createHash('sha256');
  let stage: 'header' | 'entries' | 'sealed' = 'header';
  try {
    for await (const line of linesOf(source)) {
      if (stage === 'sealed') throw damaged('it goes on after its checksum');
      if (stage === 'header' && !line.toString().startsWith(SIGNATURE)) throw notABackup();
      const value = JSON.parse(line.toString()) as
        BackupEntry | { volcastBackup: number } | { sha256: string };
      if ('volcastBackup' in value) {
        checkFormatVersion(value.volcastBackup, 'The backup');
        onVersion?.(value.volcastBackup);
        stage = 'entries';
      } else if ('sha256' in value) {
        if (value.sha256 !== hash.copy().digest('hex')) throw damaged('its checksum differs');
        stage = 'sealed';
      } else {
        yield value;
      }
      hash.update(line);
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (message === 'incorrect header check' && stage === 'header') throw notABackup();
    if (code.startsWith('Z_')) throw damaged(message);
    throw error instanceof SyntaxError ? damaged('a line cannot be read') : error;
  }
  if (stage !== 'sealed') throw stage === 'header' ? notABackup() : damaged('its checksum is missing');
}
