import { chmodSync, writeFileSync } from 'node:fs';
import { isOutdated, runNode, runTool } from './tools.mjs';

const LANES = 'src/engine/numerics/lanes';

if (isOutdated('src/api/grpc/generated/descriptors.ts', ['proto', 'buf.gen.yaml', 'scripts/generate.mjs']))
  runNode(['scripts/generate.mjs']);
if (isOutdated(`${LANES}/generated/kernel-bytes.ts`, [`${LANES}/assembly`, 'scripts/compile-kernels.mjs']))
  runNode(['scripts/compile-kernels.mjs']);
runTool('typescript', 'tsc', []);
runNode(['scripts/bundle-dashboard.mjs']);
runNode(['scripts/bundle.mjs']);
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
