// A backtest's settings in words.
import type { Backtest } from '../client/replies.js';
import { count, exactPercent, fixed } from '../format.js';

type Settings = Backtest['settings'];

const DEFAULT_PATHS = 10_000;

export function fittingOf({ scheme, window, refitEvery }: Settings): string {
  const again = `again every ${refitEvery === 1 ? 'day' : count(refitEvery, 'day')}`;
  return {
    rolling: `Fitted on the last ${count(window, 'day')} at most, ${again}.`,
    expanding: `Fitted on all days so far, ${again}.`,
    fixed: `Fitted once, on at most ${count(window, 'day')} before the first.`,
    'in-sample': 'Fitted on the very days tested, which flatters every model.',
  }[scheme];
}

/** Those that differ from the defaults. */
export function particularsOf({ cumulative, drift, seed, paths }: Settings): string {
  return [
    !cumulative && 'Each forecast is of the last day of its horizon alone.',
    drift === 'zero' && 'The mean return is taken as zero.',
    seed !== 0 && `Seed ${seed}.`,
    paths !== DEFAULT_PATHS && `${fixed(paths)} paths.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function targetsOf({ horizons, confidences }: Settings): string {
  return `${horizons.map((days) => `${days}-day`).join(', ')} at ${confidences.map(exactPercent).join(', ')}`;
}
