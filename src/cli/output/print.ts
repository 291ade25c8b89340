import { once } from 'node:events';
import { Option, type Command } from 'commander';
import { csvPieces } from '../../api/csv.js';
import type { Warning } from '../../engine/problem.js';
import type { AnyOperation } from '../../service/operation.js';
import type { Flags } from '../flags.js';
import { warningLines } from './messages.js';

export function addFormatFlags(command: Command): void {
  command
    .optionsGroup('Output:')
    .addOption(new Option('--json', "The API's reply.").conflicts('csv'))
    .option('--csv', "The API's table.");
}

export async function printPieces(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
}

export function printReply<Reply>(
  reply: Reply,
  flags: Flags,
  { table }: Pick<AnyOperation, 'table'>,
  show: (reply: Reply) => string,
): Promise<void> {
  if (flags.csv && table) return printPieces(csvPieces(table(reply)));
  return printPieces([`${flags.json ? JSON.stringify(reply) : show(reply)}\n`]);
}

/** On standard error, so that they reach a person even when the reply goes to a file. */
export function printWarnings(warnings: readonly Warning[]): void {
  for (const line of warningLines(warnings)) console.error(line);
}
