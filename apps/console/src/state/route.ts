// The place in the console is `#/{dataset}/{view}?{parameters}`. No dataset is named `$`, which stands for none.
import { Cell } from './cell.js';

export interface Route {
  readonly dataset: string | undefined;
  readonly view: string;
  readonly parameters: URLSearchParams;
}

export type Parameters = Record<string, string | undefined>;

function currentRoute(): Route {
  const [, dataset = '$', view = '', search = ''] =
    /^#\/([\w$-]+)(?:\/([\w-]*))?(?:\?(.*))?$/s.exec(location.hash) ?? [];
  return { dataset: dataset === '$' ? undefined : dataset, view, parameters: new URLSearchParams(search) };
}

export const route = new Cell(currentRoute());

addEventListener('hashchange', () => (route.value = currentRoute()));

export function linkTo(dataset: string | undefined, view = '', parameters: Parameters = {}): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => !!entry[1]);
  const search = given.length === 0 ? '' : `?${new URLSearchParams(given).toString()}`;
  return dataset === undefined && view === '' ? '#/' : `#/${dataset ?? '$'}/${view}${search}`;
}

/** The view is left at once, so it sends no more requests about what may be gone. */
export function go(link: string): void {
  location.hash = link;
  route.value = currentRoute();
}

/** Leaves no step in the browser's history. */
export function redirect(link: string): void {
  location.replace(link);
}
