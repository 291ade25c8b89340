import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { openStore } from '../../src/cli/backend.js';
import { readStoreSettings } from '../../src/cli/settings.js';
import type { Store } from '../../src/store/store.js';
import { scratchFolder } from './processes.js';
import { startRedis } from './redis.js';

export const STORES = join(__dirname, '../fixtures/stores');

export const unpack = (release: string, name: string) =>
  gunzipSync(readFileSync(join(STORES, release, name)));

/** The settings of a copy of a release's embedded store. */
export function releasedFolder(release: string) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'volcast.mdb'), unpack(release, 'volcast.mdb.gz'));
  return { VOLCAST_DATA_DIR: folder };
}

export function releasedRedis(release: string) {
  const folder = scratchFolder();
  copyFileSync(join(STORES, release, 'dump.rdb'), join(folder, 'dump.rdb'));
  return startRedis(['--appendonly', 'no'], undefined, folder);
}

/** Opens the store that the settings name for one use. Unless it is read-only, that upgrades it. */
export async function withStore<T>(env, use: (store: Store) => Promise<T>, readOnly = true): Promise<T> {
  const store = await openStore(readStoreSettings(env), { readOnly });
  return use(store).finally(() => store.close());
}
