import { both, end, line, ROUNDER, times } from './vectors';

function gather(first: usize, second: usize): v128 {
  return v128.load_lane<u64>(second, v128.load_zero<u64>(first), 1);
}

/** From the first of each pair of doubles towards the second. */
function between(pair: v128, otherPair: v128, share: v128): v128 {
  const from = i64x2.shuffle(pair, otherPair, 0, 2);
  return line(from, share, f64x2.sub(i64x2.shuffle(pair, otherPair, 1, 3), from));
}

/** Lists the lanes of a vector that were not served. Gives the list's new end. */
function listMisses(listEnd: usize, at: usize, served: i32): usize {
  store<usize>(listEnd, at / 8);
  listEnd += 4 * (~served & 1);
  store<usize>(listEnd, at / 8 + 1);
  return listEnd + 2 * (~served & 2);
}

export function pick(to: usize, uniforms: usize, table: usize, length: f64): void {
  const size = both(length);
  const rounder = both(ROUNDER);
  for (let at: usize = 0, last = end; at < last; at += 16) {
    const indices = f64x2.add(f64x2.floor(times(size, uniforms + at)), rounder);
    store<f64>(to + at, load<f64>(table + 8 * i32x4.extract_lane(indices, 0)));
    store<f64>(to + at, load<f64>(table + 8 * i32x4.extract_lane(indices, 2)), 8);
  }
}

export function interpolate(to: usize, x: usize, table: usize, steps: f64, margin: f64, misses: usize): i32 {
  const size = both(steps);
  const least = both(margin);
  const bound = both(steps - margin);
  const rounder = both(ROUNDER);
  let listEnd = misses;
  for (let at: usize = 0, last = end; at < last; at += 16) {
    const position = times(size, x + at);
    const inRange = v128.and(f64x2.ge(position, least), f64x2.lt(position, bound));
    const step = f64x2.floor(v128.and(position, inRange));
    const indices = f64x2.add(step, rounder);
    const first = v128.load(table + 8 * i32x4.extract_lane(indices, 0));
    const second = v128.load(table + 8 * i32x4.extract_lane(indices, 2));
    v128.store(to + at, between(first, second, f64x2.sub(position, step)));
    listEnd = listMisses(listEnd, at, i64x2.bitmask(inRange));
  }
  return i32((listEnd - misses) / 4);
}

export function countBelow(
  x: usize,
  y: usize,
  nodes: usize,
  guide: usize,
  lastStep: f64,
  stepsPerUnit: f64,
): void {
  const zero = both(0);
  const most = both(lastStep);
  const scale = both(stepsPerUnit);
  const rounder = both(ROUNDER);
  for (let at: usize = 0, last = end; at < last; at += 16) {
    const ratio = f64x2.div(v128.load(x + at), v128.load(y + at));
    const inRange = f64x2.gt(ratio, zero);
    const position = v128.and(f64x2.pmin(f64x2.mul(scale, ratio), most), inRange);
    const steps = f64x2.add(f64x2.floor(position), rounder);
    const first = i32(load<u8>(guide + i32x4.extract_lane(steps, 0)));
    const second = i32(load<u8>(guide + i32x4.extract_lane(steps, 2)));
    const short = i64x2.bitmask(f64x2.lt(gather(nodes + 8 * first, nodes + 8 * second), ratio));
    const valid = i64x2.bitmask(inRange);
    store<i32>(x + at, (first + (short & 1)) * (valid & 1));
    store<i32>(x + at, (second + (short >> 1)) * (valid >> 1), 8);
  }
}

export function weighRows(
  values: usize,
  counts: usize,
  spread: usize,
  rows: usize,
  rowCount: f64,
  rowsPerUnit: f64,
  tails: usize,
  misses: usize,
): i32 {
  const zero = both(0);
  const bound = both(rowCount);
  const scale = both(rowsPerUnit);
  const rounder = both(ROUNDER);
  let listEnd = misses;
  for (let at: usize = 0, last = end; at < last; at += 16) {
    const first = load<usize>(counts + at);
    const second = load<usize>(counts + at, 8);
    const position = times(scale, spread + at);
    const inRange = f64x2.lt(position, bound);
    const row = f64x2.floor(v128.and(position, inRange));
    const indices = f64x2.add(row, rounder);
    const pair = v128.load(load<usize>(rows + 4 * i32x4.extract_lane(indices, 0)) + 16 * first);
    const otherPair = v128.load(load<usize>(rows + 4 * i32x4.extract_lane(indices, 2)) + 16 * second);
    const weight = between(pair, otherPair, f64x2.sub(position, row));
    v128.store(
      values + at,
      line(gather(tails + 8 * first, tails + 8 * second), weight, v128.load(values + at)),
    );
    const served = i64x2.bitmask(v128.and(inRange, f64x2.gt(weight, zero)));
    if (served !== 3) listEnd = listMisses(listEnd, at, served);
  }
  return i32((listEnd - misses) / 4);
}
