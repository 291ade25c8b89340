import type { ComponentChildren, VNode } from 'preact';
import { percent } from '../format.js';
import { Icon } from './icon.js';

/** From this share on, a limit counts as nearly used up. */
const NEARLY = 0.8;

interface Use {
  /** A share of what is allowed; null if it is unknown. */
  used: number | null;
  breached: boolean | null;
}

const toneOf = ({ used, breached }: Use): 'pass' | 'caution' | 'fail' =>
  breached ? 'fail' : used === null || used >= NEARLY ? 'caution' : 'pass';

export function UseBadge(use: Use): VNode {
  return (
    <span class={`badge ${toneOf(use)}`}>
      <Icon name={toneOf(use)} />
      {use.breached && 'Breached: '}
      {use.used === null
        ? 'Not measured'
        : `${percent(use.used, use.used > 0.99 && use.used < 1.01 ? 2 : 0)} used`}
    </span>
  );
}

export function Meter({
  label,
  children,
  ...use
}: Use & { label: string; children: ComponentChildren }): VNode {
  return (
    <div class="meter" role="group" aria-label={label}>
      <p>
        <strong>{label}</strong> <UseBadge {...use} />
      </p>
      <div class={`meter-track ${toneOf(use)}`}>
        <i style={{ width: `${100 * Math.min(1, use.used ?? 0)}%` }} />
      </div>
      <small>{children}</small>
    </div>
  );
}
