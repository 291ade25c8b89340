// uPlot zooms by mouse alone. This does the same for a finger that is drawn across a chart.
import type uPlot from 'uplot';

const LEAST_PIXELS = 16;

/** `zoom` gets the positions on the x scale between which the finger went. Up and down, it still scrolls the page. */
export function addTouchZoom(chart: uPlot, zoom: (min: number, max: number) => void): void {
  const { over } = chart;
  let start: number | undefined;
  const positionOf = ({ clientX }: PointerEvent): number =>
    Math.min(over.clientWidth, Math.max(0, clientX - over.getBoundingClientRect().left));
  const select = (left: number, width: number): void =>
    chart.setSelect({ left, width, top: 0, height: over.clientHeight }, false);
  const end = (): void => {
    start = undefined;
    select(0, 0);
  };
  over.style.touchAction = 'pan-y pinch-zoom';
  over.addEventListener('pointerdown', (event) => {
    if (event.pointerType === 'touch') start = event.isPrimary ? positionOf(event) : undefined;
  });
  over.addEventListener('pointermove', (event) => {
    if (start !== undefined) select(Math.min(start, positionOf(event)), Math.abs(positionOf(event) - start));
  });
  over.addEventListener('pointercancel', end);
  over.addEventListener('pointerup', (event) => {
    if (start === undefined) return;
    const [left, right] = [start, positionOf(event)].sort((a, b) => a - b);
    end();
    if (right - left >= LEAST_PIXELS) zoom(chart.posToVal(left, 'x'), chart.posToVal(right, 'x'));
  });
}
