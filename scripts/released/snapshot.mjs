// Writes down the interfaces of a built checkout: node scripts/released/snapshot.mjs <checkout> <folder>.
// It makes proto/, openapi.json, and interfaces.txt with one fact a line, so that a break takes a line away.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { exportFacts } from './export-facts.mjs';
import { flagFacts, variableFacts } from './facts.mjs';

const [root, folder] = process.argv.slice(2).map((path) => resolve(path));
const load = (path) => import(pathToFileURL(join(root, 'dist', path)).href);
const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const { readSettings } = await load('cli/settings.js');

function commandFacts() {
  const help = (...words) =>
    String(execFileSync(process.execPath, [join(root, 'dist/cli/main.js'), ...words, '--help']));
  const overview = help();
  const commands = found(overview, /^ {2}(?!help|volcast)([a-z][\w-]*) /gm);
  return [
    ...flagFacts('volcast', overview),
    ...commands.flatMap((name) => flagFacts(`volcast ${name}`, help(name))),
  ];
}

/** The variables that single commands read for themselves. */
function commandVariables() {
  const paths = readdirSync(join(root, 'src/cli'), { recursive: true }).filter((path) =>
    path.endsWith('.ts'),
  );
  const source = paths.map((path) => readFileSync(join(root, 'src/cli', path), 'utf8')).join('');
  return found(source, /env(?:\.|\(')(VOLCAST_\w+)/g).map((name) => `variable ${name}`);
}

async function packageFacts() {
  const { exports, bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  return [
    ...[...Object.keys(exports), ...Object.keys(bin)].map((name) => `package entry ${name}`),
    ...Object.entries(await load('library/index.js')).map(
      ([name, value]) => `export ${name} is a ${typeof value}`,
    ),
  ];
}

async function served(...paths) {
  const VOLCAST_DATA_DIR = mkdtempSync(join(tmpdir(), 'volcast-snapshot-'));
  const env = {
    VOLCAST_DATA_DIR,
    VOLCAST_HTTP_PORT: '0',
    VOLCAST_GRPC_PORT: '0',
    VOLCAST_WORKERS: '0',
    VOLCAST_LOG_LEVEL: 'error',
  };
  const server = await (await load('cli/serve.js')).startServer(readSettings(env));
  try {
    return await Promise.all(paths.map(async (path) => (await fetch(server.url + path)).text()));
  } finally {
    await server.stop();
    rmSync(VOLCAST_DATA_DIR, { recursive: true });
  }
}

const [openapi, metrics] = await served('/openapi.json', '/metrics');
const facts = [
  ...commandFacts(),
  ...variableFacts(readSettings),
  ...exportFacts(join(root, 'src/library/index.ts')),
  ...commandVariables(),
  ...(await packageFacts()),
  ...found(metrics, /^# TYPE (volcast_(?!process|nodejs).*)/gm).map((metric) => `metric ${metric}`),
];
cpSync(join(root, 'proto'), join(folder, 'proto'), { recursive: true });
writeFileSync(join(folder, 'openapi.json'), `${openapi}\n`);
writeFileSync(join(folder, 'interfaces.txt'), `${[...new Set(facts)].sort().join('\n')}\n`);
