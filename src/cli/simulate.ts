import { InvalidArgumentError, type Command } from 'commander';
import { SIMULATOR_PRESET_NAMES } from '../engine/market/simulator/presets.js';
import { Problem } from '../engine/problem.js';
import { simulate, type SimulationOptions } from '../library/simulate.js';
import { addExamples } from './flags.js';
import { addFormatFlags, printPieces } from './output/print.js';
import { marketAsCsv, pricesAsCsv, pricesAsJson } from './simulated-prices.js';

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
    .option(
      '--symbols <a,b,...>',
      'One file of several series that move together, as CSV with a symbol column.',
    )
    .option('--seed <number>', '(default: 1)', wholeNumber);
  addFormatFlags(command);
  addExamples(
    command,
    'volcast simulate > prices.csv',
    'volcast simulate --symbols ACME,BOLT,INDEX --step-minutes 30 > prices.csv',
    'volcast simulate --calendar 24x7 --days 400 --preset SVCJ | volcast var --calendar 24x7',
  );
  command.action(({ symbols, ...flags }: SimulationOptions & { json?: boolean; symbols?: string }) => {
    if (symbols === undefined) return printPieces((flags.json ? pricesAsJson : pricesAsCsv)(simulate(flags)));
    if (flags.json)
      throw new Problem('invalid', 'invalid_value', 'Several symbols are written as CSV. Leave --json out.');
    return printPieces(
      marketAsCsv(
        symbols.split(',').map((symbol) => symbol.trim()),
        flags,
      ),
    );
  });
}
