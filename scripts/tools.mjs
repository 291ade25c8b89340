import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Runs an installed package's command with this Node, which needs no shell on any system. */
export function runTool(name, command, args, output = 'inherit') {
  const { bin } = JSON.parse(readFileSync(join('node_modules', name, 'package.json'), 'utf8'));
  return runNode([join('node_modules', name, bin[command]), ...args], output);
}

/** A failure has printed its own reason, so it ends the script without a stack. */
export function runNode(args, output = 'inherit') {
  try {
    return execFileSync(process.execPath, args, { stdio: ['ignore', output, 'inherit'] });
  } catch (error) {
    process.exit(error.status ?? 1);
  }
}

function lastChange(path) {
  const stat = statSync(path);
  if (!stat.isDirectory()) return stat.mtimeMs;
  return Math.max(stat.mtimeMs, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

export function isOutdated(made, sources) {
  return !existsSync(made) || Math.max(...sources.map(lastChange)) > lastChange(made);
}
