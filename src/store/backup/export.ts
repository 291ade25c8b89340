import { pagesOf, type Store } from '../store.js';
import { SUBJECT_KINDS, subjectOf } from '../subject.js';
import { entriesOf } from './contents.js';
import type { BackupEntry } from './format.js';

/** All that a store holds, one subject in memory at a time. Series come before the portfolios that hold them. */
export async function* exportEntries(store: Store): AsyncGenerator<BackupEntry> {
  for (const kind of SUBJECT_KINDS) {
    for await (const page of pagesOf(store, kind))
      for (const record of page) yield* entriesOf(store, subjectOf(record));
  }
}
