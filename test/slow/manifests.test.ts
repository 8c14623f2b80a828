import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OPTION_NAMES, parseConfig, rawConfig, SERVICES, variableOf } from '#platform/config';
import ts from 'typescript';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { findNatsServer } from '../../apps/cli/src/embedded/nats-binary.js';
import { scratchFolder } from '../support/command.js';
import { bytesOf, overlays, render } from '../support/manifests.js';
import { projectRoot } from '../support/shared-data.js';

const read = (path) => readFileSync(join(projectRoot, path), 'utf8');
const VARIABLES = OPTION_NAMES.map(variableOf);

/** The Secret as the manual has users create it. */
const SECRETS = {
  corollary: Object.fromEntries(
    [...read('docs/operations.md').matchAll(/--from-literal=([\w-]+)="(.*)"/g)].map(([, key, value]) => [
      key,
      value.replaceAll(/\$\w+/g, 'secret'),
    ]),
  ),
};

const modelOf = ({ apiVersion, kind }) =>
  `${apiVersion.startsWith('monitoring.') ? '@kubernetes-models/prometheus-operator' : 'kubernetes-models'}/${apiVersion}/${kind}`;

/** The models' own validation lets a misspelt field through. The compiler, given their types, does not. */
function typeErrors(objects) {
  const file = join(projectRoot, 'manifests.check.ts');
  const source = objects
    .map(
      (object, index) =>
        `export const o${index}: import('${modelOf(object)}').I${object.kind} = ${JSON.stringify(object)};`,
    )
    .join('\n');
  const options = { module: ts.ModuleKind.NodeNext, strict: true, skipLibCheck: true, types: [] };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === file ? source : readFile(name));
  const program = ts.createProgram([file], options, host);
  return program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
}

function expectValidConfiguration(environment) {
  expect(VARIABLES).toEqual(
    expect.arrayContaining(Object.keys(environment).filter((name) => name.startsWith('COROLLARY_'))),
  );
  expect(Object.values(environment)).not.toContain(undefined);
  return parseConfig(rawConfig({}, environment));
}

async function expectValidNats(files, env = {}) {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  execFileSync(
    await findNatsServer(() => undefined),
    ['--config', join(folder, 'nats.conf'), '--name', 'n', '-t'],
    { env: { ...process.env, ...env }, stdio: 'pipe' },
  );
  expect(files['nats.conf']).toMatch(/^\s*sync_interval: always$/m);
}

