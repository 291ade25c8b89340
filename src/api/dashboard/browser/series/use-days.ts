import { useMemo } from 'preact/hooks';
import { seriesPath } from '../client/paths.js';
import type { Day, Reply } from '../client/replies.js';
import { useResource, type Resource } from '../client/use-resource.js';
import type { ForecastView } from './question.js';

const DAY_MS = 86_400_000;

export function daysBefore(date: string, calendarDays: number): string {
  return new Date(Date.parse(date) - calendarDays * DAY_MS).toISOString().slice(0, 10);
}

/** The final days in a range: those that models see. */
export function useFinalDays(
  { series, version }: ForecastView,
  range: { from?: string; to?: string },
): Resource<Day[]> {
  const { data, ...rest } = useResource<Reply<'listRealized'>>(
    seriesPath(series.symbol, '/realized', range),
    {
      version,
      list: 'days',
    },
  );
  // Today's prices change the reply's dataVersion and none of these days, which must not undo a zoom.
  const content = useMemo(() => JSON.stringify(data?.days), [data]);
  return { ...rest, data: useMemo(() => data?.days.filter(({ status }) => status === 'final'), [content]) };
}
