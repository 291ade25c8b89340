import { createHash, timingSafeEqual } from 'node:crypto';
import { Problem } from '../../engine/problem.js';
import { RateLimit } from './rate-limit.js';

export interface AccessSettings {
  apiKeys: readonly string[];
  readKeys: readonly string[];
  /** Requests a second for each key, or for each address where there is no key; 0 for no limit. */
  rateLimit: number;
  /** Origins whose pages may call the API. */
  corsOrigins: readonly string[];
  /** Names under which an instance without keys may be addressed. */
  allowedHosts: readonly string[];
}

export interface Admission {
  /** The most that the caller may do. */
  granted: 'read' | 'write';
  /** Tells callers apart and holds no secret: the key's place in the settings, or the address where there is no key. */
  caller: string;
}

/** Digests have one length whatever the key's, so a comparison reveals neither. */
const digestOf = (key: string): Buffer => createHash('sha256').update(key).digest();

/** Decides who may call what, alike for REST and gRPC. */
export class Guard {
  private readonly keys: { digest: Buffer; mayWrite: boolean }[];
  private readonly rateLimit?: RateLimit;

  constructor(readonly settings: AccessSettings) {
    this.keys = [
      ...settings.apiKeys.map((key) => ({ digest: digestOf(key), mayWrite: true })),
      ...settings.readKeys.map((key) => ({ digest: digestOf(key), mayWrite: false })),
    ];
    if (settings.rateLimit > 0) this.rateLimit = new RateLimit(settings.rateLimit);
  }

  get hasKeys(): boolean {
    return this.keys.length > 0;
  }

  /** Throws unless the caller may do this now. Wrong keys count against their address, which slows guessing. */
  admit(access: 'read' | 'write', authorization: string | undefined, address: string): Admission {
    const found = this.hasKeys ? this.find(authorization) : -1;
    const caller = found < 0 ? address : `key ${found}`;
    this.rateLimit?.take(caller);
    if (!this.hasKeys) return { granted: 'write', caller };
    if (found < 0) {
      const cause = authorization === undefined ? 'This service needs a key.' : 'The key is not valid.';
      throw new Problem(
        'unauthenticated',
        'unauthenticated',
        `${cause} Send it as "Authorization: Bearer <key>".`,
      );
    }
    if (access === 'write' && !this.keys[found].mayWrite) {
      throw new Problem('forbidden', 'read_only_key', 'This key may only read. Use one of VOLCAST_API_KEYS.');
    }
    return { granted: this.keys[found].mayWrite ? 'write' : 'read', caller };
  }

  /** Compares with every key, so that the time taken does not tell which one matched. */
  private find(authorization = ''): number {
    const given = digestOf(/^bearer +(\S+) *$/i.exec(authorization)?.[1] ?? '');
    return this.keys.map(({ digest }) => timingSafeEqual(digest, given)).indexOf(true);
  }
}
