import type { VNode } from 'preact';
import type { Warning } from '../client/replies.js';
import { count, fixed } from '../format.js';
import { distinctWarnings, levelOf, Warnings } from './notice.js';

const [MOST_OPEN, MOST_FOLDED] = [3, 100];
const ORDER = ['fail', 'caution', 'note'];

/** Each member of a portfolio can bring warnings. The gravest stand open, and the rest are folded away. */
export function ManyWarnings({ warnings }: { warnings: readonly Warning[] }): VNode {
  const ranked = distinctWarnings(warnings).sort(
    (a, b) => ORDER.indexOf(levelOf(a)) - ORDER.indexOf(levelOf(b)),
  );
  const rest = ranked.slice(MOST_OPEN);
  return (
    <>
      <Warnings warnings={ranked.slice(0, MOST_OPEN)} />
      {rest.length > 0 && (
        <details class="part">
          <summary>{count(rest.length, 'more warning')}</summary>
          <div class="stack">
            <Warnings warnings={rest.slice(0, MOST_FOLDED)} />
            {rest.length > MOST_FOLDED && (
              <p class="footnote">The API’s reply has {fixed(rest.length - MOST_FOLDED)} more.</p>
            )}
          </div>
        </details>
      )}
    </>
  );
}
