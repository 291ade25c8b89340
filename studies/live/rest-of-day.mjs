// Estimates the pooled weights of the rest of the day, and scores them on groups that were left out.
import { qlike } from '../../dist/engine/evaluation/statistics/losses.js';
import { learnPattern, PATTERN_DAYS, sumBetween } from '../../dist/engine/live/pattern.js';
import { POOLED_WEIGHTS, surpriseTerms } from '../../dist/engine/live/rest-of-day.js';
import { Tail } from '../../dist/engine/live/tail.js';
import { LeastSquares } from '../../dist/engine/numerics/least-squares.js';
import { dot, mean, sum } from '../../dist/engine/numerics/statistics.js';
import { percent, signed, table, whole } from '../markdown.mjs';

/** Shares of the session. The weights must hold at all of them, and the middle three are reported. */
const PLACES = [0.05, 0.25, 0.5, 0.75, 0.9];
const REPORTED = { 0.25: 'A quarter', 0.5: 'Half', 0.75: 'Three quarters' };
const LEAST_PAST_DAYS = 60;
/** In the estimate, an outcome counts as at most this many times its forecast. */
const WILDEST = 50;
const STEPS = 12;
const NAMES = Object.keys(POOLED_WEIGHTS);

export function observe({ history, days }) {
  const tails = new Map();
  return days.flatMap(({ row, date, path, forecast, marginal }, at) => {
    if (at < LEAST_PAST_DAYS || history.days.coverage[row] < 0.9) return [];
    const pattern = learnPattern(days.slice(Math.max(0, at - PATTERN_DAYS), at), date, history);
    const steps = pattern.size.length;
    if (!tails.has(marginal.tailWeight)) {
      const both = (confidence) => ['long', 'short'].map((side) => new Tail(marginal, confidence, side));
      tails.set(marginal.tailWeight, [...both(0.99), ...both(0.975)]);
    }
    return PLACES.flatMap((place) => {
      const step = Math.min(steps - 1, Math.max(1, Math.round(place * steps)));
      const moves = path.moves.filter((move) => move.step < step);
      const later = path.moves.slice(moves.length).map((move) => move.return);
      const outcome = dot(later, later) / forecast;
      if (moves.length === 0 || outcome === 0) return [];
      const terms = surpriseTerms({ moves }, path.gap, forecast, pattern, history.options.samplingMinutes);
      const left = sumBetween(pattern.variance, moves.at(-1).to, steps);
      const own = tails.get(marginal.tailWeight);
      return {
        place,
        terms,
        left,
        clock: 1 - step / steps,
        outcome,
        forecast,
        marginal,
        move: sum(later),
        tails: own,
      };
    });
  });
}

/** Minimises QLIKE by Fisher scoring. Fine and coarse grids count the same in all, and so does each instrument of a kind. */
export function estimate(instruments) {
  const all = instruments.flatMap(({ coarse, observations }) => {
    const peers = instruments.filter((other) => other.coarse === coarse).length;
    const root = Math.sqrt(1 / peers / observations.length);
    return observations.map((observation) => ({ observation, root }));
  });
  const width = all[0].observation.terms.length;
  const rows = new Float64Array(width * all.length);
  all.forEach(({ observation, root }, at) =>
    rows.set(
      observation.terms.map((term) => root * term),
      width * at,
    ),
  );
  let weights = new Array(width).fill(0);
  for (let step = 0; step < STEPS; step++) {
    const errors = Float64Array.from(
      all,
      ({ observation: { terms, left, outcome }, root }) =>
        root * (Math.min(WILDEST, outcome / left / Math.exp(dot(weights, terms))) - 1),
    );
    const { coefficients } = new LeastSquares({ width, rows }, errors);
    weights = weights.map((weight, at) => weight + (step < 2 ? 0.5 : 1) * coefficients[at]);
  }
  return weights;
}

/** One instrument at one place. The static forecast is the morning's times the best constant in hindsight. */
export function score(observations, weights) {
  const loss = (share) => mean(observations.map((each) => qlike(share(each), each.outcome)));
  const constant = mean(observations.map(({ outcome }) => outcome));
  const live = ({ left, terms }) => left * Math.exp(dot(weights, terms));
  const exceptions = (at, share) =>
    mean(
      observations.map((each) => {
        const spell = { mean: 0, scale: each.marginal.scale * Math.sqrt(share(each)) };
        return Number((at % 2 === 0 ? -each.move : each.move) > each.tails[at].risk(spell).var);
      }),
    );
  const ofStatic = loss(() => constant);
  return [
    ...[({ clock }) => clock, ({ left }) => left, live].map((share) => loss(share) / ofStatic),
    ...[0, 1, 2, 3].map((at) => exceptions(at, live)),
  ];
}

function summary(scored) {
  const means = scored[0].map((_, column) => mean(scored.map((scores) => scores[column])));
  return [
    ...means.slice(0, 3).map((ratio) => ratio.toFixed(3)),
    ...means.slice(3).map((share) => percent(share, 2)),
  ];
}

export function restOfDay(replayed) {
  const instruments = replayed.map((instrument) => ({ ...instrument, observations: observe(instrument) }));
  const groups = [...new Set(instruments.map(({ group }) => group))];
  const without = new Map(
    groups.map((left) => [left, estimate(instruments.filter(({ group }) => group !== left))]),
  );
  const scores = instruments.flatMap(({ group, coarse, observations }) =>
    Object.keys(REPORTED)
      .map(Number)
      .map((place) => ({
        group,
        coarse,
        place,
        figures: score(
          observations.filter((each) => each.place === place),
          without.get(group),
        ),
      })),
  );
  const line = (keep) => summary(scores.filter(keep).map(({ figures }) => figures));
  const headings = ['Clock time', 'Pattern', 'Live', '99% long', '99% short', '97.5% long', '97.5% short'];
  const days = sum(
    instruments.map(({ observations }) => observations.filter(({ place }) => place === 0.5).length),
  );
  const range = (at) =>
    [Math.min, Math.max].map((end) => signed(end(...[...without.values()].map((each) => each[at])), 3));
  return [
    `${instruments.length} instruments, ${instruments.filter(({ coarse }) => !coarse).length} of them on fine grids; ${whole(days)} days.`,
    table(
      ['Term', 'In use', 'Estimate', 'With a group left out'],
      estimate(instruments).map((weight, at) => [
        NAMES[at],
        signed(POOLED_WEIGHTS[NAMES[at]], 3),
        signed(weight, 3),
        range(at).join(' to '),
      ]),
    ),
    table(
      ['Prices', 'Session gone', ...headings],
      [false, true].flatMap((coarse) =>
        Object.entries(REPORTED).map(([place, name]) => [
          coarse ? '30 to 60 minutes' : '5 to 15 minutes',
          name,
          ...line((each) => each.coarse === coarse && each.place === Number(place)),
        ]),
      ),
      2,
    ),
    table(
      ['Group left out', ...headings],
      groups.map((group) => [group, ...line((each) => each.group === group)]),
    ),
  ];
}
