// What a view shows instead of its data.
import type { ComponentChildren, VNode } from 'preact';
import { problemOf } from '../server/index.js';
import type { Load } from '../state/use-load.js';
import { Violations } from './violations.js';

export function Busy({ children = 'Loading…' }: { children?: ComponentChildren }): VNode {
  return (
    <p class="busy" role="status">
      {children}
    </p>
  );
}

export function Empty({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

export function Failure({ error, retry }: { error: unknown; retry?: () => void }): VNode | null {
  if (error === undefined) return null;
  const { detail, violations } = problemOf(error);
  return (
    <>
      <div class="notice bad" role="alert">
        <p>{detail}</p>
        {retry && (
          <button type="button" class="button" onClick={retry}>
            Try again
          </button>
        )}
      </div>
      {violations && <Violations violations={violations} />}
    </>
  );
}

interface LoadedProps<Value> {
  from: Load<Value>;
  children: (value: Value) => ComponentChildren;
}

/** A failure to refresh leaves what was there, and with it whatever the user has typed into it. */
export function Loaded<Value>({ from: { value, error, reload }, children }: LoadedProps<Value>): VNode {
  return (
    <>
      <Failure error={error} retry={reload} />
      {value === undefined ? error === undefined && <Busy /> : children(value)}
    </>
  );
}
