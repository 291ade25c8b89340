// One series at one moment of its day: what has happened, and what is still to be expected.
import type { MinuteTable } from '../market/minute-table.js';
import { NO_MOVE } from '../portfolio/models/marginal.js';
import { isHole } from '../realized/continuity.js';
import type { SeriesRules } from '../realized/history.js';
import type { Basis, Forecasts, Spell } from './basis.js';
import { frozenMinutes, suspectPrints, type SuspectPrint } from './doubts.js';
import { tracePath, type DayPath } from './day-path.js';
import { meanResponse, projectDay } from './next-day.js';
import { sumBetween } from './pattern.js';
import { surpriseFactor, surpriseTerms } from './rest-of-day.js';

/** It depends on the prices alone, and not on the clock: the rest of the day runs from the last price. */
export interface Outlook {
  /** The day's last price, adjusted, if it has had one. */
  last?: { price: number; time: number };
  returnSoFar: number;
  /** The part of it that came overnight. */
  night: number;
  varianceSoFar: number;
  expectedVarianceSoFar: number;
  /** The share of the day's expected variance that lies before the last price. */
  elapsed: number;
  atOpen: Spell;
  restOfDay: Spell;
  nextDay: Spell;
  suspects: SuspectPrint[];
  /** For how long the prices that come have all been the same. */
  frozenMinutes: number;
}

const NO_RISK: Spell = { ...NO_MOVE, variance: 0 };

function revise(
  path: DayPath,
  night: number,
  varianceSoFar: number,
  { today, pattern, responses, anchors }: Forecasts,
  stepMinutes: number,
): Pick<Outlook, 'expectedVarianceSoFar' | 'elapsed' | 'restOfDay' | 'nextDay'> {
  const place = path.moves[path.moves.length - 1].to;
  const past = pattern.night + sumBetween(pattern.variance, 0, place);
  const left = sumBetween(pattern.variance, place, pattern.variance.length);
  const elapsed = past / (past + left);
  const factor = surpriseFactor(surpriseTerms(path, night, today.variance, pattern, stepMinutes));
  // An announcement counts as still to come, less the excess variance that the day has shown. It fades only late.
  const due = pattern.pending * Math.sqrt(1 - elapsed);
  const rest = left * factor + Math.max(0, due - Math.max(0, varianceSoFar / today.variance - past));
  const projection = projectDay(path.moves, night, today.variance, pattern, left > 0 ? rest / left : 1);
  // The anchor makes up for what a projected day lacks of a random one, so it fades as the day becomes known.
  const next = (part: 'variance' | 'scale'): number =>
    meanResponse(responses[part], projection) * anchors[part] ** (1 - elapsed);
  return {
    expectedVarianceSoFar: (past + pattern.pending - due) * today.variance,
    elapsed,
    restOfDay: {
      ...today,
      variance: rest * today.variance,
      mean: (1 - elapsed) * today.mean,
      scale: Math.sqrt(rest) * today.scale,
    },
    nextDay: { ...today, variance: next('variance'), scale: next('scale') },
  };
}

/** `minutes` holds the prices that are known of the basis' day, and none from later. */
export function outlookOf(basis: Basis, minutes: MinuteTable, rules: SeriesRules): Outlook {
  const { asOf, date, lastClose = NaN, forecasts } = basis;
  const { today = NO_RISK, tomorrow = NO_RISK } = forecasts ?? {};
  const unopened: Outlook = {
    ...{ returnSoFar: 0, night: 0, varianceSoFar: 0, expectedVarianceSoFar: 0, elapsed: 0 },
    ...{ atOpen: today, restOfDay: today, nextDay: tomorrow, suspects: [], frozenMinutes: 0 },
  };
  // The move across many missing days is a loss like any other, but it is no news of today's variance.
  const joined = !isHole(asOf, date, rules.calendar);
  const path = tracePath(minutes, date, rules, joined ? lastClose : NaN);
  if (!path) return unopened;

  const { samplingMinutes, returns } = rules.options;
  const night = returns === 'close-to-close' ? path.gap : 0;
  let [returnSoFar, varianceSoFar] = [night, night * night];
  for (const move of path.moves) {
    returnSoFar += move.return;
    varianceSoFar += move.return * move.return;
  }
  if (!joined && returns === 'close-to-close' && lastClose > 0)
    returnSoFar = Math.log(path.lastPrice / lastClose);
  return {
    ...unopened,
    last: { price: path.lastPrice, time: path.lastTime },
    returnSoFar,
    night,
    varianceSoFar,
    ...(forecasts && revise(path, night, varianceSoFar, forecasts, samplingMinutes)),
    suspects: forecasts ? suspectPrints(path, forecasts) : [],
    frozenMinutes: frozenMinutes(path, samplingMinutes),
  };
}
