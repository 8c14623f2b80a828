import { randomUUID } from 'node:crypto';
import { connectServer } from '#client';
import { warnOfOptions } from '#client/internal';
import { AbstractStartedContainer, GenericContainer, Wait, type StartedTestContainer } from 'testcontainers';
import { seed, type DatasetContents } from './seed.js';

const CONTENTS = ['settings', 'rules', 'data', 'files'];
const HTTP_PORT = 3030;
const NATS_PORT = 4222;
const STARTUP_TIMEOUT_MS = 120_000;

/** The whole mesh in one container, for a test suite. */
export class CorollaryContainer extends GenericContainer {
  private readonly datasets = new Map<string, DatasetContents>();
  private token = `token-${randomUUID()}`;

  /** @param image By default `COROLLARY_IMAGE`, or else `corollary`, as `docker build -t corollary .` makes it. */
  constructor(image = process.env.COROLLARY_IMAGE ?? 'corollary') {
    super(image);
    this.withExposedPorts(HTTP_PORT, NATS_PORT)
      .withWaitStrategy(Wait.forLogMessage(/Corollary is ready/))
      .withStartupTimeout(STARTUP_TIMEOUT_MS);
  }

  withDataset(name: string, contents: DatasetContents = {}): this {
    warnOfOptions(contents, CONTENTS, CONTENTS);
    this.datasets.set(name, contents);
    return this;
  }

  /** The admin token, which also opens NATS. By default it is random. Reads over HTTP need none. */
  withToken(token: string): this {
    this.token = token;
    return this;
  }

  override async start(): Promise<StartedCorollaryContainer> {
    this.withEnvironment({
      COROLLARY_PUBLIC_READ: 'true',
      COROLLARY_ALLOWED_HOSTS: '*',
      ...this.environment,
      COROLLARY_TOKENS: `admin:${this.token}`,
      COROLLARY_NATS_HOST: '0.0.0.0',
      COROLLARY_NATS_TOKEN: this.token,
    });
    const started = new StartedCorollaryContainer(await super.start(), this.token);
    try {
      const server = connectServer(started.getUrl(), { token: this.token });
      for (const [name, contents] of this.datasets) await seed(server, name, contents);
      return started;
    } catch (error) {
      await started.stop();
      throw error;
    }
  }
}

export class StartedCorollaryContainer extends AbstractStartedContainer {
  constructor(
    container: StartedTestContainer,
    private readonly token: string,
  ) {
    super(container);
  }

  getUrl(): string {
    return `http://${this.addressOf(HTTP_PORT)}`;
  }

  getDatasetUrl(name: string): string {
    return `${this.getUrl()}/${name}`;
  }

  getToken(): string {
    return this.token;
  }

  /** For the `connect` of a NATS client. */
  getNatsConnectionOptions(): { servers: string; token: string } {
    return { servers: this.addressOf(NATS_PORT), token: this.token };
  }

  private addressOf(port: number): string {
    const host = this.getHost();
    return `${host.includes(':') ? `[${host}]` : host}:${this.getMappedPort(port)}`;
  }
}
