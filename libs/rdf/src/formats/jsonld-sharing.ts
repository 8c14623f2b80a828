/**
 * jsonld.js copies every term definition of the active context, deeply, several times for each node whose type has a
 * scoped context. With a context like Linked Art's, that is nearly all of its time. It never changes a definition or
 * a context once they are made, so copies can share them.
 */
export interface CopyableContext {
  mappings: Map<string, unknown>;
  previousContext?: CopyableContext;
  clone: (this: CopyableContext) => CopyableContext;
  revertToPreviousContext: (this: CopyableContext) => CopyableContext;
}

const sharing = new WeakSet<CopyableContext>();

/** Every context takes its methods from the library's initial one, which it keeps for good. */
export function shareDefinitions(initial: CopyableContext): void {
  if (sharing.has(initial)) return;
  sharing.add(initial);
  const { clone } = initial;
  initial.clone = function (): CopyableContext {
    const copy = clone.call({ ...this, mappings: new Map(), previousContext: undefined });
    copy.mappings = new Map(this.mappings);
    if (this.previousContext) copy.previousContext = this.previousContext;
    return copy;
  };
  initial.revertToPreviousContext = function (): CopyableContext {
    return this.previousContext ?? this;
  };
}
