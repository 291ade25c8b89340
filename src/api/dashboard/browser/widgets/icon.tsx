import type { VNode } from 'preact';

const CIRCLE = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18z';

/** Each level has a shape of its own, so that none depends on its colour. */
const PATHS = {
  pass: `${CIRCLE}m-4 9.3 2.8 2.7L16 9.5`,
  caution: 'M12 3.5 2.5 20h19zM12 10v4.5m0 2.7v.1',
  fail: 'M8.3 3h7.4L21 8.3v7.4L15.7 21H8.3L3 15.7V8.3zM9 9l6 6m0-6-6 6',
  note: `${CIRCLE}m0 8v5.5m0-8.8v.1`,
  clock: `${CIRCLE}m0 4.5V12l3 2`,
  upload: 'M12 16V4M7 9l5-5 5 5M4 15v5h16v-5',
  moon: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z',
  sun: 'M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zm0-6v2m0 16v2M2 12h2m16 0h2M5 5l1.4 1.4m11.2 11.2L19 19M5 19l1.4-1.4M17.6 6.4 19 5',
};

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
