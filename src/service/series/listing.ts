import pMap from 'p-map';
import type { SeriesRecord } from '../../store/series/record.js';
import type { Call } from '../operation.js';
import { limitOf, pageOf, readCursor, type Paging } from '../paging.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';

const RECORDS_PER_READ = 200;
/** On Redis each description may wait for the store. */
const AT_ONCE = 25;

/** One page of the list of series, each as `describe` gives it. Other requests are served meanwhile. */
export async function pageOfSeries<Entry extends { symbol: string }>(
  { store }: Service,
  input: Paging,
  call: Call,
  describe: (record: SeriesRecord) => Entry | Promise<Entry>,
): Promise<{ series: Entry[]; nextCursor?: string }> {
  const [limit, pause] = [limitOf(input, call), pacer(call.caller)];
  const records: SeriesRecord[] = [];
  for (
    let after = readCursor(input, /^.{1,200}$/su);
    records.length <= limit;
    after = records.at(-1)?.symbol
  ) {
    await pause();
    const wanted = Math.min(RECORDS_PER_READ, limit + 1 - records.length);
    const read = await store.list(after, wanted);
    records.push(...read);
    if (read.length < wanted) break;
  }
  const { rows, ...more } = pageOf(records, limit, (record) => record.symbol);
  const series = await pMap(
    rows,
    async (record) => {
      await pause();
      return describe(record);
    },
    { concurrency: AT_ONCE },
  );
  return { series, ...more };
}
