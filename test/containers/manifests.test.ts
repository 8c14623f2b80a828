import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GenericContainer, Network, Wait } from 'testcontainers';
import { expect, it, onTestFinished } from 'vitest';
import { loadExample } from '../../apps/cli/src/serve/example.js';
import { scratchFolder } from '../support/command.js';
import { call } from '../support/dataset.js';
import { bytesOf, render } from '../support/manifests.js';
import { expectQuickstart } from '../support/quickstart.js';
import { IMAGES, startPostgres, urlOf } from './containers.js';

const { ofKind, find, environment } = render('development');

/** A container as the kubelet would start it from a workload's template. */
class Pod extends GenericContainer {
  constructor(image, network, { metadata, spec }) {
    super(image);
    const {
      containers: [container],
      securityContext: pod,
      volumes = [],
    } = spec.template.spec;
    const { securityContext, args, ports, resources, startupProbe, volumeMounts = [] } = container;
    const variables = environment(container);
    const { containerPort } = ports.find(({ name }) => name === startupProbe.httpGet.port);
    this.withCommand(
      args.map((argument) =>
        argument.replace(/\$\((\w+)\)/, (_, name) => variables[name].replaceAll('.', '-')),
      ),
    )
      .withEnvironment(variables)
      .withUser(`${pod.runAsUser}:${pod.runAsGroup}`)
      .withDroppedCapabilities(...securityContext.capabilities.drop)
      .withNetwork(network)
      .withNetworkAliases(metadata.name)
      .withExposedPorts(containerPort)
      .withWaitStrategy(Wait.forHttp(startupProbe.httpGet.path, containerPort))
      .withStartupTimeout(120_000);
    Object.assign(this.hostConfig, {
      ReadonlyRootfs: securityContext.readOnlyRootFilesystem,
      SecurityOpt: securityContext.allowPrivilegeEscalation ? [] : ['no-new-privileges'],
      Memory: bytesOf(resources.limits.memory),
    });
    for (const { name, mountPath } of volumeMounts) {
      const configMap = volumes.find((volume) => volume.name === name)?.configMap;
      if (configMap)
        this.withBindMounts([
          { source: folderOf(find('ConfigMap', configMap.name).data), target: mountPath, mode: 'ro' },
        ]);
      else this.withTmpFs({ [mountPath]: 'rw,mode=1777,size=64g' });
    }
  }
}

function folderOf(files) {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  chmodSync(folder, 0o755);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

it("the quickstart runs on containers made from the rendered manifests' commands, variables and security settings", async () => {
  const network = await new Network().start();
  const deployments = ofKind('Deployment');
  const { POSTGRES_PASSWORD } = environment(find('StatefulSet', 'postgres').spec.template.spec.containers[0]);
  const containers = await Promise.all([
    ...deployments.map((deployment) => new Pod(IMAGES.corollary, network, deployment).start()),
    new Pod(IMAGES.nats, network, find('StatefulSet', 'nats')).start(),
    startPostgres(network, POSTGRES_PASSWORD),
  ]);
  onTestFinished(async () => {
    await Promise.all(containers.map((container) => container.stop()));
    await network.stop();
  });

  const url = urlOf(containers[deployments.findIndex(({ metadata }) => metadata.name === 'ingest')]);
  await loadExample(url, 'development');
  await expectQuickstart(url, 'development');
  expect(
    (await call(`${url}/$/prefixes`, { headers: { authorization: 'Bearer development' } })).json,
  ).toHaveProperty('rdf');
  for (const [index, { spec }] of deployments.entries()) {
    expect(
      (await call(urlOf(containers[index]) + spec.template.spec.containers[0].livenessProbe.httpGet.path))
        .status,
    ).toBe(200);
    expect((await containers[index].exec(['touch', '/data/file'])).output).toContain('Read-only file system');
  }
});
