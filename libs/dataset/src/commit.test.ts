import {
  CorollaryError,
  DEFAULT_GRAPH,
  INFERRED_GRAPH,
  iriTerm,
  quadLine,
  readPatch,
  Scope,
  stringTerm,
  taggedTerm,
  typedTerm,
} from '#rdf';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { changeJson } from './change-json.js';
import { writeCommit } from './commit-writer.js';
import { DatasetState } from './dataset-state.js';
import { withDefaults } from './settings.js';
import { writeSnapshot } from './snapshot-writer.js';

const INFERRED = '<urn:corollary:inferred>';
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(' ', '"', '\\', '\n', '.', INFERRED) }),
);
const node = fc.constantFrom('<urn:a>', iriTerm('urn:é'), '_:b0');
const object = fc.oneof(
  node,
  fc.constant(INFERRED),
  text.map(stringTerm),
  text.map((value) => taggedTerm(value, 'en')),
  text.map((value) => typedTerm(value, 'urn:type')),
);
const quads = fc.array(
  fc.tuple(node, fc.constant('<urn:p>'), object, fc.constantFrom('', '<urn:g>', '_:g', INFERRED)),
);

const newState = () => new DatasetState(withDefaults({ baseUrl: 'urn:base' }));
const place = (sequence) => ({ sequence, writeSequence: sequence });
const contents = ({ store }) =>
  [DEFAULT_GRAPH, INFERRED_GRAPH, Scope.EachNamed].map((graph) =>
    [...store.current.quads(graph)].map(quadLine).sort(),
  );

function rechunk(chunks, size) {
  const bytes = Buffer.concat(chunks);
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
}

function replay(state, chunks, position) {
  const replaying = state.replay();
  chunks.forEach((chunk) => replaying.push(chunk));
  replaying.finish(position);
}

function commit(state, revision, added, deleted, definition) {
  const ids = (quad) => quad.map((term) => state.store.dictionary.intern(term));
  deleted.forEach((quad) => state.store.delete(...ids(quad)));
  added.forEach((quad) => state.store.add(...ids(quad)));
  const { chunks } = writeCommit(state.store, {
    id: 'urn:id',
    revision,
    time: '2026-01-05T10:00:00.000Z',
    writeId: 'a "write"',
    definition,
  });
  state.store.commit();
  state.committed(place(revision), true, definition);
  return chunks;
}

describe('commits and snapshots', () => {
  it('rebuild the state from chunks of any size, and say the same as RDF Patch and as JSON', async () => {
    const property = fc.asyncProperty(
      quads,
      quads,
      text,
      fc.integer({ min: 1, max: 300 }),
      async (first, second, ruleText, size) => {
        const [leader, replica, restored] = [newState(), newState(), newState()];
        replay(replica, rechunk(commit(leader, 1, first, []), size), place(1));
        const chunks = rechunk(
          commit(leader, 2, second, first.slice(1), { rules: { main: { text: ruleText, syntax: 'jena' } } }),
          size,
        );
        replay(replica, chunks, place(2));
        replay(
          restored,
          rechunk([...writeSnapshot(leader.store.current, leader.definition, 2)].flat(), size),
          leader.position,
        );
        for (const copy of [replica, restored]) {
          expect([contents(copy), copy.definition, copy.position]).toEqual([
            contents(leader),
            leader.definition,
            leader.position,
          ]);
        }

        const expected = { asserted: { added: [], removed: [] }, inferred: { added: [], removed: [] } };
        const note = (side) => (s, p, o, g) =>
          g === INFERRED
            ? expected.inferred[side].push(quadLine([s, p, o, '']))
            : expected.asserted[side].push(quadLine([s, p, o, g]));
        await readPatch(chunks, {}, { add: note('added'), delete: note('removed') });
        let json = '';
        for await (const piece of changeJson(() => chunks)) json += piece;
        expect(JSON.parse(json)).toMatchObject({ revision: 2, writeId: 'a "write"', ...expected });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('fail only with their own error when damaged, and always when cut short', () => {
    const edits = fc.array(
      fc.tuple(
        fc.nat(),
        fc.nat(3),
        fc.oneof(fc.uint8Array({ maxLength: 2 }), fc.constantFrom(' ', '\n', '"', '\\').map(Buffer.from)),
      ),
      { minLength: 1, maxLength: 4 },
    );
    const property = fc.property(quads, edits, fc.nat(), (data, damage, cut) => {
      const state = newState();
      commit(state, 1, data, [], { settings: { unionDefaultGraph: ['urn:g'] } });
      const whole = Buffer.concat([...writeSnapshot(state.store.current, state.definition, 1)].flat());
      expect(() => replay(newState(), [whole.subarray(0, cut % whole.length)], place(1))).toThrow(
        CorollaryError,
      );

      const damaged = damage.reduce(
        (bytes, [at, removed, inserted]) =>
          Buffer.concat([
            bytes.subarray(0, at % bytes.length),
            inserted,
            bytes.subarray((at % bytes.length) + removed),
          ]),
        whole,
      );
      try {
        replay(newState(), [damaged], place(1));
      } catch (error) {
        expect(error).toBeInstanceOf(CorollaryError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
