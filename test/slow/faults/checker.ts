/**
 * Judges a run from its history and its final state, and says what is wrong in sentences. It shares no code
 * with the mesh.
 *
 * A history has what clients sent and were told (`writes`, `reads`, `wrongAnswers`, `feed`), what the streams
 * held (`stored`, `outcomes`), and the files that were cut off:
 * - `writeCuts`: the revision at each cut of the write stream. Later writes may take places that were used before.
 * - `logCuts`: `{ kept, after, until, hasLosses }`. The log had reached `after` and was cut back to `kept`. Its
 *   repair went on to `until`, and may have owned up to losses.
 */
import { expand } from '../../support/dataset.js';
import { BASE_URL } from './writes.js';

const isWithin = (ranges, revision) =>
  ranges.some(({ after, until }) => revision > after && revision <= until);
const outcomesOf = ({ outcomes, logCuts }) => outcomes.filter(({ revision }) => !isWithin(logCuts, revision));

function groupById(items) {
  const groups = new Map();
  for (const item of items) groups.set(item.id, [...(groups.get(item.id) ?? []), item]);
  return groups;
}

function* checkOrder(history) {
  const { stored, logCuts, writeCuts } = history;
  const places = new Map(stored.map((write) => [write.sequence, write]));
  const storedIds = new Set(stored.map(({ id }) => id));
  let last = { revision: 0, writeSequence: 0 };
  for (const outcome of outcomesOf(history)) {
    const { revision, writeSequence, id } = outcome;
    if (revision !== last.revision + 1 && !isWithin(logCuts, revision - 1))
      yield `The log has no revision between ${last.revision} and ${revision}.`;
    let due = last.writeSequence + 1;
    while (places.get(due)?.isPlaceholder) due++;
    const tookUsedPlace =
      writeSequence === last.writeSequence &&
      id !== last.id &&
      !storedIds.has(id) &&
      writeCuts.some((cut) => cut < revision);
    if (!tookUsedPlace && (writeSequence !== due || (places.get(due)?.id ?? id) !== id))
      yield `Not one outcome for each write: revision ${revision} answers ${id} at ${writeSequence}, not ${places.get(due)?.id} at ${due}.`;
    last = outcome;
  }
}

function* checkWrites(history) {
  const [outcomesById, storedById] = [groupById(outcomesOf(history)), groupById(history.stored)];
  for (const { id, acknowledged, isMalformed } of history.writes.values()) {
    const outcomes = outcomesById.get(id) ?? [];
    // A repeat that an outage held up until the window had passed is rightly a new write.
    const times = (storedById.get(id) ?? []).map(({ time }) => time);
    const late = times.filter((time, index) => time - times[index - 1] >= history.idempotencyMs).length;
    if (acknowledged && outcomes.length === 0) yield `The write ${id} was acknowledged, and is lost.`;
    else if (outcomes.length > 1 + late)
      yield `The write ${id} is doubled, at ${outcomes.map(({ revision }) => revision)}.`;
    else if (outcomes.some(({ isCommit }) => isCommit === isMalformed))
      yield `The write ${id} has the wrong kind of outcome.`;
    else if (acknowledged?.revision && !outcomes.some(({ revision }) => revision === acknowledged.revision))
      yield `The write ${id} was told another revision, ${acknowledged.revision}.`;
  }
}

function* checkReads(history) {
  const revisions = new Map(outcomesOf(history).map(({ id, revision }) => [id, revision]));
  for (const read of history.reads) {
    const revision = 'recordFrom' in read ? revisions.get(read.recordFrom) : read.revision;
    if (!(revision >= read.floor.revision) || read.isFound === false)
      yield `A stale read: ${JSON.stringify(read)}.`;
  }
  for (const answer of history.wrongAnswers) yield `A wrong answer: ${answer}`;
}

