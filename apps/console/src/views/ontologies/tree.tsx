// https://www.w3.org/WAI/ARIA/apg/patterns/treeview/
import type { VNode } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import { iriTerm } from '#rdf/portable';
import { Icon } from '../../parts/icon.js';
import { Failure } from '../../parts/states.js';
import { Name } from '../../parts/term.js';
import { localName } from '../../rdf/names.js';
import type { Hierarchy } from '../../server/index.js';
import { useDataset } from '../../state/dataset.js';
import { useLoad } from '../../state/use-load.js';

export interface Outline {
  readonly roots: readonly string[];
  /** Those that something is declared to lie below. Opening a node tells for certain. */
  readonly parents: ReadonlySet<string>;
}

interface Item {
  /** The IRIs from its root down to it, joined. A class with two parents is two items. */
  readonly path: string;
  readonly iri: string;
  readonly level: number;
  readonly canOpen: boolean;
}

interface TreeProps {
  kind: Hierarchy;
  outline: Outline;
  chosen: string | undefined;
  onChoose: (iri: string) => void;
}

const lastOf = (path: string): string => path.slice(path.lastIndexOf(' ') + 1);
const parentOf = (path: string): string => path.slice(0, path.lastIndexOf(' '));

export function Tree({ kind, outline, chosen, onChoose }: TreeProps): VNode {
  const { name, api, status } = useDataset();
  const id = useId();
  const [open, setOpen] = useState<readonly string[]>([]);
  const [cursor, setCursor] = useState<string>();
  const [known] = useState(() => new Map<string, { revision: number; children: readonly string[] }>());
  const branches = useLoad(
    async (signal) => {
      const { revision } = status;
      const stale = [...new Set(open.map(lastOf))].filter((iri) => known.get(iri)?.revision !== revision);
      const load = async (iri: string): Promise<void> => {
        known.set(iri, { revision, children: (await api.hierarchy(kind, signal, iri)).children });
      };
      return Promise.all(stale.map(load));
    },
    [name, kind],
    `${status.revision} ${open.join()}`,
  );

  const hasBranch = (iri: string): boolean =>
    (known.get(iri)?.children.length ?? Number(outline.parents.has(iri))) > 0;
  const itemsBelow = (above: string, iris: readonly string[], level: number): Item[] =>
    iris
      .map((iri) => ({ path: `${above} ${iri}`, iri, level, canOpen: hasBranch(iri), label: localName(iri) }))
      .sort(
        (left, right) =>
          (level === 1 ? +right.canOpen - +left.canOpen : 0) || left.label.localeCompare(right.label),
      )
      .flatMap((item) =>
        open.includes(item.path)
          ? [item, ...itemsBelow(item.path, known.get(item.iri)?.children ?? [], level + 1)]
          : [item],
      );
  const items = itemsBelow('', outline.roots, 1);
  const index = Math.max(
    0,
    items.findIndex(({ path }) => path === cursor),
  );

  const pathToChosen = useLoad(
    async (signal) => {
      const line = chosen === undefined || lastOf(cursor ?? '') === chosen ? [] : [chosen];
      for (let top = line.at(0); top !== undefined;) {
        top = (await api.hierarchy(kind, signal, top)).parents.find((parent) => !line.includes(parent));
        if (top !== undefined) line.unshift(top);
      }
      return line.map((_, depth) => ` ${line.slice(0, depth + 1).join(' ')}`);
    },
    [name, kind, chosen],
  ).value;
  useEffect(() => {
    if (!pathToChosen?.length) return;
    setOpen([...new Set([...open, ...pathToChosen])]);
    setCursor(pathToChosen.at(-1));
  }, [pathToChosen]);
  useEffect(() => {
    if (cursor !== undefined) document.getElementById(`${id}-${index}`)?.scrollIntoView({ block: 'nearest' });
  }, [cursor, index]);

  const toggle = ({ path }: Item): void =>
    setOpen(open.includes(path) ? open.filter((other) => other !== path) : [...open, path]);
  const choose = (item: Item): void => {
    setCursor(item.path);
    if (!open.includes(item.path)) toggle(item);
    onChoose(item.iri);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const item = items[index];
    const isOpen = item.canOpen && open.includes(item.path);
    const moveTo = (place: number): void =>
      setCursor(items[Math.min(Math.max(place, 0), items.length - 1)].path);
    const actions: Partial<Record<string, () => void>> = {
      ArrowDown: () => moveTo(index + 1),
      ArrowUp: () => moveTo(index - 1),
      Home: () => moveTo(0),
      End: () => moveTo(items.length),
      ArrowRight: () => (isOpen ? moveTo(index + 1) : toggle(item)),
      ArrowLeft: () => (isOpen ? toggle(item) : setCursor(parentOf(item.path) || item.path)),
      Enter: () => choose(item),
      ' ': () => choose(item),
    };
    const action = event.altKey ? undefined : actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  };

  return (
    <>
      <Failure error={branches.error} retry={branches.reload} />
      <div
        class="tree"
        role="tree"
        aria-label={kind}
        tabIndex={0}
        aria-activedescendant={`${id}-${index}`}
        onKeyDown={onKeyDown}
      >
        {items.map((item, place) => (
          <div
            key={item.path}
            id={`${id}-${place}`}
            class={place === index ? 'cursor' : undefined}
            style={{ '--level': String(item.level) }}
            role="treeitem"
            aria-level={item.level}
            aria-expanded={item.canOpen ? open.includes(item.path) : undefined}
            aria-selected={item.iri === chosen}
            onClick={(event) => ((event.target as Element).closest('.twisty') ? toggle(item) : choose(item))}
          >
            <span class="twisty">{item.canOpen && <Icon name="chevron" />}</span>
            <span class="term">
              <Name term={iriTerm(item.iri)} />
            </span>
          </div>
        ))}
      </div>
    </>
  );
}
