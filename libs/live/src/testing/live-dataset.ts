import { DEFAULT_GRAPH, QuadStore, termText, type TextQuad } from '#rdf';
import { executeQuery, parseQuery, type SelectResult } from '#sparql';
import { Parser } from 'n3';
import { expect } from 'vitest';
import { flatten, prefixes, short } from '../../../sparql/src/testing/stores.js';
import { LiveQueries, type LiveLimits } from '../index.js';

export const line = (row) => short(row.map((term) => term ?? '-').join(' '));

export const quads = (text: string, graph = ''): TextQuad[] =>
  new Parser({ blankNodePrefix: '' })
    .parse(`@prefix : <urn:x:> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . ${text}`)
    .map(({ subject, predicate, object }) => [...[subject, predicate, object].map(termText), graph]);

/** A store with live queries, and no rules: a test writes the deductions itself, as a replica does. */
export class LiveDataset {
  readonly store = new QuadStore();
  readonly live: LiveQueries;
  revision = 0;

  constructor(limits: LiveLimits = {}) {
    this.live = new LiveQueries(this.store, 0, limits);
  }

  commit({ add = [], remove = [], union }: { add?: TextQuad[]; remove?: TextQuad[]; union?: boolean }) {
    const { store } = this;
    const ids = (quad) =>
      quad.map((term) => (term === '' ? DEFAULT_GRAPH : store.dictionary.intern(term))) as [0, 0, 0, 0];
    for (const quad of remove) store.delete(...ids(quad));
    for (const quad of add) store.add(...ids(quad));
    this.live.commit(++this.revision, () => {
      if (union !== undefined) store.setUnion(union);
      store.commit();
      return union !== undefined;
    });
  }

  subscribe(text: string, options = {}) {
    return this.live.subscribe(parseQuery(text, { prefixes }), options);
  }

  async afresh(text: string, options = {}) {
    const view = this.store.snapshot();
    const { rows } = executeQuery(parseQuery(text, { prefixes }), view, options) as SelectResult;
    return (await flatten(rows).finally(() => view.release())).map(line);
  }

  /** Follows a query as a client does. `rows()` waits for all that the commits so far will send. */
  follow(text: string, options = {}) {
    const subscription = this.subscribe(text, options);
    const events = [];
    const push = subscription.push.bind(subscription);
    subscription.push = (event) => (events.push(event), push(event));
    const rows = async () => {
      // A newcomer is served after every commit that came before it.
      const newcomer = this.subscribe(text, options);
      await newcomer.ready;
      newcomer.end();
      const lines = [...events[0].rows].map(line);
      for (const { added, removed } of events.slice(1)) {
        const [gained, lost] = [[...added].map(line), [...removed].map(line)];
        expect(gained.length + lost.length, text).toBeGreaterThan(0);
        for (const row of lost) {
          expect(lines.includes(row) && !gained.includes(row), `${text} removes ${row}`).toBe(true);
          lines.splice(lines.indexOf(row), 1);
        }
        for (const row of gained) lines.push(row);
      }
      return lines.sort();
    };
    return { subscription, events, rows };
  }
}
