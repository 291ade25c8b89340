import { csvOf, FIVE_YEARS, minutePrices, shareHistory, sharePrices } from '../support/inputs.mjs';
import { timeEngine } from '../support/processes.mjs';
import { megabytes, ms, timedRow, times } from '../support/report.mjs';
import { withVolcast } from '../support/server.mjs';
import { elapsed, firstAndWarm } from '../support/timing.mjs';
import { timeUpload } from './service.mjs';

const FEW = { least: 3 };

async function tenfold(job, usualSize, measure) {
  const [usual, large] = [await measure(usualSize), await measure(10 * usualSize)];
  const [time, memory] = [large.warmMs / usual.warmMs, large.peakMb / usual.peakMb];
  return {
    ...timedRow(job, large),
    against: `a tenth: ${ms(usual.warmMs)}`,
    ratio: `${times(time)} as long`,
    target: `10×: ${Math.max(time, memory) <= 10 ? 'within' : 'beyond'}`,
    note: `peak ${megabytes(usual.peakMb)} to ${megabytes(large.peakMb)}`,
  };
}

function postAndForecast(series) {
  const prices = csvOf(sharePrices());
  return withVolcast((server) =>
    firstAndWarm(
      (run) =>
        elapsed(async () => {
          for (let at = 0; at < series; at++) {
            await server.postPrices(`R${run}S${at}`, prices);
            await server.valueAtRisk(`R${run}S${at}`);
          }
        }),
      { least: 1 },
    ),
  );
}

export async function* growth() {
  yield await tenfold('Tenfold rows: five million posted', 500_000, (rows) =>
    timeUpload(csvOf(minutePrices(rows))),
  );
  yield await tenfold('Tenfold days: auto fitted on 12,600', FIVE_YEARS, (days) =>
    timeEngine('model', { id: 'auto', history: shareHistory(days), paths: 100 }, FEW),
  );
  const history = shareHistory(FIVE_YEARS);
  yield await tenfold('Tenfold paths: auto with 100,000', 10_000, (paths) =>
    timeEngine('model', { id: 'auto', history, paths }, FEW),
  );
  yield await tenfold('Tenfold series: 100 posted, with their VaR', 10, postAndForecast);
}
