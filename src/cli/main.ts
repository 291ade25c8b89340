#!/usr/bin/env node
import { Command, Option } from 'commander';
import { Problem } from '../engine/problem.js';
import { ENGINE_VERSION } from '../engine/version.js';
import { inCommandTerms } from './output/messages.js';

type Definition = [
  name: string,
  summary: string,
  load: () => Promise<{ define: (command: Command) => void }>,
];

const ON_A_FILE: Definition[] = [
  ['var', 'Value at risk and expected shortfall', () => import('./var.js')],
  [
    'portfolio',
    "A portfolio's VaR and ES, with each position's part in them",
    () => import('./portfolio.js'),
  ],
  ['live', 'Risk within the day: so far, for the rest of it, and for the next', () => import('./live.js')],
  [
    'forecast',
    'Expected volatility, with its continuous, jump and overnight parts',
    () => import('./forecast.js'),
  ],
  ['explain', 'Why the VaR has changed', () => import('./explain.js')],
  ['journal', 'The forecasts that were in force, with their exceptions', () => import('./journal.js')],
  ['density', 'Quantiles of the return or of realized variance', () => import('./density.js')],
  ['realized', 'Daily measures', () => import('./realized.js')],
  ['jumps', 'Signed intraday jumps', () => import('./jumps.js')],
  ['statistics', 'Descriptive statistics of each measure', () => import('./statistics.js')],
  ['fit', "A model's estimates and diagnostics", () => import('./fit.js')],
  ['backtest', 'Test past forecasts against what happened, and rank models', () => import('./backtest.js')],
];
const OTHERS: Definition[] = [
  ['models', 'List the models and their options', () => import('./models.js')],
  ['simulate', 'Write simulated prices', () => import('./simulate.js')],
  [
    'demo',
    "Post simulated prices to a service of its own, and print a portfolio's next-day VaR",
    () => import('./demo.js'),
  ],
];

const program = new Command('volcast')
  .description('Volatility, density, VaR and ES forecasts for series and portfolios')
  .version(ENGINE_VERSION)
  // Long flags leave less than commander's usual room on a terminal of 80 columns.
  .configureHelp({ minWidthToWrap: 30 })
  .configureOutput({
    outputError: (text, write) =>
      write(
        `volcast: ${text
          .replace(/^error: /, '')
          .trim()
          .replaceAll('\n', ' ')}\n`,
      ),
  })
  .addHelpText(
    'after',
    '\nExamples:\n  volcast simulate > prices.csv\n  volcast var prices.csv --calendar XNYS\n  volcast demo --serve\n\n`volcast <command> --help` has more.',
  );

/** Only the command that is named is imported, so that none pays for another's packages. */
async function addCommands(heading: string, definitions: readonly Definition[]): Promise<void> {
  program.commandsGroup(heading);
  for (const [name, summary, load] of definitions) {
    const command = program.command(name).description(summary);
    if (process.argv.slice(2).find((word) => !/^(-|help$)/.test(word)) === name)
      (await load()).define(command);
  }
}

await addCommands('On a file, with no server:', ON_A_FILE);
await addCommands('With a service:', [
  ['push', 'Send a file to a running service', () => import('./push.js')],
  [
    'changes',
    "List a series' changes of the last 30 days",
    async () => ({ define: (await import('./corrections.js')).defineChanges }),
  ],
  ['undo', 'Take a change back', async () => ({ define: (await import('./corrections.js')).defineUndo })],
  [
    'adjust',
    'Declare a split, a roll or a dividend',
    async () => ({ define: (await import('./corrections.js')).defineAdjust }),
  ],
  [
    'acknowledge',
    'Mark a finding as looked into',
    async () => ({ define: (await import('./corrections.js')).defineAcknowledge }),
  ],
]);
program
  .command('serve')
  .description('Run the REST and gRPC API, the dashboard and workers; VOLCAST_ variables configure it')
  .action(async () => (await import('./serve.js')).serve());
program
  .command('worker')
  .description('Run workers alone, on the Redis of VOLCAST_REDIS_URL')
  .action(async () => (await import('./worker.js')).worker());
program
  .command('export')
  .description('Back up the store of VOLCAST_DATA_DIR or VOLCAST_REDIS_URL, even while it is served')
  .argument('<file>', 'the backup to write, or - for standard output')
  .option('--force', 'overwrite the file')
  .action(async (file: string, options: object) => (await import('./export.js')).exportStore(file, options));
program
  .command('import')
  .description('Restore a backup into the store of VOLCAST_DATA_DIR or VOLCAST_REDIS_URL')
  .argument('<file>', 'the backup to read, or - for standard input')
  .addOption(
    new Option('--replace', "take the backup's series where the store has one of its name").conflicts(
      'skipExisting',
    ),
  )
  .option('--skip-existing', "keep the store's series there")
  .option('--check', 'only check that the backup is whole')
  .action(async (file: string, options: object) => (await import('./import.js')).importStore(file, options));
await addCommands('Others:', OTHERS);
program.helpCommand('help [command]', "Show a command's options and examples");

// A reader such as `head` may have all that it wants.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (['serve', 'worker', 'export'].includes(program.args[0])) return;
  if (error.code !== 'EPIPE') console.error(`volcast: The output cannot be written: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof Problem ? `volcast: ${inCommandTerms(error)}` : error);
  // A start that failed half way may have left connections open.
  process.exit(1);
}
