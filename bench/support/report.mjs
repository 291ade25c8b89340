const COLUMNS = { job: 46, first: 10, warm: 10, against: 30, ratio: 16, target: 22, note: 0 };

const figure = (value) => (value < 100 ? value.toPrecision(3) : Math.round(value).toLocaleString('en'));

export const ms = (value) => `${figure(value)} ms`;
export const megabytes = (value) => `${Math.round(value)} MB`;
export const perSecond = (value) => `${figure(value)}/s`;
export const times = (ratio) => `${figure(ratio)}×`;

export function printRow(row) {
  const cells = Object.entries(COLUMNS).map(([column, width]) => (row[column] ?? '').padEnd(width));
  console.log(cells.join(' ').trimEnd());
}

export function printHeading() {
  console.log();
  printRow({
    job: 'Job',
    first: 'First',
    warm: 'Warm',
    against: 'Against (first, warm)',
    ratio: 'Ratio (first)',
    target: 'Reach, aim',
  });
}

export function verdict(ratio, { reach, aim }) {
  return `${reach}×, ${aim}×: ${ratio >= aim ? 'aim met' : ratio >= reach ? 'reached' : 'MISSED'}`;
}

export function timedRow(job, { firstMs, warmMs }) {
  return { job, first: ms(firstMs), warm: ms(warmMs) };
}

/** A ratio above 1 means that volcast is the faster. */
export function comparedRow(job, ours, peer, target) {
  if (peer.missing) return { ...timedRow(job, ours), against: `no ${peer.missing}` };
  const ratio = peer.warmMs / ours.warmMs;
  return {
    ...timedRow(job, ours),
    against: `${peer.name} ${figure(peer.firstMs)}, ${ms(peer.warmMs)}`,
    ratio: `${times(ratio)} (${times(peer.firstMs / ours.firstMs)})`,
    target: verdict(ratio, target),
  };
}

/** Speed counts only where both sides found the same answer. Gives the largest relative difference. */
export function checkAgreement(what, ours, theirs, tolerance) {
  const worst = Math.max(...theirs.map((value, at) => Math.abs(ours[at] / value - 1)));
  if (ours.length === theirs.length && worst <= tolerance) return `${what} within ${worst.toExponential(0)}`;
  throw new Error(`${what}: ours (${ours.length}) and the peer's (${theirs.length}) differ by ${worst}.`);
}
