import type { ComponentChildren, VNode } from 'preact';
import type { Resource } from '../client/use-resource.js';
import { Failure } from './notice.js';

/** Keeps the room of what is coming, so that the page does not jump. */
export function Loading({ label = 'Loading', height = 120 }: { label?: string; height?: number }): VNode {
  return (
    <div class="loading" role="status" style={{ minHeight: `${height}px` }}>
      <span class="spinner" /> {label}…
    </div>
  );
}

interface Props<Body> {
  resource: Resource<Body>;
  label?: string;
  height?: number;
  children: (data: Body) => ComponentChildren;
}

export function Loaded<Body>({ resource, children, ...placeholder }: Props<Body>): VNode {
  if (resource.error) return <Failure error={resource.error} retry={resource.retry} />;
  if (resource.data === undefined) return <Loading {...placeholder} />;
  return (
    <div class="loaded" aria-busy={resource.outdated}>
      {children(resource.data)}
    </div>
  );
}
