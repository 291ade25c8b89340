import type { ComponentChildren, VNode } from 'preact';
import type { ApiError } from '../client/http.js';
import type { Warning } from '../client/replies.js';
import { changeKey } from '../client/session.js';
import { titleOf } from '../format.js';
import { Advice } from './advice.js';
import { Icon } from './icon.js';

export type Level = 'pass' | 'caution' | 'fail' | 'note';

interface Props {
  level: Level;
  title: string;
  children?: ComponentChildren;
}

export function Notice({ level, title, children }: Props): VNode {
  return (
    <div class={`notice ${level}`} role={level === 'fail' ? 'alert' : 'status'}>
      <Icon name={level} />
      <div>
        <strong>{title}.</strong> {children}
      </div>
    </div>
  );
}

const LEVEL_NAMES = { pass: 'Passed', caution: 'Caution', fail: 'Failed', note: 'Note' };

/** One line of a list of judgements. */
export function Check({ level, children }: Omit<Props, 'title'>): VNode {
  return (
    <li class="check">
      <span role="img" aria-label={LEVEL_NAMES[level]}>
        <Icon name={level} />
      </span>
      <div>{children}</div>
    </li>
  );
}

export function ReadOnlyNotice({ action }: { action: string }): VNode {
  return (
    <Notice level="note" title="Your key may only read">
      It cannot {action}.{' '}
      <button type="button" class="link" onClick={() => changeKey(null)}>
        Use another key
      </button>
    </Notice>
  );
}

export function Failure({ error, retry }: { error: ApiError; retry?: () => void }): VNode {
  if (error.code === 'read_only_key') return <ReadOnlyNotice action="change anything" />;
  return (
    <Notice level="fail" title={titleOf(error.code)}>
      <Advice message={error}>
        {retry && !error.refused && (
          <button type="button" class="link" onClick={retry}>
            Try again
          </button>
        )}
      </Advice>
    </Notice>
  );
}

export function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.detail, warning])).values()];
}

export function levelOf({ severity }: Pick<Warning, 'severity'>): Level {
  return severity === 'critical' ? 'fail' : severity === 'info' ? 'note' : 'caution';
}

interface WarningsProps {
  warnings: readonly Warning[];
  /** Controls that stand beside a warning's own remedies. */
  more?: (warning: Warning) => ComponentChildren;
}

export function Warnings({ warnings, more }: WarningsProps): VNode {
  return (
    <>
      {distinctWarnings(warnings).map((warning) => (
        <Notice key={warning.detail} level={levelOf(warning)} title={titleOf(warning.code)}>
          <Advice message={warning}>{more?.(warning)}</Advice>
        </Notice>
      ))}
    </>
  );
}
