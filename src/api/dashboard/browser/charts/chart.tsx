import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type uPlot from 'uplot';
import { Observable, useObservable } from '../observable.js';
import { theme } from '../shell/theme.js';
import { createChart, zoomOut } from './create-chart.js';
import type { Layer, Plot, Readout } from './plot.js';

/** A canvas does not draw its text again when a font arrives. */
const fontsReady = new Observable(false);
document.fonts.addEventListener('loadingdone', () => fontsReady.set(true));

const KEY_STEPS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageUp: -21,
  PageDown: 21,
  Home: -Infinity,
  End: Infinity,
};

function Legend({ layers }: { layers: Layer[] }): VNode {
  return (
    <ul class="legend">
      {layers
        .filter(({ label }) => label !== undefined)
        .map(({ label, kind, colour, opacity = 1 }) => (
          <li key={label}>
            <i class={`swatch ${kind}`} style={{ color: `var(--${colour})`, opacity }} />
            {label}
          </li>
        ))}
    </ul>
  );
}

/** It keeps to the side that the cursor is not on, and so never hides the point being read. */
function ReadoutBox({ title, rows, onLeft }: Readout & { onLeft: boolean }): VNode {
  return (
    <div class={`readout ${onLeft ? 'left' : 'right'}`}>
      <strong>{title}</strong>
      {rows.map(({ label, value, colour }) => (
        <div>
          <span>
            {colour && <i class="swatch dots" style={{ color: `var(--${colour})` }} />}
            {label}
          </span>
          <b>{value}</b>
        </div>
      ))}
    </div>
  );
}

/** It is drawn anew whenever `plot` is another object, so callers memoise it. */
export function Chart({ plot, label, height = 260 }: { plot: Plot; label: string; height?: number }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const chart = useRef<uPlot | undefined>(undefined);
  const [index, setIndex] = useState<number | undefined>(undefined);
  const [zoomed, setZoomed] = useState(false);
  const look = [useObservable(theme), useObservable(fontsReady)];
  const points = ('dates' in plot.x ? plot.x.dates : plot.x.values).length;

  useLayoutEffect(() => {
    const element = holder.current as HTMLDivElement;
    const drawn = (chart.current = createChart(element, plot, { onCursor: setIndex, onZoom: setZoomed }));
    const observer = new ResizeObserver(() => {
      if (element.clientWidth !== drawn.width) drawn.setSize({ width: element.clientWidth, height });
    });
    observer.observe(element);
    return () => {
      observer.disconnect();
      drawn.destroy();
    };
  }, [plot, ...look]);

  const hideCursor = (): void => chart.current?.setCursor({ left: -10, top: -10 });
  const moveCursor = (event: KeyboardEvent): void => {
    const drawn = chart.current;
    if (event.key === 'Escape') hideCursor();
    if (!drawn || !(event.key in KEY_STEPS)) return;
    event.preventDefault();
    const [first = 0, last = points - 1] = drawn.series[0].idxs ?? [];
    const next = Math.min(last, Math.max(first, (index ?? last + 1) + KEY_STEPS[event.key]));
    drawn.setCursor({ left: Math.max(0, drawn.valToPos(drawn.data[0][next], 'x')), top: 0 });
    setIndex(next);
  };
  const onLeft = (chart.current?.cursor.left ?? 0) > (chart.current?.over.clientWidth ?? 0) / 2;

  return (
    <figure class="chart">
      <figcaption>
        <span class="axis-title">{plot.y.title}</span>
        {zoomed && (
          <button class="link" onClick={zoomOut}>
            Zoom out
          </button>
        )}
        <Legend layers={plot.layers} />
      </figcaption>
      <div class="canvas">
        <div
          ref={holder}
          style={{ height: `${height}px` }}
          tabIndex={0}
          role="application"
          aria-roledescription="chart"
          aria-label={`${label}. The arrow keys read its values.`}
          onKeyDown={moveCursor}
          onBlur={hideCursor}
        />
        <div aria-live="polite">
          {index !== undefined && index < points && <ReadoutBox {...plot.readout(index)} onLeft={onLeft} />}
        </div>
      </div>
    </figure>
  );
}
