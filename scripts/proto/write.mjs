// Brings proto/ up to date with the operations. It reads the source, since the build fails while an RPC is missing.
import { rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { deriveProto } from './derive.mjs';
import { readFolder } from './files.mjs';

const FOLDER = 'proto/volcast/v1';
const outfile = 'dist/.rpcs.mjs';

const entryPoints = ['src/api/grpc/rpcs.ts'];
buildSync({ entryPoints, outfile, bundle: true, packages: 'external', platform: 'node', format: 'esm' });
const { describeRpcs } = await import(pathToFileURL(outfile).href);
rmSync(outfile);

const present = readFolder(FOLDER);
const derived = deriveProto(describeRpcs(), present, readFolder(`test/fixtures/released/${FOLDER}`));
for (const file of Object.keys({ ...present, ...derived })) {
  if (derived[file] === present[file]) continue;
  if (derived[file]) writeFileSync(`${FOLDER}/${file}`, derived[file]);
  else rmSync(`${FOLDER}/${file}`);
  console.log(`Updated ${FOLDER}/${file}`);
}
