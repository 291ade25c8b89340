// Run in a folder where volcast is installed: the command, the library and the server must give one VaR.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { loadSeries } from 'volcast';

const COMMAND = 'node_modules/.bin/volcast';
const prices = execFileSync(COMMAND, ['simulate', '--days', '300'], { maxBuffer: 2 ** 26 });
writeFileSync('prices.csv', prices);
const { results } = JSON.parse(execFileSync(COMMAND, ['var', 'prices.csv', '--calendar', 'XNYS', '--json']));
assert(results[0].var > 0);
assert.deepEqual((await (await loadSeries('prices.csv', { calendar: 'XNYS' })).var()).results, results);
for (const file of ['dist/library/index.d.ts', 'proto/volcast/v1/volcast.proto'])
  assert(existsSync(`node_modules/volcast/${file}`), file);

const env = { ...process.env, VOLCAST_HTTP_PORT: '0', VOLCAST_GRPC_PORT: '0' };
const server = spawn(COMMAND, ['serve'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
try {
  const { url } = JSON.parse((await once(createInterface(server.stdout), 'line'))[0]);
  await fetch(`${url}/v1/series/X/prices?calendar=XNYS`, { method: 'POST', body: prices });
  assert.deepEqual((await (await fetch(`${url}/v1/series/X/var?wait=60`)).json()).results, results);
  for (const page of ['/', '/docs']) {
    const files = [
      ...(await (await fetch(url + page)).text()).matchAll(/(?:src|href)="([^"#]+\.(?:js|css)[^"]*)"/g),
    ];
    assert(files.length > 0, `${page} has no script`);
    for (const [, file] of files) assert.equal((await fetch(new URL(file, url + page))).status, 200, file);
  }
} finally {
  server.kill();
}
console.log(`VaR ${results[0].var} from the command, the library and the server`);
