// Scores every model out of sample on real prices, and prints the tables of docs/accuracy.md.
import { Option } from 'commander';
import { MODELS } from '../dist/engine/models/registry.js';
import { runStudy } from './command.mjs';
import { multiDay } from './scores/multi-day.mjs';
import { oneDay } from './scores/one-day.mjs';

runStudy({
  name: 'scores',
  description: "Prints the models' out-of-sample scores.",
  parts: { 'one-day': oneDay, 'multi-day': multiDay },
  flags: [new Option('--models <ids...>', 'only these').choices(MODELS.map(({ id }) => id))],
});
