// Re-runs the claims of the five papers, and prints the tables of docs/claims.md.
import { InvalidArgumentError, Option } from 'commander';
import { accacj } from './claims/accacj.mjs';
import { harCjn } from './claims/har-cjn.mjs';
import { jumpDensity } from './claims/jump-density.mjs';
import { marketsIn } from './claims/markets.mjs';
import { mixtureMem } from './claims/mixture-mem.mjs';
import { varComparison } from './claims/var-comparison.mjs';
import { varOnShares } from './claims/var-on-shares.mjs';
import { runStudy } from './command.mjs';

function readReplications(text) {
  const replications = Number(text);
  if (Number.isInteger(replications) && replications >= 2) return replications;
  throw new InvalidArgumentError('Give a whole number, and at least 2 for a standard error.');
}

/** Gives a part the instruments of both folders of real prices. */
const onMarkets =
  (part) =>
  ({ data, panel }) =>
    part({ market: marketsIn([data, panel]) });

runStudy({
  name: 'claims',
  description: "Re-runs the papers' claims, and prints each beside its result.",
  parts: {
    'har-cjn': onMarkets(harCjn),
    accacj: onMarkets(accacj),
    'mixture-mem': onMarkets(mixtureMem),
    'jump-density': onMarkets(jumpDensity),
    'var-comparison': varComparison,
    'var-on-shares': onMarkets(varOnShares),
  },
  flags: [
    new Option('--replications <count>', 'of each diffusion in var-comparison')
      .argParser(readReplications)
      .default(15),
    new Option('--panel <folder>', 'holds manifest.json and the prices of more instruments').default(
      '../shared/panel',
    ),
  ],
});
