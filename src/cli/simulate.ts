import { InvalidArgumentError, type Command } from 'commander';
import { SIMULATOR_PRESET_NAMES } from '../engine/market/simulator/presets.js';
import { simulate, type SimulationOptions } from '../library/simulate.js';
import { addExamples } from './flags.js';
import { addFormatFlags, printPieces } from './output/print.js';
import { pricesAsCsv, pricesAsJson } from './simulated-prices.js';

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}

export function define(command: Command): void {
  command
    .option('--calendar <name>', "The market's hours. (default: XNYS)")
    .option('--days <number>', 'Trading days. (default: 1260)', wholeNumber)
    .option('--from <date>', "The first day. By default the prices end with the market's last close.")
    .option('--step-minutes <number>', 'Between prices. (default: 5)', wholeNumber)
    .option(`--preset <${SIMULATOR_PRESET_NAMES.join('|')}>`, 'The process. (default: equity)')
    .option('--seed <number>', '(default: 1)', wholeNumber);
  addFormatFlags(command);
  addExamples(
    command,
    'volcast simulate > prices.csv',
    'volcast simulate --calendar 24x7 --days 400 --preset SVCJ | volcast var --calendar 24x7',
  );
  command.action((flags: SimulationOptions & { json?: boolean }) =>
    printPieces((flags.json ? pricesAsJson : pricesAsCsv)(simulate(flags))),
  );
}
