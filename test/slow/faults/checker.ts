// Judges a run from the streams and from what its clients were told. It shares no code with the mesh.
import { jetstreamManager } from '@nats-io/jetstream';
import { expand, TestDataset } from '../../support/dataset.js';
import { waitFor } from '../../support/wait.js';

async function readStream(nats, name) {
  const manager = await jetstreamManager(nats.connection, { checkAPI: false });
  const { last_seq: last } = (await waitFor(() => manager.streams.info(name))).state;
  const messages = [];
  for (let seq = 1; seq <= last; seq++)
    messages.push(await waitFor(() => manager.streams.getMessage(name, { seq })));
  return messages;
}

/** The asserted edges, the marks and the ancestors that these writes, in this order, should leave. */
function freshComputation(writes) {
  const edges = new Set<string>();
  for (const { deletes, adds } of writes) {
    for (const edge of deletes) edges.delete(edge);
    for (const edge of adds) edges.add(edge);
  }
  const pairs = [...edges].map((edge) => edge.split(' ')).map(([child, , parent]) => `${child} ${parent}`);
  const ancestors = new Set(pairs);
  for (const known of ancestors) {
    const [from, via] = known.split(' ');
    for (const pair of pairs) if (pair.startsWith(`${via} `)) ancestors.add(`${from} ${pair.split(' ')[1]}`);
  }
  return [
    ...edges,
    ...writes.map(({ id }) => expand(`_: :markOf "${id}" .`)),
    ...[...ancestors].map((pair) => expand(`${pair.replace(' ', ' :ancestor ')} <urn:corollary:inferred> .`)),
  ].sort();
}

const withoutLabels = (lines) => lines.map((line) => line.replace(/^_:\S+/, '_:')).sort();

/** Resolves with what is wrong, as sentences. `readUrls` are the query replicas, or ingests in front of them. */
export async function check(workload, name, nats, readUrls) {
  const findings = [];
  const written = await readStream(nats, `COROLLARY_WRITES_${name}`);
  const log = await readStream(nats, `COROLLARY_LOG_${name}`);
  const idOf = (message) => message.header.get('Nats-Msg-Id');
  const isCommit = (outcome) => outcome.subject.startsWith('corollary.commit.');

  const answered = log.map((outcome) => Number(outcome.header.get('Corollary-Write-Sequence')));
  const outOfTurn = answered.findIndex((sequence, index) => sequence !== index + 1);
  if (outOfTurn >= 0)
    findings.push(
      `Not one outcome for each write: revision ${outOfTurn + 1} answers write ${answered[outOfTurn]}.`,
    );
  else if (log.length !== written.length)
    findings.push(`${written.length} writes have ${log.length} outcomes.`);

  const outcomesById = new Map();
  for (const outcome of log) {
    const id = outcome.header.get('Corollary-Write-Id');
    outcomesById.set(id, [...(outcomesById.get(id) ?? []), outcome]);
  }
  for (const { id, acknowledged, isMalformed } of workload.writes.values()) {
    const outcomes = outcomesById.get(id) ?? [];
    if (outcomes.length > 1 || (acknowledged && outcomes.length === 0))
      findings.push(`The write ${id} has ${outcomes.length} outcomes.`);
    else if (outcomes.length === 1 && isCommit(outcomes[0]) === isMalformed)
      findings.push(`The write ${id} has the wrong kind of outcome.`);
    else if (acknowledged?.status && acknowledged.status !== (isMalformed ? 400 : 200))
      findings.push(`The write ${id} got ${acknowledged.status}.`);
    else if (acknowledged?.status === 200 && acknowledged.revision !== outcomes[0].seq)
      findings.push(`The write ${id} was told another revision.`);
  }
  findings.push(...workload.staleReads.map((read) => `A stale read: ${JSON.stringify(read)}.`));

  const commits = log.filter(isCommit);
  await waitFor(() => workload.consumed.at(-1) >= commits.at(-1).seq).catch(() => undefined);
  if (workload.consumed.join() !== commits.map(({ seq }) => seq).join())
    findings.push('The resumed consumer had a gap or a repeat.');

  const applied = written
    .map((message) => workload.writes.get(idOf(message)))
    .filter((write) => write && !write.isMalformed);
  const expected = freshComputation(applied).join('\n');
  const dumps = await Promise.all(readUrls.map((url) => waitFor(() => new TestDataset(url, name).dump())));
  for (const [index, dump] of dumps.entries()) {
    if (withoutLabels(dump).join('\n') !== expected)
      findings.push(`The replica at ${readUrls[index]} differs from a fresh computation.`);
    if (dump.join('\n') !== dumps[0].join('\n'))
      findings.push(`The replica at ${readUrls[index]} has other labels than the first.`);
  }
  return { findings, writes: written.length };
}
