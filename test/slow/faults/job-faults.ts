// Connections that drop at a random byte of a background job. A job is known by the traffic that it begins with.
import { startTask } from './tasks.js';
import { LARGE_TRIPLE } from './writes.js';

/** An object's name is in its subject as base64, and six letters make eight whole digits of that. */
const nameStart = (name: string) => Buffer.from(name.slice(0, 6)).toString('base64url');
const subjectsOf = (bucket: string, { dataset }) => `\\$O\\.COROLLARY_${bucket}_${dataset.name}\\.`;

export function jobFaults({ network }, sides) {
  const [reasoners, queries, ingests] = ['reasoner', 'query', 'ingest'].map((name) =>
    sides.map((side) => side[name]),
  );

  /** `span` is about as many bytes as the job moves. `provoke` makes it happen, and is repeated if it does not. */
  async function drop({ run, random, note }, services, pattern: string, span: number, provoke = undefined) {
    // The first steps of a job are small, and would hardly ever be hit by an even spread.
    const bytes = random.below(random.pick([span, span / 10]));
    note(`${bytes} bytes after ${pattern} at ${services.map(({ name }) => name).join(' or ')}`);
    const trap = network.dropAfter(services, new RegExp(pattern), bytes);
    await run.until('the job is under way', async () => !provoke || trap.hasSprung || (await provoke()));
    await run.until('the connection drops', () => trap.hasSprung);
  }

  /** Its chunks go first, and don't tell what they are of; then its entry, and then what follows the storing. */
  const whileStoring = (name: string) => (context) => {
    const part = context.random.pick(['C\\.', `M\\.${nameStart(name)}`, `M\\.${nameStart(name)}`]);
    return drop(context, reasoners, `PUB ${subjectsOf('OBJECTS', context.run)}${part}`, 4000);
  };
  const task =
    ({ run }, kind) =>
    async () =>
      (await startTask(run.dataset, kind)).status < 300;

  async function leaderOf(run) {
    const traps = reasoners.map((reasoner) => network.watchFor([reasoner], /PUB corollary\.commit\./));
    const leading = await run.until('a reasoner commits', () => traps.find(({ hasSprung }) => hasSprung));
    for (const trap of traps) trap.cancel();
    return reasoners[traps.indexOf(leading)];
  }

  return {
    'drop-in-snapshot': whileStoring('snapshot'),
    'drop-in-archive': whileStoring('records'),
    'drop-in-sweep': (context) =>
      drop(context, reasoners, '\\$O\\.COROLLARY_OBJECTS_[\\w-]+\\.[CM]\\.[>*]', 8000),
    'drop-in-compaction': (context) =>
      drop(context, reasoners, 'MSG corollary\\.ask\\.', 30_000, task(context, 'compact')),
    'drop-in-backup': (context) => drop(context, ingests, 'COROLLARY_BACKUPS', 8000, task(context, 'backup')),

    async 'drop-in-recovery'(context) {
      const { run, random } = context;
      const replica = random.pick([undefined, random.pick(queries)]);
      const member = replica ?? (await leaderOf(run));
      await member.stop();
      const starting = member.start();
      await Promise.all([
        drop(context, replica ? [replica] : reasoners, `of\\.${run.datasetId}\\.snapshots`, 60_000),
        starting,
      ]);
    },

    async 'drop-in-large-commit'(context) {
      const { run, random } = context;
      const [services, bucket, span] = random.pick([
        [ingests, 'UPLOADS', LARGE_TRIPLE.length],
        [reasoners, 'UPLOADS', 2 * LARGE_TRIPLE.length],
        [queries, 'OBJECTS', LARGE_TRIPLE.length],
      ]);
      const write = (change) => run.until('a large write is answered', () => run.workload.write(change));
      await drop(context, services, `${subjectsOf(bucket, run)}C\\.\\w`, span, () =>
        write({ adds: [LARGE_TRIPLE] }),
      );
      await write({ deletes: [LARGE_TRIPLE] });
    },
  };
}
