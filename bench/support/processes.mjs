import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';

export const program = (name) => fileURLToPath(new URL(`../programs/${name}`, import.meta.url));
export const VOLCAST = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), 'volcast-bench-'));
const running = new Set();
let files = 0;
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

export const scratchPath = (name) => join(scratch, `${files++}-${name}`);

export function scratchFile(name, contents) {
  const path = scratchPath(name);
  writeFileSync(path, contents);
  return path;
}

/** `finished` gives what the process printed, or rejects if it failed. */
export function launch(executable, args, env = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('VOLCAST_'));
  const child = spawn(executable, args, { env: { ...Object.fromEntries(inherited), ...env } });
  running.add(child);
  const printed = { stdout: '', stderr: '' };
  for (const stream of Object.keys(printed))
    child[stream].on('data', (chunk) => (printed[stream] = (printed[stream] + chunk).slice(-1e6)));
  const finished = once(child, 'close').then(([code]) => {
    running.delete(child);
    if (code !== 0) throw new Error(`${args.join(' ')} ended with ${code}: ${printed.stderr}`);
    return printed;
  });
  return { child, finished };
}

/** As `launch`, with the process's peak resident memory in what `finished` gives. */
export function launchNode(args, env) {
  const reporter = new URL('../programs/peak-memory.mjs', import.meta.url).href;
  const { child, finished } = launch(process.execPath, ['--import', reporter, ...args], env);
  const withPeak = (printed) => ({ ...printed, peakMb: Number(/peak (\d+)/.exec(printed.stderr)[1]) / 1024 });
  return { child, finished: finished.then(withPeak) };
}

/** Times a job of engine-jobs.mjs in a process of its own, so that its first call is cold. */
export async function timeEngine(job, input, repeats) {
  const file = scratchFile(job, serialize({ job, input, repeats }));
  const { stdout, peakMb } = await launchNode([program('time-engine.mjs'), file]).finished;
  rmSync(file);
  return { ...JSON.parse(stdout), peakMb };
}
