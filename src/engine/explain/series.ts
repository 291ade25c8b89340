// Why a series' one-day VaR is not what it was some days ago.
import { Forecaster } from '../forecast/forecaster.js';
import { formatDate, weekdayOf } from '../market/dates.js';
import type { Fit } from '../models/fit.js';
import { mean, sum } from '../numerics/statistics.js';
import type { History } from '../realized/history.js';
import { count } from '../wording.js';
import type { Cause, Explanation } from './causes.js';
import {
  mirrored,
  shownVariances,
  withTypicalDays,
  withoutAnnouncement,
  withoutHoliday,
} from './counterfactuals.js';

/** A fit, and the history that it forecasts from. */
export interface Fitted {
  fit: Fit;
  history: History;
}

const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

function percent(share: number): string {
  return `${Number((100 * Math.abs(share)).toPrecision(3))}%`;
}

/** The detail of an effect of the calendar, which may bear on the day now forecast, on the earlier one, or on both. */
function calendarDetail(what: string, [then, now]: number[], [earlier, later]: string[]): string {
  if (then === 0) return `${later} has ${what}.`;
  return now === 0
    ? `${earlier} had ${what}, and ${later} has none.`
    : `${earlier} had ${what}, and so has ${later}.`;
}

/**
 * The steps lead from the earlier forecast to the later one. The calendar's effects on the two days that are forecast
 * are taken out first. Under the earlier parameters, the new days then come in as they were expected, next in their
 * true size and pattern, and last in their true direction. Until then, each figure is the mean over those days and their mirror image.
 */
export function explainSeries(before: Fitted, after: Fitted, confidence: number): Explanation {
  const forecast = (fit: Fit, history: History): { var: number; variance: number } => {
    const settings = {
      horizons: [1],
      cumulative: true,
      seed: 0,
      paths: 100,
      withoutVarianceDistribution: true,
    };
    const [prediction] = new Forecaster(fit, history)
      .moveTo(history.days.length - 1)
      .predict(settings).predictions;
    return { var: prediction.risk(confidence).var, variance: prediction.moments().variance };
  };
  const ordinary = (history: History): History => withoutHoliday(withoutAnnouncement(history));
  const ends = [before, after].map(({ fit, history }) => {
    const [served, unannounced, plain] = [history, withoutAnnouncement(history), ordinary(history)].map(
      (each) => forecast(fit, each),
    );
    const day = history.calendar.nextTradingDay(history.days.date[history.days.length - 1]);
    return {
      served,
      plain,
      day,
      announcement: served.var - unannounced.var,
      holiday: unannounced.var - plain.var,
    };
  });
  const [then, now] = ends;
  const { history } = after;
  const [first, last] = [before.history.days.length, history.days.length - 1];
  if (first > last) return { from: then.served.var, to: now.served.var, causes: [] };

  const expected = (row: number): number => (row === first ? then.served : then.plain).variance;
  const oldVar = (each: History): number => forecast(before.fit, ordinary(each)).var;
  const undirected = (each: History): number => (oldVar(each) + oldVar(mirrored(each, first))) / 2;
  const asExpected = undirected(withTypicalDays(history, first - 1, first, expected));
  const butLast = first < last ? undirected(withTypicalDays(history, first - 1, last, expected)) : asExpected;
  const shown = shownVariances(history);
  const sized = undirected(withTypicalDays(history, first - 1, last, (row) => shown[row]));
  const [shaped, directed] = [undirected(history), oldVar(history)];

  const dates = ends.map(({ day }) => formatDate(day));
  const [since, lastDate] = [first - 1, last].map((row) => formatDate(history.days.date[row]));
  const move = sum(history.days.return.slice(first).filter(Number.isFinite));
  const earlierVolatility = Math.sqrt(mean(shown.slice(first, last).filter(Number.isFinite)));
  const calendarCause = (cause: 'holiday' | 'announcement', what: string): Cause => ({
    cause,
    change: now[cause] - then[cause],
    detail: calendarDetail(what, [then[cause], now[cause]], dates),
  });
  const causes: Cause[] = [
    {
      cause: 'time',
      change: asExpected - then.plain.var,
      detail: `Had nothing unexpected happened, the days up to ${since} would still count for less by now, and the forecast is for a ${DAY_NAMES[weekdayOf(now.day)]}${weekdayOf(now.day) === weekdayOf(then.day) ? ' again' : ` instead of a ${DAY_NAMES[weekdayOf(then.day)]}`}.`,
    },
    {
      cause: 'earlier-volatility',
      change: butLast - asExpected,
      detail: `The daily volatility on the ${count(last - first, 'day')} between ${since} and ${lastDate} was ${percent(earlierVolatility || 0)}, against the ${percent(Math.sqrt(then.plain.variance))} expected.`,
    },
    {
      cause: 'volatility',
      change: sized - butLast,
      detail: `The volatility on ${lastDate} was ${percent(Math.sqrt(shown[last]) || 0)}, against the ${percent(Math.sqrt(expected(last)))} expected as of ${since}.`,
    },
    {
      cause: 'pattern',
      change: shaped - sized,
      detail: `The moves of ${lastDate} were of a kind that lasts ${shaped > sized ? 'longer' : 'less long'} than usual, by their timing, their evenness and their net size.`,
    },
    {
      cause: 'direction',
      change: directed - shaped,
      detail: `The price ${move < 0 ? 'fell' : 'rose'} ${percent(Math.expm1(move))} since ${since}. Falls and rises of the same size are followed by different risk${first < last ? ', and the latest count most' : ''}.`,
    },
    {
      cause: 'refit',
      change: now.plain.var - directed,
      detail: `The model was fitted again, on the days up to ${lastDate}.`,
    },
    calendarCause('holiday', 'a holiday before it or a short session'),
    calendarCause('announcement', 'an announcement'),
  ];
  return { from: then.served.var, to: now.served.var, causes };
}
