import { formatDate, formatTime, MINUTE_MS, type EpochDay } from '../../engine/market/dates.js';
import type { Warning } from '../../engine/problem.js';
import { listDates } from '../../engine/realized/quality/finding.js';
import { stageOf } from '../../engine/realized/row-stage.js';
import { advise } from '../../engine/remedy.js';
import { count } from '../../engine/wording.js';
import type { StoredSeries } from './history.js';

/** What a series holds that was sent before its time. */
export function clockWarnings({ record, rows, calendar }: StoredSeries, now: number): Warning[] {
  const { latestTime = -Infinity, unclosed } = record.holdings;
  const warnings: Warning[] = [];
  // The close of a bar that is still running is stamped with the bar's end.
  if (latestTime > now + Math.max(record.options.samplingMinutes, record.barMinutes ?? 0, 5) * MINUTE_MS) {
    const time = formatTime(latestTime);
    warnings.push({
      code: 'future_prices',
      date: time.slice(0, 10),
      ...advise`The last price, at ${time}, lies in the future, and closes no day. If the zone or the date is wrong, ${{ action: 'delete-prices', from: time, to: time }}.`,
    });
  }
  const future: EpochDay[] = [];
  for (let row = 0; row < rows.length; row++)
    if (stageOf(rows.date[row], rows.sentTime[row], calendar) === 'future') future.push(rows.date[row]);
  if (future.length > 0) {
    warnings.push({
      code: 'future_rows',
      date: formatDate(future[future.length - 1]),
      detail: `Left out, as dated in the future when sent: ${count(future.length, 'row')} (${listDates(future)}). Check the dates and the calendar. Delete such a row, or send it again after its day has closed.`,
    });
  }
  if (unclosed?.unfinished) {
    warnings.push({
      code: 'unfinished_day',
      date: formatDate(unclosed.date),
      detail: `The row for ${formatDate(unclosed.date)} was sent before that day's close at ${formatTime(unclosed.closeTime)}, so it is not final. It will be when it is sent again after the close, or when a later day follows it.`,
    });
  }
  return warnings;
}
