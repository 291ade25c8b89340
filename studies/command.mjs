import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, Command } from 'commander';
import { Problem } from '../dist/engine/problem.js';
import { readInstruments } from './instruments.mjs';

/**
 * Runs the parts that the command line names, or all of them, and prints each one's tables. A part is a function of
 * the flags and of `instruments()`, which a part on simulated prices need not call.
 */
export function runStudy({ name, description, parts, flags }) {
  const names = Object.keys(parts);
  const command = new Command(`npm run ${name} --`)
    .description(description)
    .addArgument(new Argument('[parts...]', 'all by default').choices(names))
    .option('--data <folder>', 'holds manifest.json, scoreboard.json and the prices', '../shared/data');
  for (const flag of flags) command.addOption(flag);
  const { data, ...given } = command.parse().opts();

  let read;
  const instruments = () => {
    const lacking = ['manifest.json', 'scoreboard.json'].find((file) => !existsSync(join(data, file)));
    if (lacking) command.error(`${data} has no ${lacking}. Name the folder of real prices with --data.`);
    return (read ??= readInstruments(data));
  };
  try {
    for (const part of command.args.length > 0 ? command.args : names) {
      console.log(`## ${part}\n\n${parts[part]({ ...given, data, instruments }).join('\n\n')}\n`);
    }
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    command.error(error.message);
  }
}
