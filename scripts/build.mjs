import { chmodSync, writeFileSync } from 'node:fs';
import { isOutdated, runNode, runTool } from './tools.mjs';

if (isOutdated('src/api/grpc/generated/descriptors.ts', ['proto', 'buf.gen.yaml', 'scripts/generate.mjs']))
  runNode(['scripts/generate.mjs']);
runTool('typescript', 'tsc', []);
runNode(['scripts/bundle-dashboard.mjs']);
runNode(['scripts/bundle.mjs']);
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
