// Replaces the three entries that tsc wrote with bundles. Node spends a millisecond on each module that it loads, and
// a command or a new thread would load a thousand. Packages that face the network or hold native code stay outside.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'esbuild';

const ENTRIES = ['src/cli/main.ts', 'src/library/index.ts', 'src/jobs/threads/thread.ts'];
const BUNDLED = ['ajv', 'fastest-levenshtein', 'lru-cache', 'ml-matrix', 'typebox'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** A module finds files beside it as if it were not bundled. Every chunk lies one folder below dist. */
const keepOwnUrl = {
  name: 'keep-own-url',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const own = relative('src', path).replaceAll('\\', '/').replace(/\.ts$/, '.js');
      const url = `new URL(${JSON.stringify(`../${own}`)}, import.meta.url).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url), loader: 'ts' };
    }),
};

rmSync('dist/chunks', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ENTRIES,
  outbase: 'src',
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  plugins: [keepOwnUrl],
  metafile: true,
  logLevel: 'warning',
});

const folders = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []),
);
const licenses = [...folders].map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
  return `${folder.split('/').at(-1)}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
});
writeFileSync('dist/chunks/licenses.txt', licenses.join('\n\n'));
