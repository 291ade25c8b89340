import type { ComponentChildren, VNode } from 'preact';

interface CardProps {
  title: string;
  /** How to read it, in a sentence. */
  about?: string;
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, about, tools, children }: CardProps): VNode {
  return (
    <section class="card" aria-label={title}>
      <header>
        <div>
          <h2>{title}</h2>
          {about && <p class="muted">{about}</p>}
        </div>
        {tools}
      </header>
      {children}
    </section>
  );
}

interface TileProps {
  label: string;
  value: ComponentChildren;
  /** Beside the value. */
  aside?: string;
  children?: ComponentChildren;
}

export function Tile({ label, value, aside, children }: TileProps): VNode {
  return (
    <div class="tile" role="group" aria-label={label}>
      <div class="tile-label">{label}</div>
      <div class="tile-value">
        <strong>{value}</strong> {aside && <span>{aside}</span>}
      </div>
      <p class="muted">{children}</p>
    </div>
  );
}

/** Facts whose value is undefined are left out. */
export function Facts({ facts }: { facts: Record<string, string | undefined> }): VNode {
  const known = Object.entries(facts).filter(([, value]) => value !== undefined);
  return (
    <dl class="facts">
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
