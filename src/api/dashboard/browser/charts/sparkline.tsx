import type { VNode } from 'preact';
import { percent } from '../format.js';

const [WIDTH, HEIGHT, MARGIN] = [132, 30, 3];
/** The height stands for at least this share of the highest value, so that a calm series looks calm. */
const LEAST_SPAN = 0.3;

export function Sparkline({ values }: { values: readonly number[] }): VNode | null {
  if (values.length < 2) return null;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const span = Math.max(high - low, LEAST_SPAN * high) || 1;
  const points = values.map((value, index) => [
    MARGIN + (index / (values.length - 1)) * (WIDTH - 2 * MARGIN),
    HEIGHT / 2 - ((value - (low + high) / 2) / span) * (HEIGHT - 2 * MARGIN),
  ]);
  const [lastX, lastY] = points[points.length - 1];
  return (
    <svg class="sparkline" viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img">
      <title>{`Between ${percent(low, 1)} and ${percent(high, 1)} a year`}</title>
      <polyline points={points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ')} />
      <circle cx={lastX} cy={lastY} r={2.3} />
    </svg>
  );
}