function* checkFeed(history) {
  const { revisions, skips } = history.feed;
  const due = outcomesOf(history)
    .filter(({ isCommit, revision }) => isCommit && !isWithin(skips, revision))
    .map(({ revision }) => revision);
  const given = revisions.filter((revision) => !isWithin(history.logCuts, revision));
  const index = firstDifference(given, due);
  if (index >= 0)
    yield `The feed had a gap or a repeat: it gave ${given[index]} where ${due[index]} was due.`;
}

export function checkHistory(history): string[] {
  return [checkOrder, checkWrites, checkReads, checkFeed].flatMap((check) => [...check(history)]);
}

/** The quads, and the versions of records, that the commits should leave. */
function freshComputation(history) {
  const [triples, marks, records, versions] = [new Set<string>(), [], new Map(), []];
  for (const { id, revision } of outcomesOf(history).filter(({ isCommit }) => isCommit)) {
    const write = history.writes.get(id);
    if (write?.recordId) {
      if (records.get(write.recordId) !== id) versions.push({ recordId: write.recordId, from: id, revision });
      records.set(write.recordId, id);
    } else if (write) {
      for (const triple of write.deletes) triples.delete(triple);
      for (const triple of write.adds) triples.add(triple);
      marks.push(expand(`_: :markOf "${id}" .`));
    }
  }
  const pairs = [...triples]
    .map((triple) => triple.split(' '))
    .filter(([, predicate]) => predicate === expand(':parent'))
    .map(([child, , parent]) => `${child} ${parent}`);
  const ancestors = new Set(pairs);
  for (const known of ancestors) {
    const [from, via] = known.split(' ');
    for (const pair of pairs) if (pair.startsWith(`${via} `)) ancestors.add(`${from} ${pair.split(' ')[1]}`);
  }
  const quads = [
    ...triples,
    ...marks,
    ...[...records].map(([id, from]) => expand(`<${BASE_URL}/${id}> :from "${from}" <${BASE_URL}/${id}> .`)),
    ...[...ancestors].map((pair) => expand(`${pair.replace(' ', ' :ancestor ')} <urn:corollary:inferred> .`)),
  ];
  return { quads: quads.sort(), versions };
}

function firstDifference(left, right) {
  return (left.length > right.length ? left : right).findIndex((_, index) => left[index] !== right[index]);
}

function* compare(what: string, found, due) {
  const index = firstDifference(found, due);
  if (index >= 0)
    yield `${what}: ${found.length} for ${due.length}, with ${found[index]?.slice(0, 200)} where ${due[index]?.slice(0, 200)} is due.`;
}

function* checkRecords(history, { versions, activities }, due) {
  const ownedUp = history.logCuts
    .filter(({ hasLosses }) => hasLosses)
    .map(({ kept, after }) => ({ after: kept, until: after }));
  const found = new Set(versions);
  const kept = due.filter(({ from, revision }) => found.has(from) || !isWithin(ownedUp, revision));
  yield* compare(
    'The versions of records differ',
    versions,
    kept.map(({ from }) => from),
  );
  yield* compare(
    'The activity stream differs',
    activities,
    kept.map(({ recordId }) => `${BASE_URL}/${recordId}`),
  );
}

/** `state` is what `inspect` gives. */
export function checkState(history, state): string[] {
  const { quads, versions } = freshComputation(history);
  const withoutLabels = (lines) => lines.map((line) => line.replace(/^_:\S+/, '_:')).sort();
  return [
    ...state.dumps.flatMap((dump, index) => [
      ...compare(`Replica ${index} differs from a fresh computation`, withoutLabels(dump), quads),
      ...compare(`Replica ${index} differs from the first`, dump, state.dumps[0]),
    ]),
    ...(state.records ? checkRecords(history, state.records, versions) : []),
    ...compare('The idle dataset has changed', state.idle, history.idle),
    ...state.brokenBackups.map((name) => `The backup ${name} is listed, and does not read.`),
    ...state.ownFindings.map((finding) => `The mesh's own check finds: ${JSON.stringify(finding)}.`),
  ];
}
