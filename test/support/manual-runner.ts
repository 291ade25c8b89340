import { eventually } from './processes.js';

/** A runner whose jobs run until the test ends them. */
export function manualRunner() {
  const runs = [];
  const run = (job, control) =>
    new Promise<any>((end) => {
      runs.push({
        job,
        control,
        end,
        succeed: () => end({ state: 'succeeded', result: { resource: job.id } }),
      });
      control.signal.addEventListener('abort', () => end({ state: 'cancelled' }));
    });
  return { runs, run, nth: (index: number) => eventually(() => runs[index], `run ${index}`) };
}
