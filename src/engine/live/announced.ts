// An announcement raises the day's forecast, but not every part of the day alike.
import { Forecaster } from '../forecast/forecaster.js';
import { dayMovedBy, readAnnouncements, type Announcement } from '../market/announcements.js';
import { formatDate, type EpochDay } from '../market/dates.js';
import type { Fit } from '../models/fit.js';
import { sum } from '../numerics/statistics.js';
import { hasNight, type History } from '../realized/history.js';
import type { Pattern } from './pattern.js';
import { ONE_DAY } from './response.js';

/** The share of a night's announcement that is assumed to come in the session after it. */
const SESSION_AFTER = 0.25;

/** The model's forecast if the series had only these announcements. */
function varianceWith(fit: Fit, history: History, lists: [string, Announcement[]][]): number {
  const announcements = Object.fromEntries(
    lists.map(([name, list]) => [name, list.map((each) => ({ ...each, date: formatDate(each.date) }))]),
  );
  const forecaster = new Forecaster(fit, { ...history, options: { ...history.options, announcements } });
  return forecaster
    .moveTo(history.days.length - 1)
    .predict(ONE_DAY)
    .predictions[0].moments().variance;
}

/**
 * Gives the pattern of a day whose forecast is `variance`, with what announcements add to it put in its place: mostly in
 * the night, or for one in the session, whose hour is unknown, in `pending`.
 */
export function withAnnouncements(
  pattern: Pattern,
  fit: Fit,
  history: History,
  date: EpochDay,
  variance: number,
): Pattern {
  const lists = Object.entries(history.options.announcements ?? {}).map(
    ([name, list]): [string, Announcement[]] => [name, readAnnouncements(name, list)],
  );
  const isToday = (announcement: Announcement): boolean =>
    dayMovedBy(announcement, history.calendar) === date;
  const today = lists.flatMap(([, list]) => list.filter(isToday));
  if (today.length === 0) return pattern;

  const shareWithout = (left: readonly Announcement[]): number => {
    const others = lists.map(([name, list]): [string, Announcement[]] => [
      name,
      list.filter((each) => !left.includes(each)),
    ]);
    return left.length > 0 ? Math.min(1, varianceWith(fit, history, others) / variance) : 1;
  };
  const ordinary = shareWithout(today);
  const nightly = hasNight(history) ? today.filter(({ timing }) => timing !== 'in-session') : [];
  const atNight = 1 - Math.max(ordinary, shareWithout(nightly));
  const session = ordinary + (SESSION_AFTER * atNight) / sum(pattern.variance);
  return {
    ...pattern,
    night: ordinary * pattern.night + (1 - SESSION_AFTER) * atNight,
    variance: pattern.variance.map((share) => session * share),
    size: pattern.size.map((size) => Math.sqrt(session) * size),
    pending: 1 - ordinary - atNight,
  };
}
