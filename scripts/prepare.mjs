// Installs and builds whatever is missing or out of date, so that a fresh clone needs only one command.
import { isOutdated, runNode } from './tools.mjs';

if (isOutdated('node_modules/.package-lock.json', [])) {
  console.error('Installing dependencies...');
  runNode([process.env.npm_execpath, 'ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error']);
}
if (isOutdated('dist/.built', ['src', 'proto', 'tsconfig.json'])) {
  console.error('Building...');
  runNode(['scripts/build.mjs']);
}
