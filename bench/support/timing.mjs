/** On a busy machine, BENCH_CLOCK=cpu gives steadier figures. It counts the compiler's threads too. */
export const CLOCK = process.env.BENCH_CLOCK === 'cpu' ? 'cpu' : 'wall';

/** peers.py repeats its jobs by the same rule. */
export const REPEATS = { least: 5, most: 200, forMs: 1000 };

export function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export async function elapsed(work, now = () => performance.now()) {
  const started = now();
  await work();
  return now() - started;
}

/** The time of the first run, and the best of those after it. `timeRun` is given its number, and returns its time. */
export async function firstAndWarm(timeRun, { least, most = least, forMs = 0 } = REPEATS) {
  const firstMs = await timeRun(0);
  let [warmMs, spent] = [Infinity, 0];
  for (let run = 1; run <= least || (run <= most && spent < forMs); run++) {
    const ms = await timeRun(run);
    warmMs = Math.min(warmMs, ms);
    spent += ms;
  }
  return { firstMs, warmMs };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
