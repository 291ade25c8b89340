// Estimates the pooled priors of `auto` on a panel, and scores them on groups that played no part in the estimate.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { Source } from '../dist/engine/models/auto/day-measures.js';
import { POOLED_PRIORS } from '../dist/engine/models/auto/priors.js';
import { Problem } from '../dist/engine/problem.js';
import { runStudy } from './command.mjs';
import { estimatePriors, observeAll } from './priors/estimate.mjs';
import { leftOut } from './priors/left-out.mjs';
import { asDailyRows, readPanel } from './priors/panel.mjs';

function readStep(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number, and 1 for every share.');
}

let observed;

/** The panel and the data folder's instruments, the intraday ones also as daily rows, which are marked `derived`. */
function observeOnce({ panel, every, instruments }) {
  if (observed) return observed;
  if (!existsSync(join(panel, 'daily', 'manifest.json'))) {
    const detail = `${panel} has no daily/manifest.json. Name the panel's folder with --panel.`;
    throw new Problem('invalid', 'no_panel', detail);
  }
  const fine = instruments().map(({ symbol, history }) => ({
    symbol,
    group: 'five-minute',
    source: Source.realized,
    history: history(),
  }));
  const given = [...readPanel(panel), ...fine];
  const intraday = given.filter(({ source }) => source === Source.realized);
  const daily = given.filter(({ source }) => source !== Source.realized).filter((_, at) => at % every === 0);
  const derived = intraday.flatMap(asDailyRows).map((instrument) => ({ ...instrument, derived: true }));
  return (observed = observeAll([...intraday, ...daily, ...derived], POOLED_PRIORS));
}

runStudy({
  name: 'priors',
  description: "Estimates auto's pooled priors, and scores them on groups that were left out.",
  parts: {
    estimate: (flags) => [JSON.stringify(estimatePriors(observeOnce(flags)))],
    'left-out': (flags) => leftOut(observeOnce(flags)),
  },
  flags: [
    new Option('--panel <folder>', 'holds manifest.json, daily/ and the prices').default('../shared/panel'),
    new Option('--every <n>', 'use every nth share of the daily files').argParser(readStep).default(3),
  ],
});
