import { setTimeout as delay } from 'node:timers/promises';
import {
  Inject,
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { DiscoveryService, MetadataScanner } from '@nestjs/core';
import { messageOf } from '#dataset';
import type { Commit } from '../commit.js';
import { GoneError, NotFoundError } from '../errors.js';
import { backoffMs } from '../http/backoff.js';
import { NatsClient, type Consumer, type ConsumerOptions } from '../nats/index.js';
import { ON_COMMIT, type OnCommitOptions } from './on-commit.js';
import { OPTIONS, type CorollaryModuleOptions } from './options.js';

interface Handler {
  readonly title: string;
  readonly options: OnCommitOptions & ConsumerOptions;
  handle(commit: Commit): unknown;
}

/** Runs a consumer for each `@OnCommit` method, from the application's start to its end. */
@Injectable()
export class CommitHandlers implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown {
  private readonly logger = new Logger('Corollary');
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>[] = [];

  constructor(
    @Inject(OPTIONS) private readonly options: CorollaryModuleOptions,
    private readonly nats: NatsClient,
    private readonly discovery: DiscoveryService,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    for (const handler of this.handlers()) {
      const { dataset = this.options.dataset, name, since, reset } = handler.options;
      const consumer = await this.nats.consumer(dataset, {
        name,
        since,
        reset,
        signal: this.stopping.signal,
      });
      this.running.push(this.run(handler, consumer));
    }
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running);
  }

  /** Later than the consumers stop, so that other providers can still publish as they shut down. */
  onApplicationShutdown(): Promise<void> {
    return this.nats.close();
  }

  private *handlers(): Generator<Handler> {
    const wrappers = [...this.discovery.getProviders(), ...this.discovery.getControllers()];
    const scanner = new MetadataScanner();
    for (const instance of new Set(wrappers.map((wrapper) => wrapper.instance as unknown))) {
      if (typeof instance !== 'object' || instance === null) continue;
      const prototype = Object.getPrototypeOf(instance) as Record<string, Handler['handle']> | null;
      if (!prototype) continue;
      for (const name of scanner.getAllMethodNames(prototype)) {
        const options = Reflect.getMetadata(ON_COMMIT, prototype[name]) as OnCommitOptions | undefined;
        if (options)
          yield {
            title: `${instance.constructor.name}.${name}`,
            options,
            handle: prototype[name].bind(instance),
          };
      }
    }
  }

  /** A commit whose handler throws is tried again, never skipped. */
  private async run(handler: Handler, consumer: Consumer): Promise<void> {
    const { signal } = this.stopping;
    for (let failures = 0; !signal.aborted; failures++) {
      let isHandling = false;
      try {
        for await (const commit of consumer) {
          isHandling = true;
          await handler.handle(commit);
          [isHandling, failures] = [false, 0];
        }
        return;
      } catch (error) {
        const isFinal = !isHandling && (error instanceof GoneError || error instanceof NotFoundError);
        const state = isFinal ? 'has stopped' : 'will try again';
        this.logger.error(
          `${handler.title} ${state} after revision ${consumer.revision}: ${messageOf(error)}`,
        );
        if (isFinal) return;
      }
      await delay(backoffMs(failures), undefined, { signal }).catch(() => undefined);
    }
  }
}
