// Draws layers and marks on the chart's canvas, in device pixels.
import type uPlot from 'uplot';
import type { Layer, Mark, Values } from './plot.js';

export const cssValue = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

export const fontOf = (pixels: number, weight = 400): string => `${weight} ${pixels}px ${cssValue('font')}`;

export const MARK_ROW_PIXELS = 20;

type Point = [x: number, y: number];

function pointsOf(chart: uPlot, values: Values): (Point | undefined)[] {
  return values.map((value, index) =>
    value === null
      ? undefined
      : [chart.valToPos(chart.data[0][index], 'x', true), chart.valToPos(value, 'y', true)],
  );
}

/** The stretches without a missing value, as [start, end). */
function runsOf(points: readonly (Point | undefined)[]): [number, number][] {
  const runs: [number, number][] = [];
  points.forEach((point, index) => {
    if (!point) return;
    if (points[index - 1]) runs[runs.length - 1][1]++;
    else runs.push([index, index + 1]);
  });
  return runs;
}

function trace(context: CanvasRenderingContext2D, points: readonly (Point | undefined)[]): void {
  context.beginPath();
  for (const point of points) if (point) context.lineTo(...point);
}

function paintSymbol(
  context: CanvasRenderingContext2D,
  [x, y]: Point,
  kind: Layer['kind'],
  size: number,
): void {
  if (kind === 'dots') {
    context.beginPath();
    context.arc(x, y, size, 0, 2 * Math.PI);
  } else {
    const reach = 1.7 * size;
    // prettier-ignore
    trace(context, [[x - reach, y], [x, y - reach], [x + reach, y], [x, y + reach]]);
    context.closePath();
  }
  context.fill();
  context.stroke();
}

export function paintLayer(chart: uPlot, { kind, colour, values, base, opacity = 1 }: Layer): void {
  const context = chart.ctx;
  const points = pointsOf(chart, values);
  const [xs] = chart.data;
  const zero = chart.valToPos(0, 'y', true);
  const step = chart.valToPos(xs[1] ?? xs[0] + 1, 'x', true) - chart.valToPos(xs[0], 'x', true);
  const crowded = step < 1.5 * devicePixelRatio;
  context.fillStyle = context.strokeStyle = cssValue(colour);
  context.globalAlpha = opacity;
  context.lineJoin = 'round';
  context.lineWidth = (crowded ? 1.2 : 1.8) * devicePixelRatio;
  context.setLineDash(kind === 'dashes' ? [5 * devicePixelRatio, 4 * devicePixelRatio] : []);

  if (kind === 'line' || kind === 'dashes') {
    for (const run of runsOf(points)) {
      trace(context, points.slice(...run));
      context.stroke();
    }
  } else if (kind === 'area') {
    const floor = pointsOf(chart, base ?? values.map(() => 0));
    for (const run of runsOf(points)) {
      trace(context, [...points.slice(...run), ...floor.slice(...run).reverse()]);
      context.fill();
    }
  } else if (kind === 'bars') {
    // Gaps of less than a pixel would show as stripes.
    const width = step < 3 ? Math.ceil(step) : Math.round(0.72 * step);
    for (const point of points)
      if (point) context.fillRect(Math.round(point[0] - width / 2), zero, width, point[1] - zero);
  } else {
    context.strokeStyle = cssValue('surface');
    context.lineWidth = 0.7 * devicePixelRatio;
    const size = (kind === 'dots' && crowded ? 2.2 : 3.2) * devicePixelRatio;
    for (const point of points) if (point) paintSymbol(context, point, kind, size);
  }
}

/** Labels stand on rows of their own, so that close marks stay readable. */
export function paintMark(chart: uPlot, { x, label, colour, side, tint }: Mark, row: number): void {
  const { ctx: context, bbox } = chart;
  const [at, gap] = [chart.valToPos(x, 'x', true), 6 * devicePixelRatio];
  const top = bbox.top + row * MARK_ROW_PIXELS * devicePixelRatio;
  context.fillStyle = context.strokeStyle = cssValue(colour);
  context.globalAlpha = 0.07;
  if (tint) context.fillRect(at, bbox.top, bbox.left + (tint === 'left' ? 0 : bbox.width) - at, bbox.height);
  context.globalAlpha = 1;
  context.lineWidth = devicePixelRatio;
  context.setLineDash([4 * devicePixelRatio, 3 * devicePixelRatio]);
  // prettier-ignore
  trace(context, [[at, top], [at, bbox.top + bbox.height]]);
  context.stroke();
  context.font = fontOf(12 * devicePixelRatio, 600);
  const { width } = context.measureText(label);
  const fitsLeft = at - gap - width > bbox.left;
  const fitsRight = at + gap + width < bbox.left + bbox.width;
  const left = (side === 'left' ? fitsLeft : !fitsRight) ? at - gap - width : at + gap;
  context.textAlign = 'left';
  context.textBaseline = 'top';
  context.setLineDash([]);
  context.strokeStyle = cssValue('surface');
  context.lineWidth = 4 * devicePixelRatio;
  context.strokeText(label, left, top + devicePixelRatio);
  context.fillText(label, left, top + devicePixelRatio);
}
