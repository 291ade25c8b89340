import type { VNode } from 'preact';
import { day } from '../format.js';
import { Notice } from './notice.js';

export function StaleNotice({ stale, asOf }: { stale: boolean; asOf: string }): VNode | null {
  if (!stale) return null;
  return (
    <Notice level="caution" title="These figures are stale">
      They rest on the closes of {day(asOf)}, and a market has closed again since.
    </Notice>
  );
}
