import type { ComponentChildren, VNode } from 'preact';
import type { Subject } from '../client/subject.js';
import { titleOf } from '../format.js';
import { subjectLink, useTitle } from './location.js';

/** The first has the empty step. */
export type Tabs = readonly (readonly [step: string, title: string])[];

interface Props {
  subject: Subject;
  tabs: Tabs;
  current: string;
  /** The line under the name. */
  children: ComponentChildren;
}

/** A subject's name and tabs. The model, horizon, confidence and position go along from tab to tab. */
export function SubjectHead({ subject, tabs, current, children }: Props): VNode {
  useTitle(current === '' ? subject.name : `${subject.name} ${current}`);
  return (
    <header class="page-head with-tabs">
      <div>
        <h1>{subject.name}</h1>
        <p class="muted">{children}</p>
      </div>
      <nav class="tabs" aria-label={titleOf(subject.kind)}>
        {tabs.map(([step, title]) => (
          <a
            href={subjectLink(subject, step ? [step] : [])}
            aria-current={step === current ? 'page' : undefined}
          >
            {title}
          </a>
        ))}
      </nav>
    </header>
  );
}
