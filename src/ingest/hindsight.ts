import type { ReadOptions } from './contract.js';
import type { TableLabels } from './tables/table.js';

/** What a file revealed only after rows that depend on it had been read. */
export interface Hindsight {
  dateOrder?: ReadOptions['dateOrder'];
  manySymbols?: boolean;
  /** The usual spelling of each symbol that the file also spells another way. */
  spellings?: Map<string, string>;
  /** Of JSON tables, by their place in the file. */
  labels?: Map<number, TableLabels>;
}

/** Thrown after adding to the hindsight. Starting again keeps memory bounded, where holding rows back would not. */
export class ReadAgain extends Error {}

/** Each kind of hindsight is gained once, so there are at most five attempts. */
export async function withHindsight<Result>(
  read: (hindsight: Hindsight) => Promise<Result>,
): Promise<Result> {
  const hindsight: Hindsight = {};
  for (;;) {
    try {
      return await read(hindsight);
    } catch (error) {
      if (!(error instanceof ReadAgain)) throw error;
    }
  }
}
