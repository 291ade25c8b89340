// A wide file of daily closes, read and stored, against pandas reading and melting it.
import { wideCloses } from '../support/inputs.mjs';
import { timePeer } from '../support/peers.mjs';
import { scratchFile } from '../support/processes.mjs';
import { checkAgreement, comparedRow, megabytes } from '../support/report.mjs';
import { withVolcast } from '../support/server.mjs';
import { elapsed, firstAndWarm } from '../support/timing.mjs';

const [SYMBOLS, DAYS] = [500, 5000];

export async function* dailyBook() {
  const file = wideCloses(SYMBOLS, DAYS);
  const ours = await withVolcast(async (server) => {
    let days;
    const timeRun = async () => {
      let series;
      const taken = await elapsed(
        async () => ({ series } = await server.json('POST', '/v1/daily?calendar=XNYS', file)),
      );
      days ??= (await server.json('GET', `/v1/series/${series.at(-1).symbol}/realized?limit=${DAYS}`)).days;
      for (const { symbol } of series) await server.bytes('DELETE', `/v1/series/${symbol}`);
      return taken;
    };
    return { ...(await firstAndWarm(timeRun, { least: 3 })), closes: days.map(({ close }) => close) };
  });
  const peer = await timePeer('pandas', 'melt', { path: scratchFile('closes.csv', file) });
  const agreement = peer.closes && checkAgreement('closes', ours.closes, peer.closes, 1e-12);
  yield {
    ...comparedRow('500 symbols of 5,000 days, posted and stored', ours, peer, { reach: 0.5, aim: 1 }),
    note: [agreement, `peak ${megabytes(ours.peakMb)}`].filter(Boolean).join('; '),
  };
}
