// Installs and builds whatever is missing or out of date, so that a fresh clone needs only one command.
import { existsSync } from 'node:fs';
import { isOutdated, runNode } from './tools.mjs';

const hasTools = existsSync('node_modules/typescript');
// An installed package has no source, and an install without the development tools wants no build.
if (!existsSync('src') || (!hasTools && process.env.npm_lifecycle_event === 'prepare')) process.exit(0);

if (!hasTools) {
  console.error('Installing dependencies...');
  runNode([process.env.npm_execpath, 'ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error']);
}
if (isOutdated('dist/.built', ['src', 'proto', 'tsconfig.json'])) {
  console.error('Building...');
  runNode(['scripts/build.mjs']);
}
