// uPlot gives the scales, axes, cursor and zoom.
import uPlot from 'uplot';
import { dateTicks, type Tick } from './date-ticks.js';
import { cssValue, fontOf, MARK_ROW_PIXELS, paintLayer, paintMark } from './paint.js';
import type { Axis, Plot } from './plot.js';
import { addTouchZoom } from './touch-zoom.js';

/** A whole number: for a dense screen uPlot scales only the digits before "px", and would make 11.5 into 11.10. */
const AXIS_PIXELS = 12;
/** About what the x axis and the padding take of a chart's height. */
const FRAME_PIXELS = 52;
const DATE_TICK_PIXELS = 64;
/** Room above the highest value and below the lowest, as a share of the range. */
const HEADROOM = 0.06;

/** A page's charts of days show the same days, so they share their cursor and their zoom. */
const DAILY_CHARTS = 'daily';

function zoomTo(min: number, max: number): void {
  for (const chart of uPlot.sync(DAILY_CHARTS).plots) chart.setScale('x', { min, max });
}

export function zoomOut(): void {
  for (const chart of uPlot.sync(DAILY_CHARTS).plots)
    chart.setScale('x', { min: 0, max: chart.data[0].length - 1 });
}

export interface ChartEvents {
  onCursor: (index: number | undefined) => void;
  onZoom: (zoomed: boolean) => void;
}

function axisStyle(): uPlot.Axis {
  return {
    stroke: cssValue('muted'),
    font: fontOf(AXIS_PIXELS),
    labelFont: fontOf(AXIS_PIXELS),
    grid: { stroke: cssValue('grid'), width: 1 },
    ticks: { show: false },
    gap: 6,
  };
}

function numberTicks({ format }: Axis): uPlot.Axis {
  return { values: (_chart, splits) => splits.map((value) => format?.(value) ?? '') };
}

function xAxis({ x }: Plot): uPlot.Axis {
  const style = { ...axisStyle(), size: 26 };
  if (!('dates' in x)) return { ...style, ...numberTicks(x), label: x.title, labelSize: 18, space: 56 };
  let ticks: Tick[] = [];
  return {
    ...style,
    splits: (chart, _axis, from, to) => {
      ticks = dateTicks(x.dates, from, to, Math.max(2, Math.floor(chart.width / DATE_TICK_PIXELS) - 1));
      return ticks.map(({ index }) => index);
    },
    values: () => ticks.map(({ label }) => label),
  };
}

function yAxis({ y }: Plot): uPlot.Axis {
  const longest = (labels: string[] | null): number =>
    Math.max(0, ...(labels ?? []).map(({ length }) => length));
  return {
    ...axisStyle(),
    ...numberTicks(y),
    space: 38,
    size: (_chart, labels) => 12 + 7.5 * longest(labels),
  };
}

function paint(chart: uPlot, { layers, marks = [] }: Plot): void {
  const { ctx: context, bbox } = chart;
  const spill = 6 * devicePixelRatio;
  context.save();
  context.beginPath();
  context.rect(bbox.left - spill, bbox.top - spill, bbox.width + 2 * spill, bbox.height + 2 * spill);
  context.clip();
  for (const layer of layers) paintLayer(chart, layer);
  marks.forEach((mark, row) => paintMark(chart, mark, row));
  context.restore();
}

export function createChart(holder: HTMLElement, plot: Plot, { onCursor, onZoom }: ChartEvents): uPlot {
  const { x, y, layers } = plot;
  const isDaily = 'dates' in x;
  const xs = isDaily ? [...x.dates.keys()] : [...x.values];
  const columns = layers.flatMap(({ values, base }) => (base ? [[...values], [...base]] : [[...values]]));
  // The marks' labels get rows of their own above the highest value, so that they cover none.
  const belowLabels =
    1 - ((plot.marks?.length ?? 0) * MARK_ROW_PIXELS) / (holder.clientHeight - FRAME_PIXELS);
  const yRange: uPlot.Range.Function = (_chart, least, most) => {
    const [low, high] = [Math.min(0, least), Math.max(0, most)];
    const room = HEADROOM * (high - low || 1);
    return y.range ?? [low < 0 ? low - room : 0, (high + room) / belowLabels];
  };
  // Half a day more at each end, so that the first and the last bar are whole.
  const xRange: uPlot.Range.Function = (_chart, from, to) =>
    isDaily ? [from <= 0 ? -0.5 : from, to >= xs.length - 1 ? xs.length - 0.5 : to] : (x.range ?? [from, to]);

  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: holder.clientHeight,
    padding: [8, 16, 0, 0],
    legend: { show: false },
    cursor: {
      y: false,
      points: { show: false },
      drag: { x: isDaily, y: false, dist: 8 },
      ...(isDaily && { sync: { key: DAILY_CHARTS } }),
    },
    scales: { x: { time: false, range: xRange }, y: { range: yRange } },
    axes: [xAxis(plot), yAxis(plot)],
    series: [{}, ...columns.map(() => ({ paths: () => null, points: { show: false } }))],
    hooks: {
      draw: [(chart) => paint(chart, plot)],
      setCursor: [({ cursor }) => onCursor(cursor.idx ?? undefined)],
      setScale: [
        ({ scales }) => onZoom(isDaily && (scales.x.max ?? 0) - (scales.x.min ?? 0) < xs.length - 1),
      ],
    },
  };
  const chart = new uPlot(options, [xs, ...columns], holder);
  if (isDaily) addTouchZoom(chart, zoomTo);
  return chart;
}
