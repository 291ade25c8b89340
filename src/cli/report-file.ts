// The flag --report, which writes a backtest's validation report to a file.
import { access, constants, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Option } from 'commander';
import { Problem } from '../engine/problem.js';
import { quote } from '../engine/wording.js';
import type { Flags } from './flags.js';

export function reportOption(): Option {
  return new Option(
    '--report <file>',
    'Also write a validation report of the first model to this .html file.',
  );
}

/** Runs a backtest and writes its report, if one is wanted. A file that cannot be written is refused before the work. */
export async function withReport<Backtest extends { id: string }>(
  { report: file }: Flags,
  subject: { report(id: string): Promise<{ html: string }> },
  run: () => Promise<Backtest>,
): Promise<Backtest> {
  if (typeof file !== 'string') return run();
  const refuse = (reason: string): never => {
    throw new Problem('invalid', 'invalid_value', `--report cannot write ${quote(file)}: ${reason}.`);
  };
  // A file of prices that follows the flag by mistake must not be overwritten.
  if (!/\.html?$/i.test(file)) refuse('its name must end in .html');
  await access(dirname(file), constants.W_OK).catch(() => refuse('its folder is missing or read-only'));
  const backtest = await run();
  const { html } = await subject.report(backtest.id);
  await writeFile(file, html).catch((error: Error) => refuse(error.message));
  return backtest;
}
