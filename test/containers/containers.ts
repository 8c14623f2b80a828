import { NatsContainer } from '@testcontainers/nats';
import { PostgreSqlContainer } from '@testcontainers/postgresql';
import { GenericContainer, Network, Wait } from 'testcontainers';

export const IMAGES = {
  corollary: process.env.COROLLARY_IMAGE ?? 'corollary',
  nats: process.env.NATS_IMAGE ?? 'nats:2.15-alpine',
  postgres: process.env.POSTGRES_IMAGE ?? 'postgres:17',
};

/** Log lines are what every engine can wait on: Podman's health checks need systemd. */
const POSTGRES_IS_READY = Wait.forLogMessage(/ready to accept connections/, 2);

export function startPostgres(network, password) {
  return new PostgreSqlContainer(IMAGES.postgres)
    .withUsername('corollary')
    .withPassword(password)
    .withDatabase('corollary')
    .withHealthCheck({ test: ['NONE'] })
    .withWaitStrategy(POSTGRES_IS_READY)
    .withNetwork(network)
    .withNetworkAliases('postgres')
    .start();
}

export const urlOf = (container) => `http://${container.getHost()}:${container.getMappedPort(3030)}`;

/** NATS, Postgres, and our image once for each service. */
export async function startContainers(token) {
  const network = await new Network().start();
  const [nats, postgres] = await Promise.all([
    new NatsContainer(IMAGES.nats).withJetStream().withNetwork(network).withNetworkAliases('nats').start(),
    startPostgres(network, 'test'),
  ]);
  const environment = {
    COROLLARY_TOKENS: `admin:${token}`,
    COROLLARY_NATS: 'nats://test:test@nats:4222',
    COROLLARY_DATABASE: 'postgresql://corollary:test@postgres:5432/corollary',
    COROLLARY_QUERY_URL: 'http://query:3030',
    COROLLARY_ONTOLOGY_URL: 'http://ontology:3030',
  };
  const start = (name) =>
    new GenericContainer(IMAGES.corollary)
      .withCommand(['run', name])
      .withEnvironment(environment)
      .withNetwork(network)
      .withNetworkAliases(name)
      .withExposedPorts(3030)
      .withWaitStrategy(Wait.forHttp('/$/health/ready', 3030))
      .withStartupTimeout(120_000)
      .start();
  const [ingest, reasoner, query, ontology] = await Promise.all(
    ['ingest', 'reasoner', 'query', 'ontology'].map(start),
  );
  return {
    nats,
    ingest,
    reasoner,
    async stop() {
      await Promise.all(
        [ingest, reasoner, query, ontology, nats, postgres].map((container) => container.stop()),
      );
      await network.stop();
    },
  };
}
