// Writes dist/api/dashboard/public: the page with its libraries and its font, so that it needs nothing from outside.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const SOURCE = 'src/api/dashboard/browser';
const TARGET = 'dist/api/dashboard/public';
const BUNDLED = ['preact', 'uplot', '@fontsource-variable/inter'];

await build({
  entryPoints: ['main.tsx', 'index.html', 'icon.svg'].map((name) => `${SOURCE}/${name}`),
  outdir: TARGET,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
  assetNames: '[name]',
  banner: { js: '// Holds preact and uPlot: see licenses.txt.' },
  logLevel: 'warning',
});

const licenses = BUNDLED.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`);
writeFileSync(`${TARGET}/licenses.txt`, licenses.join('\n\n'));
