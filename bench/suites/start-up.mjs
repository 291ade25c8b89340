import { csvOf, sharePrices } from '../support/inputs.mjs';
import { launchNode, scratchFile, VOLCAST } from '../support/processes.mjs';
import { megabytes, timedRow } from '../support/report.mjs';
import { withVolcast } from '../support/server.mjs';
import { elapsed, firstAndWarm } from '../support/timing.mjs';

/** Every run is a new process, so only the system's file cache is warm. */
async function timeProcesses(job, run) {
  let peakMb = 0;
  const timing = await firstAndWarm(async () => {
    const result = await run();
    peakMb = Math.max(peakMb, result.peakMb);
    return result.ms;
  });
  return { ...timedRow(job, timing), note: `peak ${megabytes(peakMb)}` };
}

export async function* start() {
  yield await timeProcesses('Starting the server', () => withVolcast(({ startMs }) => ({ ms: startMs })));
}

export async function* command() {
  const args = [VOLCAST, 'var', scratchFile('prices.csv', csvOf(sharePrices())), '--calendar', 'XNYS'];
  yield await timeProcesses('volcast var on five years of prices', async () => {
    const run = {};
    run.ms = await elapsed(async () => (run.peakMb = (await launchNode(args).finished).peakMb));
    return run;
  });
}
