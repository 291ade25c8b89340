import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const children = new Set<Launched>();
const folders: string[] = [];

// Whatever a test file started ends with it, and nothing else does.
afterAll(async () => {
  await Promise.all([...children].map((child) => child.kill()));
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

export function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'volcast-test-')));
  return folders.at(-1);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as any;
  await once(server.close(), 'close');
  return port;
}

/** Polls until the condition gives something truthy, and returns that. */
export async function eventually<T>(
  condition: () => Promise<T> | T,
  what = 'the condition',
  ms = 90_000,
): Promise<T> {
  for (const deadline = Date.now() + ms; Date.now() < deadline; await sleep(20)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

export class Launched {
  /** Standard output and standard error, as far as they have come. */
  output = '';
  ended = false;
  /** Resolves to the exit code, or to null after a signal. */
  readonly exit: Promise<number | null>;
  readonly child: ChildProcess;

  constructor(command: string, args: (string | number)[], env: Record<string, string | number> = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('VOLCAST_'));
    this.child = spawn(command, args.map(String), {
      env: { ...Object.fromEntries(inherited), ...env } as any,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.on('data', (text) => (this.output += text));
    children.add(this);
    this.exit = once(this.child, 'close').then(([code]) => {
      this.ended = true;
      children.delete(this);
      return code;
    });
  }

  /** Waits for the pattern to show in the output. */
  says(pattern: RegExp) {
    return eventually(() => {
      const match = pattern.exec(this.output);
      if (!match && this.ended)
        throw new Error(`The process ended without saying ${pattern}:\n${this.output}`);
      return match;
    }, `${pattern}`);
  }

  kill(signal: NodeJS.Signals = 'SIGKILL') {
    this.child.kill(signal);
    return this.exit;
  }
}
