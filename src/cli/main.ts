#!/usr/bin/env node
import { Command } from 'commander';
import { Problem } from '../engine/problem.js';
import { ENGINE_VERSION } from '../engine/version.js';

const program = new Command('volcast')
  .description('Volatility, density, VaR and ES forecasts from intraday prices')
  .version(ENGINE_VERSION);

// Each command is imported when it is run, so that none pays for another's packages.
program
  .command('serve')
  .description('run the REST and gRPC API, with workers; VOLCAST_ variables configure it')
  .action(async () => (await import('./serve.js')).serve());
program
  .command('worker')
  .description('run workers alone, on the Redis of VOLCAST_REDIS_URL')
  .action(async () => (await import('./worker.js')).worker());
program
  .command('demo')
  .description('start a service, post simulated prices, and print the next-day VaR')
  .action(async () => (await import('./demo.js')).demo());

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof Problem ? `volcast: ${error.detail}` : error);
  // A start that failed half way may have left connections open.
  process.exit(1);
}
