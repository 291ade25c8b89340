import { formatDate, formatTime } from '../../market/dates.js';
import { advise, type Message } from '../../remedy.js';
import type { DayTable } from '../day.js';
import { SPIKE_RESIDUE } from './evidence.js';
import { finding, formatMove, type Finding } from './finding.js';
import type { Gap } from './gaps.js';
import type { UsualMoves } from './usual-moves.js';

/** In standard deviations of a day: of a last price that the night undoes, and of one that nothing follows yet. */
const UNDONE_CLOSE_DEVIATIONS = 3;
const LATEST_CLOSE_DEVIATIONS = 5;
/** The same for a daily row's return, which holds a whole day's news. */
const UNDONE_ROW_DEVIATIONS = 10;
/** A day this many times as volatile as usual. The worst days of liquid markets reach about 10. */
const EXTREME_DEVIATIONS = 20;

function deletion(from: number, to: number): Message {
  return advise`If it is a bad price, ${{ action: 'delete-prices', from: formatTime(from), to: formatTime(to) }}.`;
}

/** The spike that was noted when the day was measured. */
export function findSpike(days: DayTable, row: number): Finding | undefined {
  if (Number.isNaN(days.spikeSize[row])) return undefined;
  const used = days.spikeOnGrid[row] === 1;
  return finding(
    used ? 'price_spike' : 'unused_price_spike',
    days.date[row],
    (date) =>
      advise`On ${date} the price at ${formatTime(days.spikeFrom[row])} spikes by ${formatMove(days.spikeSize[row])} and comes straight back. ${used ? "It inflates that day's variance." : 'It lies between grid points, so no measure uses it.'} ${deletion(days.spikeFrom[row], days.spikeTo[row])}`,
  );
}

/** A close that the next day's first price undoes. `usual` is as it was before the day of that close. */
export function findClosingSpike(days: DayTable, gap: Gap, usual: UsualMoves): Finding | undefined {
  const { previousRow, row } = gap;
  const priced = !Number.isNaN(days.coverage[previousRow]);
  const move = priced ? days.closingMove[previousRow] : days.return[previousRow];
  const deviation = priced ? Math.max(usual.day || 0, Math.sqrt(days.medRv[previousRow])) : usual.day;
  if (!(Math.abs(move) > (priced ? UNDONE_CLOSE_DEVIATIONS : UNDONE_ROW_DEVIATIONS) * deviation))
    return undefined;
  if (!(Math.abs(move + gap.size) < Math.max(SPIKE_RESIDUE * Math.abs(move), 2 * gap.noise || 0)))
    return undefined;
  const time = days.lastPriceTime[previousRow];
  return finding(
    'price_spike',
    days.date[row],
    (date) =>
      advise`The close of ${formatDate(days.date[previousRow])} spikes by ${formatMove(move)}, and ${date} undoes it. It inflates the variance of both days. ${priced ? deletion(time, time) : 'If it is a bad value, send that row again.'}`,
  );
}

/** A last close far from the price before it, which a forecast rests on before any later price can confirm it. */
export function findUnconfirmedClose(days: DayTable, row: number, usual: UsualMoves): Finding | undefined {
  const move = days.closingMove[row];
  const deviation = Math.max(usual.day || 0, Math.sqrt(days.medRv[row]));
  if (!(Math.abs(move) > LATEST_CLOSE_DEVIATIONS * deviation)) return undefined;
  return finding(
    'price_spike',
    days.date[row],
    (date) =>
      advise`The last price of ${date} is ${formatMove(move)} from the one before, which may be a spike. ${deletion(days.lastPriceTime[row], days.lastPriceTime[row])}`,
  );
}

/** What the other checks cannot name: several bad prices in a row, another instrument's, or a change of units. */
export function findExtremeDay(
  days: DayTable,
  row: number,
  variance: number,
  usual: UsualMoves,
): Finding | undefined {
  const multiple = Math.sqrt(variance) / usual.day;
  if (!(multiple > EXTREME_DEVIATIONS)) return undefined;
  return finding(
    'extreme_day',
    days.date[row],
    (date) =>
      `${date} is ${Math.round(multiple)} times as volatile as the days before it. Unless the market was, look for bad ` +
      'prices or a change of units on that day, and send it again or delete it.',
  );
}
