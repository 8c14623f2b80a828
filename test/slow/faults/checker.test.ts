import { describe, expect, it } from 'vitest';
import { expand } from '../../support/dataset.js';
import { checkHistory, checkState } from './checker.js';
import { BASE_URL, patch } from './writes.js';

/** A patch, two versions of a record and a malformed patch, with all that they should leave. */
function soundRun() {
  const writes = [
    { ...patch('a', { adds: [expand(':n0 :parent :n1 .')] }), acknowledged: { revision: 1 } },
    { id: 'b', recordId: 'item', isMalformed: false, acknowledged: { revision: 2 } },
    { id: 'c', recordId: 'item', isMalformed: false, acknowledged: { revision: 3 } },
    { ...patch('d', { isMalformed: true }), acknowledged: {} },
  ];
  const history = {
    writes: new Map(writes.map((write) => [write.id, write])),
    reads: [
      { floor: { id: 'a', revision: 3 }, revision: 3, isFound: true },
      { floor: { id: 'c', revision: 3 }, recordFrom: 'c' },
    ],
    wrongAnswers: [],
    feed: { revisions: [1, 2, 3], skips: [] },
    stored: writes.map(({ id }, index) => ({ id, sequence: index + 1, time: 0 })),
    outcomes: writes.map(({ id, isMalformed }, index) => ({
      id,
      revision: index + 1,
      writeSequence: index + 1,
      isCommit: !isMalformed,
    })),
    writeCuts: [],
    logCuts: [],
    idempotencyMs: 1000,
    idle: ['kept'],
  };
  const item = `${BASE_URL}/item`;
  const dump = [
    '_:x :markOf "a" .',
    ':n0 :parent :n1 .',
    ':n0 :ancestor :n1 <urn:corollary:inferred> .',
    `<${item}> :from "c" <${item}> .`,
  ].map(expand);
  const state = {
    dumps: [[...dump], [...dump]],
    records: { versions: ['b', 'c'], activities: [item, item] },
    idle: ['kept'],
    brokenBackups: [],
    ownFindings: [],
  };
  return { history, state };
}

function findingsAfter(change) {
  const { history, state } = soundRun();
  change(history, state);
  return [...checkHistory(history), ...checkState(history, state)];
}

function repeatLastWrite(history, time: number) {
  history.stored.push({ id: 'd', sequence: 5, time });
  history.outcomes.push({ id: 'd', revision: 5, writeSequence: 5, isCommit: false });
}

const answerAtUsedPlace = (history) =>
  history.outcomes.push({ id: 'e', revision: 5, writeSequence: 4, isCommit: false });

function loseFirstVersion(history, state, hasLosses: boolean) {
  history.logCuts.push({ kept: 1, after: 4, until: 10, hasLosses });
  state.records.versions.shift();
  state.records.activities.shift();
}

describe('the checker', () => {
  it.each([
    ['a sound run', () => undefined],
    ['a repeat after the idempotency window', (history) => repeatLastWrite(history, 1000)],
    ['a place used again after a cut', (history) => history.writeCuts.push(4) && answerAtUsedPlace(history)],
    ['a version that a repair said was lost', (history, state) => loseFirstVersion(history, state, true)],
  ])('passes %s', (_, change) => expect(findingsAfter(change)).toEqual([]));

  it.each([
    ['is lost', (history) => history.outcomes.pop()],
    ['is doubled', (history) => repeatLastWrite(history, 999)],
    ['no revision between', (history) => history.outcomes[3].revision++],
    ['Not one outcome for each write', (history) => history.outcomes[3].writeSequence++],
    ['Not one outcome for each write', answerAtUsedPlace],
    ['wrong kind of outcome', (history) => (history.outcomes[3].isCommit = true)],
    ['told another revision', (history) => history.writes.get('a').acknowledged.revision++],
    ['A stale read', (history) => history.reads[0].revision--],
    ['A stale read', (history) => (history.reads[0].isFound = false)],
    ['A stale read', (history) => (history.reads[1].recordFrom = 'b')],
    ['A wrong answer', (history) => history.wrongAnswers.push('500')],
    ['a gap or a repeat', (history) => history.feed.revisions.splice(1, 1)],
    ['a gap or a repeat', (history) => history.feed.revisions.push(3)],
    ['differs from a fresh computation', (_, state) => state.dumps.forEach((dump) => dump.splice(2, 1))],
    [
      'differs from a fresh computation',
      (_, state) => state.dumps.forEach((dump) => dump.push(expand('_:y :markOf "a" .'))),
    ],
    ['differs from the first', (_, state) => (state.dumps[1][0] = expand('_:y :markOf "a" .'))],
    ['versions of records differ', (history, state) => loseFirstVersion(history, state, false)],
    ['activity stream differs', (_, state) => state.records.activities.pop()],
    ['idle dataset has changed', (_, state) => state.idle.pop()],
    ['does not read', (_, state) => state.brokenBackups.push('backup')],
    ['own check finds', (_, state) => state.ownFindings.push({ code: 'any' })],
  ])('can say "%s" (%#)', (words, change) =>
    expect(findingsAfter(change)).toContainEqual(expect.stringContaining(words)),
  );
});
