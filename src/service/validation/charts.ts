// The report's charts, as inline SVG.
import { level } from '../../engine/figures.js';
import type { Outcome } from './contents.js';
import { type Content, type Markup, markup } from './markup.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [720, 230, 52, 36, 10, 24];
const MOST_DATES = 6;

interface Scales {
  /** From a share of the width, 0 to 1. */
  x: (share: number) => string;
  y: (value: number) => string;
}

interface Plot {
  caption: string;
  /** The vertical axis covers these and zero. */
  values: readonly number[];
  label: (value: number) => string;
  ticks: readonly [share: number, label: string][];
  draw: (scales: Scales) => Content;
}

/** Round values, 1, 2 or 5 times a power of ten apart, that enclose the range. */
function roundValues(low: number, high: number): number[] {
  const rough = (high - low || 1) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const length = Math.max(2, Math.ceil(high / step) - first + 1);
  return Array.from({ length }, (_, at) => Number(((first + at) * step).toPrecision(12)));
}

function chart({ caption, values, label, ticks, draw }: Plot): Markup {
  const lines = roundValues(Math.min(0, ...values), Math.max(0, ...values));
  const [low, high] = [lines[0], lines[lines.length - 1]];
  const x: Scales['x'] = (share) => (LEFT + share * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const y: Scales['y'] = (value) =>
    (TOP + ((high - value) / (high - low)) * (HEIGHT - TOP - BOTTOM)).toFixed(1);
  const axes = [
    lines.map(
      (value) =>
        markup`<path class="grid" d="M${x(0)} ${y(value)}H${x(1)}"/><text x="${LEFT - 6}" y="${y(value)}" dy="4" text-anchor="end">${label(value)}</text>`,
    ),
    ticks.map(
      ([share, text]) => markup`<text x="${x(share)}" y="${HEIGHT - 6}" text-anchor="middle">${text}</text>`,
    ),
  ];
  return markup`<figure><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${caption}">${axes}${draw({ x, y })}</svg><figcaption>${caption}</figcaption></figure>\n`;
}

/** Each outcome has an equal share of the width, and stands in its middle. */
const placeOf = (at: number, { length }: readonly unknown[]): number => (at + 0.5) / length;

/** Evenly spaced, back from the last. */
function dateTicks(outcomes: readonly Outcome[]): Plot['ticks'] {
  const step = Math.max(1, Math.ceil(outcomes.length / MOST_DATES));
  return Array.from({ length: Math.ceil(outcomes.length / step) }, (_, tick) => {
    const at = outcomes.length - 1 - tick * step;
    return [placeOf(at, outcomes), outcomes[at].endDate];
  });
}

/** It breaks where a value is missing. */
function line(kind: string, values: readonly (number | null)[], { x, y }: Scales): Markup {
  const steps = values.map((value, at) =>
    value === null
      ? ''
      : `${(values[at - 1] ?? null) === null ? 'M' : 'L'}${x(placeOf(at, values))} ${y(value)}`,
  );
  return markup`<path class="${kind}" d="${steps}"/>`;
}

const shortAmount = (value: number): string =>
  value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 3 });

export function lossChart(outcomes: readonly Outcome[], inMoney: boolean): Markup {
  return chart({
    caption:
      'Losses (bars; gains point down) against VaR (solid line) and expected shortfall (dashed line). Dots mark the exceptions.',
    values: outcomes.flatMap((each) => [each.loss ?? 0, each.var ?? 0, each.es ?? 0]),
    label: inMoney ? shortAmount : level,
    ticks: dateTicks(outcomes),
    draw: (scales) => {
      const { x, y } = scales;
      const bars = outcomes.map(({ loss }, at) => `M${x(placeOf(at, outcomes))} ${y(0)}V${y(loss ?? 0)}`);
      return [
        markup`<path class="losses" d="${bars}"/>`,
        line(
          'second',
          outcomes.map((each) => each.es),
          scales,
        ),
        line(
          'first',
          outcomes.map((each) => each.var),
          scales,
        ),
        outcomes.map(
          ({ exception, loss }, at) =>
            exception && markup`<circle cx="${x(placeOf(at, outcomes))}" cy="${y(loss ?? 0)}" r="3"/>`,
        ),
      ];
    },
  });
}

export function exceptionChart(outcomes: readonly Outcome[], confidence: number): Markup {
  let [exceptions, days] = [0, 0];
  const seen = outcomes.map(({ exception }) => (exceptions += exception ? 1 : 0));
  const expected = outcomes.map(({ exception }) => (days += exception === null ? 0 : 1) * (1 - confidence));
  return chart({
    caption:
      'Exceptions so far (solid line) against the number that a right VaR gives (dashed line). A steep stretch is a cluster.',
    values: [exceptions, days * (1 - confidence), 4],
    label: String,
    ticks: dateTicks(outcomes),
    draw: (scales) => [line('second', expected, scales), line('first', seen, scales)],
  });
}

export function pitChart(histogram: readonly number[]): Markup {
  const bins = histogram.length;
  const even = histogram.reduce((sum, each) => sum + each, 0) / bins;
  return chart({
    caption:
      'Where the returns fell in their forecast distributions (PITs). Right forecasts follow the dashed line. High ends mean that risk was understated, and a hump that it was overstated.',
    values: [...histogram, 4],
    label: String,
    ticks: [0, 0.25, 0.5, 0.75, 1].map((share) => [share, String(share)]),
    draw: ({ x, y }) => {
      const bars = histogram.map(
        (height, at) => `M${x((at + 0.05) / bins)} ${y(0)}V${y(height)}H${x((at + 0.95) / bins)}V${y(0)}Z`,
      );
      return markup`<path class="bins" d="${bars}"/><path class="second" d="M${x(0)} ${y(even)}H${x(1)}"/>`;
    },
  });
}
