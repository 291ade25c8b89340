import {
  allocateMinutes,
  concatMinutes,
  firstRowFrom,
  mergeMinutes,
  sliceMinutes,
  type MinuteTable,
} from '../../engine/market/minute-table.js';
import { decodePrices, encodePrices, priceChunkOf, priceChunkStart } from '../codec/prices.js';
import type { ChunkWrite, Store } from '../store.js';

const NO_MINUTES = allocateMinutes(0);

/** The prices of one series that a change has read, with its edits to them. */
export class PriceCache {
  /** Undefined for a chunk that is known not to exist. */
  private readonly stored = new Map<number, Uint8Array | undefined>();
  private readonly edited = new Map<number, { table: MinuteTable; bytes: Uint8Array | null }>();
  /** The chunk that was last unpacked, which a feed's batch reads several times. */
  private unpacked?: { bytes: Uint8Array; table: MinuteTable };

  constructor(
    private readonly store: Store,
    private readonly symbol: string,
    /** All of the series' chunks, if the caller has read them already. */
    private readonly snapshot?: ReadonlyMap<number, Uint8Array>,
  ) {}

  async load(chunks: Iterable<number>): Promise<void> {
    const missing = [...new Set(chunks)].filter((chunk) => !this.stored.has(chunk));
    if (missing.length === 0) return;
    const found = this.snapshot ?? (await this.store.read(this.symbol, { prices: missing }))?.chunks.prices;
    for (const chunk of missing) this.stored.set(chunk, found?.get(chunk));
  }

  /** Loads every stored chunk, and gives their numbers in order. */
  async loadAll(): Promise<number[]> {
    const chunks =
      (await this.store.read(this.symbol, { prices: 'all' }))?.chunks.prices ?? new Map<number, Uint8Array>();
    for (const [chunk, bytes] of chunks) this.stored.set(chunk, bytes);
    return [...chunks.keys()].sort((a, b) => a - b);
  }

  /** A loaded chunk's minutes. Unedited ones stay packed, so that years of prices take little memory. */
  minutes(chunk: number): MinuteTable {
    return this.edited.get(chunk)?.table ?? this.original(chunk);
  }

  /** A loaded chunk's minutes as they are stored, without the edits. */
  original(chunk: number): MinuteTable {
    const bytes = this.stored.get(chunk);
    if (!bytes) return NO_MINUTES;
    if (this.unpacked?.bytes !== bytes) this.unpacked = { bytes, table: decodePrices(chunk, bytes) };
    return this.unpacked.table;
  }

  editedChunks(): number[] {
    return [...this.edited.keys()].sort((a, b) => a - b);
  }

  /** The loaded minutes that hold the instants from `from` to `to`. */
  between(from: number, to: number): MinuteTable {
    return concatMinutes(
      chunksBetween(from, to).map((chunk) => {
        const table = this.minutes(chunk);
        return sliceMinutes(
          table,
          firstRowFrom(table, from),
          Math.min(table.length, firstRowFrom(table, to) + 1),
        );
      }),
    );
  }

  /** Replaces a loaded chunk. False when that changes nothing. */
  replace(chunk: number, table: MinuteTable): boolean {
    const [before, bytes] = [this.stored.get(chunk), table.length > 0 ? encodePrices(chunk, table) : null];
    if (before && bytes ? Buffer.compare(before, bytes) === 0 : !before && !bytes) return false;
    this.edited.set(chunk, { table, bytes });
    return true;
  }

  /** Merges a batch in, and gives those pieces of it that changed something. */
  async merge(batch: MinuteTable): Promise<MinuteTable[]> {
    const pieces = new Map<number, MinuteTable>();
    for (let start = 0; start < batch.length;) {
      const chunk = priceChunkOf(batch.lastTime[start]);
      const end = firstRowFrom(batch, priceChunkStart(chunk + 1));
      pieces.set(chunk, sliceMinutes(batch, start, end));
      start = end;
    }
    await this.load(pieces.keys());
    return [...pieces]
      .filter(([chunk, piece]) => {
        const held = this.minutes(chunk);
        return this.replace(chunk, held.length > 0 ? mergeMinutes(held, piece) : piece);
      })
      .map(([, piece]) => piece);
  }

  writes(): ChunkWrite[] {
    return [...this.edited].map(([chunk, { bytes }]) => ({ family: 'prices', chunk, bytes }));
  }
}

export function chunksBetween(from: number, to: number): number[] {
  const first = priceChunkOf(from);
  return Array.from({ length: priceChunkOf(to) - first + 1 }, (_, index) => first + index);
}
