import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';

interface PanelProps {
  title: string;
  /** Beside the title. */
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, tools, children }: PanelProps): VNode {
  const id = useId();
  return (
    <section class="panel" aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}

export function Page({ title, tools, children }: PanelProps): VNode {
  return (
    <>
      <header class="page-head">
        <h1>{title}</h1>
        {tools}
      </header>
      {children}
    </>
  );
}

/** What may be wider than the screen. The keyboard can scroll it too. */
export function Scroller({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <div class="scroller" role="group" aria-label={label} tabIndex={0}>
      {children}
    </div>
  );
}

export function TabLink(props: { href: string; isCurrent: boolean; children: ComponentChildren }): VNode {
  return (
    <a class="tab" href={props.href} aria-current={props.isCurrent && 'page'}>
      {props.children}
    </a>
  );
}
