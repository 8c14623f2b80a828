// Notes what a dataset's streams hold as a run goes, since retention removes it long before the end.
import { setTimeout as delay } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';

const POLL_MS = 100;
const TIMEOUT_MS = 1000;

const describeWrite = ({ seq, header, time }) => ({
  sequence: seq,
  id: header?.get('Nats-Msg-Id'),
  time: time.getTime(),
  isPlaceholder: Boolean(header?.has('Corollary-Placeholder')),
});

const describeOutcome = ({ seq, header, subject }) => ({
  revision: seq,
  id: header?.get('Corollary-Write-Id'),
  writeSequence: Number(header?.get('Corollary-Write-Sequence')),
  isCommit: subject.startsWith('corollary.commit.'),
});

export class Recorder {
  readonly stored = [];
  readonly outcomes = [];
  private isRecording = true;
  private readonly loops;

  private constructor(
    private readonly connections,
    private readonly managers,
    name: string,
  ) {
    this.loops = [
      this.record(`COROLLARY_WRITES_${name}`, (message) => this.stored.push(describeWrite(message))),
      this.record(`COROLLARY_LOG_${name}`, (message) => this.outcomes.push(describeOutcome(message))),
    ];
  }

  /** It has a connection to each server, so that no one fault can keep it away until a trim. */
  static async start(name: string, { natsServers, natsOptions }) {
    const connections = await Promise.all(
      natsServers.map((servers) => connect({ ...natsOptions, servers, ignoreClusterUpdates: true })),
    );
    const managers = await Promise.all(
      connections.map((connection) => jetstreamManager(connection, { checkAPI: false, timeout: TIMEOUT_MS })),
    );
    return new Recorder(connections, managers, name);
  }

  stateOf(stream: string) {
    return Promise.any(this.managers.map(async ({ streams }) => (await streams.info(stream)).state));
  }

  /** Resolves with null where there is none. */
  message(stream: string, request: object) {
    return Promise.any(this.managers.map(({ streams }) => streams.getMessage(stream, request)));
  }

  async stop() {
    this.isRecording = false;
    await Promise.all(this.loops);
    await Promise.all(this.connections.map((connection) => connection.close()));
  }

  private async record(stream: string, note) {
    for (let next = 1, turn = 0; this.isRecording;) {
      const { streams } = this.managers[turn % this.managers.length];
      const message = await streams.getMessage(stream, { seq: next, next_by_subj: '>' }).catch(() => null);
      if (message) {
        note(message);
        next = message.seq + 1;
      } else {
        turn++;
        await delay(POLL_MS);
      }
    }
  }
}
