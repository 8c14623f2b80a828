import type { Cell } from '../../state/cell.js';
import { storedCell } from '../../state/stored.js';

export interface QueryTab {
  readonly id: number;
  readonly text: string;
  readonly infer: boolean;
}

export interface QueryTabs {
  readonly all: readonly QueryTab[];
  readonly current: number;
}

const FIRST_QUERY = `SELECT ?subject ?predicate ?object
WHERE {
  ?subject ?predicate ?object .
}
LIMIT 100
`;

export function tabsOf(dataset: string): Cell<QueryTabs> {
  return storedCell(`queries ${dataset}`, withNewTab({ all: [], current: 0 }));
}

export function withNewTab({ all }: QueryTabs, text = FIRST_QUERY, infer = true): QueryTabs {
  const id = Math.max(0, ...all.map((tab) => tab.id)) + 1;
  return { all: [...all, { id, text, infer }], current: id };
}

/** Goes to the tab that has this query, or opens one. */
export function withQuery(tabs: QueryTabs, text: string, infer: boolean): QueryTabs {
  const open = tabs.all.find((tab) => tab.text === text && tab.infer === infer);
  return open ? { ...tabs, current: open.id } : withNewTab(tabs, text, infer);
}

export function withEdit({ all, current }: QueryTabs, edit: Partial<QueryTab>): QueryTabs {
  return { all: all.map((tab) => (tab.id === current ? { ...tab, ...edit } : tab)), current };
}

export function withoutCurrent({ all, current }: QueryTabs): QueryTabs {
  const index = all.findIndex(({ id }) => id === current);
  const rest = all.toSpliced(index, 1);
  return { all: rest, current: rest[Math.max(0, index - 1)].id };
}

/** A comment on the first line names the tab. */
export function titleOf({ id, text }: QueryTab): string {
  return /^(?:\s*PREFIX.*\n)*\s*#\s*(\S.{0,39})/iu.exec(text)?.[1] ?? `Query ${id}`;
}
