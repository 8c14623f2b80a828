import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { ChangeView } from '../../parts/change.js';
import { Switch } from '../../parts/controls.js';
import { timeOfDay } from '../../parts/format.js';
import { Busy, Empty, Failure } from '../../parts/states.js';
import { Statement } from '../../parts/term.js';
import { Violations } from '../../parts/violations.js';
import { problemOf, type Commit, type Rejection } from '../../server/index.js';
import { useDataset } from '../../state/dataset.js';
import { useAction } from '../../state/use-action.js';

const EARLIER_REVISIONS = 20;
const MAX_ENTRIES = 100;

type Entry = Commit | Rejection;

export function Feed(): VNode {
  const { api, status } = useDataset();
  const [entries, setEntries] = useState<readonly Entry[]>([]);
  const [frozen, setFrozen] = useState<readonly Entry[]>();
  const [isTrimmed, setTrimmed] = useState(false);
  const following = useAction();

  const follow = (): void =>
    following.run(async (signal) => {
      const read = async (since: number): Promise<void> => {
        for await (const entry of api.changes(since, signal))
          setEntries((earlier) => [entry, ...earlier.slice(0, MAX_ENTRIES - 1)]);
      };
      await read(entries.at(0)?.revision ?? Math.max(0, status.revision - EARLIER_REVISIONS)).catch(
        async (error: unknown) => {
          if (problemOf(error).status !== 410) throw error;
          setTrimmed(true);
          await read((await api.status(signal)).revision);
        },
      );
    });
  useEffect(follow, []);

  const shown = frozen ?? entries;
  const isWaiting = shown.length === 0 && following.isBusy;
  return (
    <section class="stack" aria-label="Feed">
      <header class="feed-head">
        <h2>Feed</h2>
        {following.isBusy && !frozen && <span class="badge live">live</span>}
        <span class="aside">
          <Switch label="Pause" isOn={!!frozen} onChange={(isOn) => setFrozen(isOn ? entries : undefined)} />
        </span>
      </header>
      <Failure error={following.error} retry={follow} />
      {isWaiting && status.revision > 0 && !isTrimmed && <Busy />}
      {isWaiting && (status.revision === 0 || isTrimmed) && (
        <Empty title={isTrimmed ? 'The log no longer holds the earlier changes' : 'Nothing has changed yet'}>
          Each write appears here as it commits, with what followed from it. Try one.
        </Empty>
      )}
      {shown.map((entry) => (
        <FeedEntry key={entry.revision} entry={entry} />
      ))}
    </section>
  );
}

function FeedEntry({ entry }: { entry: Entry }): VNode {
  const { revision, time, writeId } = entry;
  const isRejected = 'problem' in entry;
  return (
    <article class={`panel entry ${isRejected ? 'rejected' : ''}`} aria-label={`Revision ${revision}`}>
      <header>
        <h3>Revision {revision}</h3>
        {isRejected && <span class="badge bad">rejected</span>}
        {!isRejected && definitionChanges(entry).map((label) => <span class="badge">{label}</span>)}
        <small class="aside" title={`Write ${writeId}`}>
          <time dateTime={time.toISOString()}>{timeOfDay(time)}</time>
        </small>
      </header>
      {isRejected ? (
        <>
          <p class="cause">
            <Statement line={entry.problem.detail} /> <code>{entry.problem.code}</code>
          </p>
          {entry.problem.violations && <Violations violations={entry.problem.violations} />}
        </>
      ) : (
        <ChangeView change={entry} />
      )}
    </article>
  );
}

function definitionChanges({ definition = {} }: Commit): string[] {
  const { settings = {}, rules = {}, functions = {}, clock } = definition;
  const named = (kind: string, entries: Record<string, unknown>): string[] =>
    Object.entries(entries).map(([name, value]) => `${kind} ${name} ${value === null ? 'deleted' : 'saved'}`);
  return [
    ...Object.entries(settings).map(([name, value]) => `${name}: ${JSON.stringify(value)}`),
    ...named('rule file', rules),
    ...named('function', functions),
    ...(clock === undefined ? [] : ['tick of the clock']),
  ];
}
