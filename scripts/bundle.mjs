// Replaces the three entries that tsc wrote with bundles. Node spends a millisecond on each module that it loads, and
// a command or a new thread would load a thousand. Packages that face the network or hold native code stay outside.
// Not esbuild: it turns each top-level `const` into a `var`, whose value V8 then no longer compiles into the loops.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'rolldown';

const ENTRIES = ['cli/main', 'library/index', 'jobs/threads/thread'];
const BUNDLED = ['ajv', 'fastest-levenshtein', 'lru-cache', 'ml-matrix', 'typebox'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const OUTSIDE = Object.keys(dependencies).filter((name) => !BUNDLED.includes(name));

/** A module finds files beside it as if it were not bundled. Every chunk lies one folder below dist. */
const keepOwnUrl = {
  name: 'keep-own-url',
  transform: {
    filter: { id: /\.ts$/, code: 'import.meta.url' },
    handler(code, path) {
      const own = relative('src', path).replaceAll('\\', '/').replace(/\.ts$/, '.js');
      const url = `new URL(${JSON.stringify(`../${own}`)}, import.meta.url).href`;
      return code.replaceAll('import.meta.url', url);
    },
  },
};

rmSync('dist/chunks', { recursive: true, force: true });
const { output } = await build({
  input: Object.fromEntries(ENTRIES.map((entry) => [entry, `src/${entry}.ts`])),
  platform: 'node',
  external: (id) => OUTSIDE.some((name) => id === name || id.startsWith(`${name}/`)),
  plugins: [keepOwnUrl],
  transform: { target: 'node20' },
  output: { dir: 'dist', chunkFileNames: 'chunks/[name]-[hash].js', comments: false },
});

const folders = new Set(
  output
    .flatMap(({ moduleIds }) => moduleIds)
    .flatMap((path) => /^.*node_modules[\\/][^\\/]+/.exec(path) ?? []),
);
const licenses = [...folders].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
  return `${folder.split(/[\\/]/).at(-1)}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
});
writeFileSync('dist/chunks/licenses.txt', licenses.join('\n\n'));
