import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { DatasetState, withDefaults, writeCommit } from '#dataset';
import { QuadStore } from '#rdf';
import { parseRules, Reasoner } from '#rete';
import { expect, it } from 'vitest';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const RULES = `@prefix : <urn:> .
[kind: (?a :parent ?b) -> (?a rdf:type :Child) (?b :child ?a)]
[badge: (?a :parent ?b) makeSkolem(?badge, ?a) -> (?a :badge ?badge)]
[root: (?a :parent ?b) noValue(?b :parent) -> (?b rdf:type :Root)]`;

it('a million add-and-delete pairs of ever new IRIs leave memory flat, in the engine and in a replica', () => {
  const store = new QuadStore();
  const reasoner = new Reasoner(store);
  const replica = new DatasetState(withDefaults({ baseUrl: 'urn:base' }));
  let revision = 0;
  let deductions = 0;
  let reader = replica.store.snapshot();

  function transact(change) {
    reasoner.begin();
    change();
    reasoner.settle();
    const { chunks, receipt } = writeCommit(store, {
      id: 'urn:id',
      revision: ++revision,
      time: '',
      writeId: '',
    });
    reasoner.commit();
    deductions += receipt.inferred.added;
    const replay = replica.replay();
    chunks.forEach((chunk) => replay.push(chunk));
    replay.finish({ sequence: revision, writeSequence: revision });
    // Some query is always reading.
    const successor = replica.store.snapshot();
    reader.release();
    reader = successor;
  }

  /** Ten pairs a transaction, each with a subject, an object and a graph of its own. */
  function churn(from, to) {
    for (let start = from; start < to; start += 10) {
      for (const operation of ['add', 'delete']) {
        transact(() => {
          for (let index = start; index < start + 10; index++) {
            const terms = [`<urn:s${index}>`, '<urn:parent>', `<urn:o${index}>`, `<urn:g${index}>`];
            store[operation](...terms.map((term) => store.dictionary.intern(term)));
          }
        });
      }
    }
    collectGarbage();
    const arrays = [store, store.dictionary, reasoner, replica.store, replica.store.dictionary];
    return {
      arrays: arrays.reduce((sum, { byteSize }) => sum + byteSize, 0),
      heap: process.memoryUsage().heapUsed,
    };
  }

  transact(() => reasoner.setRules('main', parseRules(RULES)));
  const early = churn(0, 50_000);
  const late = churn(50_000, 1_000_000);

  expect(deductions).toBe(4_000_000);
  expect(replica.size).toEqual({ asserted: 0, inferred: 0 });
  // One byte kept for each pair would be 950 KB, and one small object over 15 MB.
  expect(late.arrays - early.arrays).toBeLessThan(300_000);
  expect(late.heap - early.heap).toBeLessThan(3_000_000);
});
