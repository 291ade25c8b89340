import { armaSeries, garchReturns, logVariances, twoRegimes } from '../support/inputs.mjs';
import { timePeer } from '../support/peers.mjs';
import { timeEngine } from '../support/processes.mjs';
import { checkAgreement, comparedRow } from '../support/report.mjs';

/** A difference of log-likelihood this small is a few thousandths of a standard error. */
const LIKELIHOOD_TOLERANCE = 1e-5;
/** Each side's mean of 10,000 paths has a standard error of about 0.5%. */
const SIMULATION_TOLERANCE = 0.03;

function compareLikelihoods(ours, peer) {
  const lead = ours.logLikelihood - peer.logLikelihood;
  if (!ours.converged || !(lead > -LIKELIHOOD_TOLERANCE))
    throw new Error(`Our log-likelihood is ${ours.logLikelihood}, and the peer's ${peer.logLikelihood}.`);
  const doubt = peer.converged ? '' : `; ${peer.name} did not converge`;
  return `log-likelihood ${lead < 0 ? '' : '+'}${lead.toExponential(0)}${doubt}`;
}

function sideBySide(title, job, simulate, peerName, target, compare = compareLikelihoods) {
  return async function* () {
    const input = { series: simulate() };
    const ours = await timeEngine(job, input);
    const peer = await timePeer(peerName, job, input);
    yield { ...comparedRow(title, ours, peer, target), note: peer.missing ? '' : compare(ours, peer) };
  };
}

export const garch = sideBySide('GARCH-t fit, 4,000 days', 'garch', () => garchReturns(4000), 'arch', {
  reach: 5,
  aim: 15,
});

const FAMILY = [
  ['egarch', 't'],
  ['aparch', 't'],
  ['figarch', 't'],
  ['gjr-garch', 'skew-t'],
  ['gjr-garch', 'ged'],
];

export async function* family() {
  for (const [model, errors] of FAMILY) {
    const input = { series: garchReturns(4000), model, errors };
    const ours = await timeEngine('family', input);
    const peer = await timePeer('arch', 'family', input);
    const row = comparedRow(`${model} fit with ${errors} errors, 4,000 days`, ours, peer, {
      reach: 5,
      aim: 10,
    });
    yield { ...row, note: peer.missing ? '' : compareLikelihoods(ours, peer) };
  }
}

export const logHar = sideBySide('Log-HAR with GARCH-t errors, fit', 'logHar', logVariances, 'arch', {
  reach: 5,
  aim: 10,
});

export const paths = sideBySide(
  '10,000 paths of 22 days of that model',
  'paths',
  logVariances,
  'arch',
  { reach: 5, aim: 10 },
  (ours, peer) => checkAgreement('mean variance', [ours.variance], [peer.variance], SIMULATION_TOLERANCE),
);

export const arma = sideBySide('ARMA(2,1) fit, 4,000 days', 'arma', armaSeries, 'statsmodels', {
  reach: 20,
  aim: 50,
});

export const markov = sideBySide('Markov switching fit, 2,000 days', 'markov', twoRegimes, 'statsmodels', {
  reach: 20,
  aim: 50,
});
