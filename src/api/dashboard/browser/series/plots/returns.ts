import type { Layer, Plot } from '../../charts/plot.js';
import type { Day, Jump } from '../../client/replies.js';
import { day, exactPercent, plain, signedPercent, UNKNOWN } from '../../format.js';

const MOST_JUMPS_READ = 4;

export function returnsPlot(days: readonly Day[], jumps: readonly Jump[]): Plot | undefined {
  if (days.every((each) => each.return === null)) return undefined;
  const jumpsOn = new Map<string, Jump[]>();
  for (const jump of jumps.toSorted((a, b) => Math.abs(b.size) - Math.abs(a.size)))
    jumpsOn.set(jump.date, [...(jumpsOn.get(jump.date) ?? []), jump]);
  const layers: Layer[] = [
    { label: 'Daily return', kind: 'bars', colour: 'grey', values: days.map((each) => each.return) },
  ];
  if (jumps.length > 0) {
    const values = days.map(({ date }) => jumpsOn.get(date)?.[0].size ?? null);
    layers.push({ label: "The day's largest jump", kind: 'dots', colour: 'orange', values });
  }
  return {
    x: { dates: days.map(({ date }) => date) },
    y: { title: 'Log return, %', format: exactPercent },
    layers,
    readout: (index) => {
      const { date, close, return: change } = days[index];
      return {
        title: day(date),
        rows: [
          { label: 'Return', colour: 'grey', value: change === null ? UNKNOWN : signedPercent(change) },
          ...(jumpsOn.get(date) ?? []).slice(0, MOST_JUMPS_READ).map(({ time, size }) => ({
            label: `Jump at ${time.slice(11, 16)} UTC`,
            colour: 'orange' as const,
            value: signedPercent(size),
          })),
          ...(close === null ? [] : [{ label: 'Close', value: plain(close) }]),
        ],
      };
    },
  };
}
