import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import { expect } from 'vitest';
import { runCommand } from '../../support/command.js';
import { ANCESTOR_RULES, call, TestDataset } from '../../support/dataset.js';
import { deploy } from '../../support/deployment.js';
import { plainClient } from '../../support/nats-client.js';
import { waitFor } from '../../support/wait.js';

/** A deployment with its services, and a user's own NATS client. */
export async function startRig(options = {}) {
  const deployment = await deploy(options);
  const services = await deployment.startServices({ COROLLARY_WRITE_WAIT: '90' });
  const nats = await plainClient(deployment.natsServers, deployment.natsOptions);
  const manager = await jetstreamManager(nats.connection, { checkAPI: false });
  const { url } = services.ingest;
  const note = async (dataset, kind) => {
    const { id } = (await call(`${url}/$/datasets/${dataset.name}`)).json;
    return (await (await new Kvm(nats.js).open('COROLLARY_CATALOG')).get(`of.${id}.${kind}`))?.json();
  };
  const blocksOf = (stream) => join(deployment.folder, 'nats-0/jetstream/$G/streams', stream, 'msgs');
  return {
    ...services,
    deployment,
    nats,
    manager,
    url,
    note,
    blocksOf,
    /** Rules at revision 1, and a chain of parents, each write with its own key and its own blank node. */
    async chain(length: number) {
      const dataset = await waitFor(() => TestDataset.create(url));
      await dataset.putRules(ANCESTOR_RULES);
      for (let link = 1; link <= length; link++) await addLink(dataset, link);
      return dataset;
    },
    marked: async (dataset) => {
      const { revision } = (await dataset.send('GET', '/status')).json;
      await waitFor(async () => (await note(dataset, 'mark'))?.sequence >= revision);
    },
    halve(stream: string) {
      const block = join(
        blocksOf(stream),
        readdirSync(blocksOf(stream)).findLast((name) => name.endsWith('.blk')),
      );
      truncateSync(block, statSync(block).size >> 1);
    },
    /** After a kill NATS gives lost sequences out again. After a clean stop it leaves holes. */
    async restartNats(signal, between, stopped = []) {
      await Promise.all([deployment.nats[0].stop(signal), ...stopped.map((service) => service.stop())]);
      await between();
      await deployment.nats[0].start();
      await waitFor(() => manager.getAccountInfo());
    },
    check: (dataset, ...flags) => runCommand(['check', dataset.name, '--url', url, ...flags]),
    async destroy() {
      await nats.connection.close();
      const log = deployment.members.map((member) => member.log).join('');
      await deployment.destroy();
      expect(log.split('\n').filter((line) => line.includes('"level":"error"'))).toEqual([]);
    },
  };
}

export function addLink(dataset, link: number) {
  const add = `PREFIX : <http://example.org/> :n${link} :parent :n${link + 1} . [] :marks ${link} .`;
  return dataset.send('POST', '/patch', { add }, { headers: { 'Idempotency-Key': `link-${link}` } });
}

export async function compact(dataset) {
  const { headers } = await call(`${dataset.server}/$/compact/${dataset.name}`, { method: 'POST' });
  await waitFor(async () => (await call(headers.get('location'))).json.success);
}

export const DAMAGED = {
  status: 503,
  json: { code: 'damaged-dataset', detail: expect.stringContaining('corollary check') },
};