describe.each(overlays)('the overlay %s', (overlay) => {
  const { objects, ofKind, find, environment } = render(overlay);
  const pods = ofKind('Deployment', 'StatefulSet').map(({ spec }) => spec.template);
  const selected = ({ matchLabels = {}, matchExpressions = [] }) =>
    pods.filter(
      ({ metadata: { labels } }) =>
        Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
        matchExpressions.every(({ key, values }) => values.includes(labels[key])),
    );
  const portsOf = (pod) => pod.spec.containers.flatMap(({ ports }) => ports);
  const expectPort = (selector, name) => {
    expect(selected(selector)).not.toEqual([]);
    for (const pod of selected(selector)) expect(portsOf(pod).map((port) => port.name)).toContain(name);
  };

  it('has only fields that Kubernetes knows, with values of their types', async () => {
    for (const object of objects) new (await import(modelOf(object)))[object.kind](object).validate();
    const misspelt = structuredClone(find('Deployment', 'query'));
    misspelt.spec.template.spec.containers[0].livenesProbe = {};
    expect(typeErrors([...objects, misspelt])).toEqual([expect.stringContaining('livenesProbe')]);
  });

  it('has selectors, ports and references that lead somewhere', () => {
    for (const { spec } of ofKind('Deployment', 'StatefulSet'))
      expect(selected(spec.selector)).toEqual([spec.template]);
    for (const { spec } of ofKind('PodDisruptionBudget')) expect(selected(spec.selector)).toHaveLength(1);
    for (const { spec } of ofKind('StatefulSet'))
      expect(find('Service', spec.serviceName).spec.clusterIP).toBe('None');
    for (const { spec } of ofKind('Service')) {
      const [pod, ...others] = selected({ matchLabels: spec.selector });
      expect(others).toEqual([]);
      for (const { targetPort, port } of spec.ports)
        expect(portsOf(pod)).toContainEqual({ name: targetPort, containerPort: port });
    }
    for (const { spec } of ofKind('HorizontalPodAutoscaler')) {
      expect(find(spec.scaleTargetRef.kind, spec.scaleTargetRef.name).spec).not.toHaveProperty('replicas');
    }
    for (const { spec } of ofKind('NetworkPolicy')) {
      for (const { from = [], ports } of spec.ingress ?? []) {
        for (const { port } of ports) expectPort(spec.podSelector, port);
        for (const { podSelector = {} } of from) expect(selected(podSelector)).not.toEqual([]);
      }
    }
    for (const { spec } of ofKind('PodMonitor')) {
      const [{ port, authorization }] = spec.podMetricsEndpoints;
      expectPort(spec.selector, port);
      expect(SECRETS[authorization.credentials.name]).toHaveProperty(authorization.credentials.key);
    }
    const { name, port } = find('Ingress', 'corollary').spec.rules[0].http.paths[0].backend.service;
    expect(find('Service', name).spec.ports.map((each) => each.name)).toContain(port.name);
  });

  it('meets the restricted Pod Security Standard, and mounts only volumes that it has', () => {
    for (const {
      spec: { template, volumeClaimTemplates = [] },
    } of ofKind('Deployment', 'StatefulSet')) {
      const { securityContext, containers, volumes = [] } = template.spec;
      const names = [
        ...volumes.map(({ name }) => name),
        ...volumeClaimTemplates.map(({ metadata }) => metadata.name),
      ];
      expect(securityContext).toMatchObject({
        runAsNonRoot: true,
        seccompProfile: { type: 'RuntimeDefault' },
      });
      for (const container of containers) {
        expect(container.securityContext).toEqual({
          allowPrivilegeEscalation: false,
          readOnlyRootFilesystem: true,
          capabilities: { drop: ['ALL'] },
        });
        expect((container.volumeMounts ?? []).map(({ name }) => name).sort()).toEqual(names.sort());
        expect(Object.values(environment(container, SECRETS))).not.toContain(undefined);
      }
    }
  });

  it.for(SERVICES)('configures %s as the service reads it', (service) => {
    const {
      containers: [container],
      terminationGracePeriodSeconds,
    } = find('Deployment', service).spec.template.spec;
    const variables = environment(container, SECRETS);
    const config = expectValidConfiguration(variables);

    expect(container.args).toEqual(['run', service]);
    expect(container.ports).toEqual([{ name: 'http', containerPort: config.port }]);
    expect(
      [container.startupProbe, container.readinessProbe, container.livenessProbe].map(
        ({ httpGet }) => httpGet,
      ),
    ).toEqual(['ready', 'ready', 'live'].map((probe) => ({ path: `/$/health/${probe}`, port: 'http' })));
    for (const url of [config.queryUrl, config.ontologyUrl].map((text) => new URL(text))) {
      expect(find('Service', url.hostname).spec.ports[0].port).toBe(Number(url.port));
    }
    expect(config.natsReplicas).toBe(find('StatefulSet', 'nats').spec.replicas);
    expect(terminationGracePeriodSeconds).toBeGreaterThan(config.drainDelay + config.queryTimeout);
    expect(/\d+$/.exec(variables.NODE_OPTIONS)[0] * 2 ** 20).toBeLessThan(
      bytesOf(container.resources.limits.memory) * 0.75,
    );
  });

  it('has a configuration that NATS accepts, and that syncs before it acknowledges', async () => {
    const { volumes, containers } = find('StatefulSet', 'nats').spec.template.spec;
    await expectValidNats(
      find('ConfigMap', volumes[0].configMap.name).data,
      environment(containers[0], SECRETS),
    );
  });
});

describe('the Compose file', () => {
  const { services } = parse(read('deploy/compose/compose.yaml').replaceAll(/\$\{\w+:-(.*?)\}/g, '$1'), {
    merge: true,
  });

  it.for(SERVICES)('configures %s as the service reads it', (service) => {
    const { command, environment } = services[service];
    const config = expectValidConfiguration({ COROLLARY_HOST: '0.0.0.0', ...environment });
    expect(command).toEqual(['run', service]);
    const urls = [
      config.queryUrl,
      config.ontologyUrl,
      config.nats,
      config.database,
      environment.OTEL_EXPORTER_OTLP_ENDPOINT,
    ];
    expect(Object.keys(services)).toEqual(expect.arrayContaining(urls.map((url) => new URL(url).hostname)));
  });

  it('has a configuration that NATS accepts', () =>
    expectValidNats({ 'nats.conf': read('deploy/compose/nats.conf') }));
});
