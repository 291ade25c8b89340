// A slow change would lose every race against a live feed. So a writer that has lost claims the series, and the
// others hold their commits back for it. A claim only orders writers: the store's check of the revision keeps data safe.
import { createHash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../../engine/problem.js';
import type { DocumentAddress, Store } from '../store.js';

const POLL_MS = 15;

export class Claim {
  private readonly address: DocumentAddress;
  private token?: string;

  constructor(
    private readonly store: Store,
    symbol: string,
  ) {
    const id = createHash('sha256').update(symbol).digest('base64url');
    this.address = { owner: { id: `claim-${id}` }, collection: 'claims', id: 'writer' };
  }

  /** Resolves when no other writer has a claim. */
  async awaitOthers(): Promise<void> {
    for (;;) {
      const holder = await this.store.getDocument(this.address);
      if (holder === undefined || holder === this.token) return;
      await sleep(POLL_MS);
    }
  }

  /** Claims the series for a change that took `ms` last time. The claim expires, in case this process is killed. */
  async take(ms: number): Promise<void> {
    await this.awaitOthers();
    this.token ??= randomUUID();
    await this.store
      .putDocument(this.address, this.token, Math.ceil((2 * ms) / 1000) + 1)
      .catch((error: unknown) => {
        if (!(error instanceof Problem) || error.kind !== 'storage-full') throw error;
      });
  }

  /** Never rejects: the change may have been stored, and a claim that is left behind expires. */
  async release(): Promise<void> {
    if (this.token === undefined) return;
    try {
      if ((await this.store.getDocument(this.address)) === this.token)
        await this.store.removeDocument(this.address);
    } catch {
      // The next request reports the outage.
    }
  }
}
