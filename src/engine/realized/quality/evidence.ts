import type { Session } from '../../market/calendar.js';
import type { MinuteTable } from '../../market/minute-table.js';
import { logReturn } from '../continuity.js';
import type { Day } from '../day.js';
import { stepAt, type Grid, type SessionRows } from '../grid.js';

/** Notes the day's zero returns and their longest run. */
export function noteFrozenPrices(
  day: Day,
  returns: Float64Array,
  sessions: readonly Session[],
  stepMinutes: number,
): void {
  let [unchanged, run, longest, longestEnd] = [0, 0, 0, 0];
  for (let index = 0; index < returns.length; index++) {
    run = returns[index] === 0 ? run + 1 : 0;
    if (run > 0) unchanged++;
    if (run <= longest) continue;
    longest = run;
    longestEnd = index;
  }
  day.unchangedSteps = unchanged;
  day.frozenSteps = longest;
  if (longest === 0) return;
  day.frozenFrom = stepAt(sessions, stepMinutes, longestEnd - longest + 1).start;
  day.frozenTo = stepAt(sessions, stepMinutes, longestEnd).end;
}

/** A day's prices with each run of equal ones as a single level, so that idle minutes do not pass for calm. */
interface Levels {
  length: number;
  price: Float64Array;
  from: Float64Array;
  to: Float64Array;
  repeats: Uint32Array;
}

/** Two prices for each minute of a 25-hour day, and the previous close. Shared, since allocation would dominate. */
const MOST_LEVELS = 2 * (25 * 60 + 60) + 1;
const levels: Levels = {
  length: 0,
  price: new Float64Array(MOST_LEVELS),
  from: new Float64Array(MOST_LEVELS),
  to: new Float64Array(MOST_LEVELS),
  repeats: new Uint32Array(MOST_LEVELS),
};

function addPrice(time: number, price: number): void {
  let last = levels.length - 1;
  if (last < 0 || levels.price[last] !== price) {
    last = levels.length++;
    levels.price[last] = price;
    levels.from[last] = time;
    levels.repeats[last] = 0;
  } else levels.repeats[last]++;
  levels.to[last] = time;
}

function collectLevels(minutes: MinuteTable, sessions: readonly SessionRows[], previousClose: number): void {
  const { firstTime, firstPrice, lastTime, lastPrice } = minutes;
  levels.length = 0;
  if (previousClose > 0) addPrice(NaN, previousClose);
  for (const { open, start, end } of sessions) {
    for (let row = start; row < end; row++) {
      if (firstTime[row] < lastTime[row] && firstTime[row] >= open) addPrice(firstTime[row], firstPrice[row]);
      addPrice(lastTime[row], lastPrice[row]);
    }
  }
}

/** A spike comes back to within this share of its height. */
export const SPIKE_RESIDUE = 0.2;
/** It is this many times the mean move, both of the whole day and of the moves around it. */
const SPIKE_MOVES = 10;
const NEIGHBOURS = 6;
const FEWEST_LEVELS = 6;

/** The mean absolute log move into levels `first` to `last`, without the two moves at `spike`. */
function meanMove(first: number, last: number, spike: number): number {
  let [sum, moves] = [0, 0];
  for (let level = Math.max(1, first); level <= Math.min(levels.length - 1, last); level++) {
    if (level === spike || level === spike + 1) continue;
    sum += Math.abs(logReturn(levels.price[level - 1], levels.price[level]));
    moves++;
  }
  return sum / moves;
}

/** The level that stands furthest from both its neighbours while they agree, and how far as a ratio above 1. */
function findTallestLevel(): { level: number; ratio: number } {
  const { price, repeats, length } = levels;
  const tallest = { level: 0, ratio: 1 };
  for (let level = 1; level < length - 1; level++) {
    const low = Math.min(price[level - 1], price[level + 1]);
    const high = Math.max(price[level - 1], price[level + 1]);
    const ratio = Math.max(price[level] / high, low / price[level]);
    // A bad close is often repeated as the next bar's open, so a level may last for two prices.
    if (ratio <= tallest.ratio || repeats[level] > 1) continue;
    if (logReturn(low, high) > SPIKE_RESIDUE * Math.log(ratio)) continue;
    tallest.level = level;
    tallest.ratio = ratio;
  }
  return tallest;
}

/**
 * Notes the day's largest one-price spike, if it dwarfs the moves around it, and its closing move, which only the
 * next day can show to be one. News moves prices as far, but it leaves them restless and seldom where they were.
 */
export function noteSpike(
  day: Day,
  minutes: MinuteTable,
  sessions: readonly SessionRows[],
  grid: Grid,
  roundTheClock: boolean,
): void {
  const { start, open } = sessions[0];
  const firstPrice = (minutes.firstTime[start] >= open ? minutes.firstPrice : minutes.lastPrice)[start];
  collectLevels(minutes, sessions, firstPrice * Math.exp(-day.openingGap));
  const { price, length } = levels;
  if (length < FEWEST_LEVELS) return;
  day.closingMove = levels.repeats[length - 1] > 1 ? 0 : logReturn(price[length - 2], price[length - 1]);

  const { level } = findTallestLevel();
  if (level === 0) return;
  const size = logReturn(price[level - 1], price[level]);
  if (Math.abs(size) < SPIKE_MOVES * meanMove(level - NEIGHBOURS, level + 1 + NEIGHBOURS, level)) return;
  const dayMove = meanMove(1, length, level);
  // A day of n moves spreads over about √n of them. A spike under half of that would hardly change its variance.
  if (Math.abs(size) < dayMove * Math.max(SPIKE_MOVES, Math.sqrt(length) / 2)) return;
  day.spikeSize = size;
  day.spikeFrom = levels.from[level];
  day.spikeTo = levels.to[level];
  const opensDay = day.spikeFrom === day.firstPriceTime && !roundTheClock;
  day.spikeOnGrid = Number(opensDay || grid.prices.includes(price[level]));
}
