import { appendFileSync, existsSync, mkdirSync, statSync, truncateSync } from 'node:fs';
import { stat, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { open, type Database, type RootDatabase } from 'lmdb';
import { Problem } from '../../engine/problem.js';
import { checkFormatVersion, type FormatKeeper, type FormatMark } from '../migrations.js';
import { FORMAT_VERSION, storageFull, type StoreUsage } from '../store.js';
import { MOST_TABLES, openTables, type Tables } from './tables.js';

/** LMDB copies each page that it changes, so even a deletion needs room. This much of the file is kept for that. */
const RESERVE_BYTES = 2 * 2 ** 20;
/** Counting the pages costs more than a small write, so small writes may borrow this much of the reserve between counts. */
const MOST_UNCOUNTED_BYTES = 2 ** 18;
/** What a write takes beside its own bytes, at a generous guess. */
const WRITE_OVERHEAD_BYTES = 2048;
const ZEROS = Buffer.alloc(2 ** 18);
const NO_ROOM = /no space left|quota|MDB_MAP_FULL|file too large/i;

interface PageCounts {
  pageSize: number;
  treeBranchPageCount: number;
  treeLeafPageCount: number;
  overflowPages: number;
}

function bytesIn(table: Database): number {
  const { pageSize, treeBranchPageCount, treeLeafPageCount, overflowPages } = table.getStats() as PageCounts;
  return pageSize * (treeBranchPageCount + treeLeafPageCount + overflowPages);
}

/** The LMDB file of the embedded store: its transactions, its room and its format mark. */
export class DataFile implements FormatKeeper {
  readonly tables: Tables;
  private uncountedBytes = Infinity;

  private constructor(
    private readonly root: RootDatabase,
    private readonly path: string,
  ) {
    this.tables = openTables(root);
  }

  static async open(folder: string, readOnly: boolean): Promise<DataFile> {
    const path = join(folder, 'volcast.mdb');
    if (readOnly && !existsSync(path)) throw new Error('it holds no store');
    mkdirSync(folder, { recursive: true });
    // Without overlapping syncs, a commit is on the disk before anyone can read it. With batching by event turn,
    // a failed commit rejects a promise that lmdb keeps to itself, which ends the process.
    const root = open({
      path,
      readOnly,
      maxDbs: MOST_TABLES,
      overlappingSync: false,
      eventTurnBatching: false,
    });
    try {
      // A newer store is refused before any table is created in it.
      const version = root.openDB<number, string>('meta', { encoding: 'json' }).get('format');
      checkFormatVersion(version ?? FORMAT_VERSION, `The store in ${folder}`);
      return new DataFile(root, path);
    } catch (error) {
      await root.close();
      throw error;
    }
  }

  get mark(): FormatMark {
    const { meta } = this.tables;
    return { version: meta.get('format') ?? FORMAT_VERSION, upgradingFrom: meta.get('upgradingFrom') };
  }

  async begin(): Promise<FormatMark> {
    const { meta } = this.tables;
    if (meta.get('format') === FORMAT_VERSION) return this.mark;
    return this.release(() => {
      const { version, upgradingFrom = version } = this.mark;
      if (version < FORMAT_VERSION) meta.putSync('upgradingFrom', upgradingFrom);
      meta.putSync('format', Math.max(version, FORMAT_VERSION));
      return this.mark;
    });
  }

  finish(): Promise<void> {
    return this.release(() => {
      if (this.mark.version === FORMAT_VERSION) this.tables.meta.removeSync('upgradingFrom');
    });
  }

  /** A transaction that writes about `bytes`. If it adds to the store, it is refused unless it leaves the reserve whole. */
  write<Result>(bytes: number, action: () => Result): Promise<Result> {
    return this.transact(() => {
      this.uncountedBytes += bytes + WRITE_OVERHEAD_BYTES;
      if (this.uncountedBytes < MOST_UNCOUNTED_BYTES) return action();
      const before = this.liveBytes();
      const result = action();
      const after = this.liveBytes();
      try {
        this.growTo(after + RESERVE_BYTES);
        this.uncountedBytes = 0;
      } catch (error) {
        if (after > before) throw error;
      }
      return result;
    });
  }

  /** A transaction that frees room, and may use the reserve to do so. */
  async release<Result>(action: () => Result): Promise<Result> {
    try {
      return await this.transact(action);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      // It may have shared its commit with a write that did not fit. No write can join a synchronous transaction.
      return this.transact(action, 'alone');
    }
  }

  async usage(): Promise<StoreUsage> {
    const [file, disk] = await Promise.all([stat(this.path), statfs(this.path)]);
    return { usedBytes: file.size, freeBytes: disk.bavail * disk.bsize };
  }

  close(): Promise<void> {
    return this.root.close();
  }

  /** A child transaction, because only that kind of batched transaction rolls back when the action throws. */
  private async transact<Result>(action: () => Result, alone?: 'alone'): Promise<Result> {
    try {
      return alone ? this.root.transactionSync(action) : await this.root.childTransaction(action);
    } catch (error) {
      const { commitError } = error as { commitError?: Promise<unknown> };
      const cause = commitError ? await commitError.catch((reason: unknown) => reason) : error;
      // LMDB reports a write that the disk cut short as an I/O error.
      if (NO_ROOM.test(String(cause)) || (/input\/output error/i.test(String(cause)) && this.isFull()))
        throw storageFull('the disk is full');
      throw cause;
    }
  }

  /** The pages in use. The rest of the file is free for LMDB to use again. */
  private liveBytes(): number {
    return (Object.values(this.tables) as Database[]).reduce((total, table) => total + bytesIn(table), 0);
  }

  /** Only inside a transaction, whose lock keeps every other writer away from the end of the file. */
  private growTo(bytes: number): void {
    const { size } = statSync(this.path);
    try {
      for (let missing = bytes - size; missing > 0; missing -= ZEROS.length)
        appendFileSync(this.path, ZEROS.subarray(0, missing));
    } catch (error) {
      truncateSync(this.path, size);
      throw error;
    }
  }

  private isFull(): boolean {
    try {
      this.root.transactionSync(() => this.growTo(statSync(this.path).size + ZEROS.length));
      return false;
    } catch (error) {
      return NO_ROOM.test(String(error));
    }
  }
}
