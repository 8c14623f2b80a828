import { setTimeout as delay } from 'node:timers/promises';
import { Global, Inject, Module, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import { CONFIG, type Config } from '../config/index.js';
import { Lifecycle } from '../lifecycle.js';
import { Meters } from '../telemetry/meters.js';
import { Access } from './access.js';
import { checkHost, checkOrigin } from './browser-guards.js';
import { Exchange, sendWarnings } from './exchange.js';
import { ProbesController } from './probes.controller.js';
import { ProblemFilter, sendProblem } from './problem-filter.js';
import { RdfOutput } from './rdf-output.js';
import { observeRequests } from './request-telemetry.js';
import { RoleGuard } from './role-guard.js';

/** What every service does around its HTTP routes: access, errors, telemetry, probes, and a stop that loses no request. */
@Global()
@Module({
  controllers: [ProbesController],
  providers: [
    Access,
    RdfOutput,
    { provide: APP_GUARD, useClass: RoleGuard },
    { provide: APP_FILTER, useClass: ProblemFilter },
  ],
  exports: [RdfOutput],
})
export class HttpModule implements OnModuleInit, OnModuleDestroy {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly host: HttpAdapterHost<FastifyAdapter>,
    private readonly access: Access,
    private readonly lifecycle: Lifecycle,
    private readonly meters: Meters,
  ) {}

  /** These are Fastify's hooks, not Nest's guards, since they must also run for a request that matches no route. */
  onModuleInit(): void {
    const { config, lifecycle } = this;
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    fastify.removeAllContentTypeParsers();
    fastify.addContentTypeParser('*', (_request, _body, done) => done(null));
    fastify.addHook('onRequest', observeRequests(this.meters));
    fastify.addHook('onRequest', (request, reply, done) => {
      try {
        // Users' text comes back in many formats, and none of them may be taken for a page.
        reply.header('X-Content-Type-Options', 'nosniff');
        checkHost(request, config);
        if (checkOrigin(request, reply, config)) return void reply.status(204).send();
      } catch (error) {
        return sendProblem(error, request, reply);
      }
      new Exchange(request, reply, config, this.access);
      done();
    });
    fastify.addHook('onSend', (request, reply, _payload, done) => {
      sendWarnings(request, reply);
      // A client that reused its connection could meet the close with a request already on its way.
      if (lifecycle.isDraining) reply.header('Connection', 'close');
      done();
    });
    // Closing waits for every connection, and one that was busy when it began would stay open for reuse.
    fastify.addHook('onResponse', (request, _reply, done) => {
      if (lifecycle.stopping.aborted) request.raw.socket.end();
      done();
    });
  }

  /**
   * The first step of a stop: report not ready, serve on while that news spreads, and finish the last requests.
   * Left to itself, Nest would close the transport at the same time, and those requests may need its messages.
   */
  async onModuleDestroy(): Promise<void> {
    this.lifecycle.isDraining = true;
    if (this.host.listening) await delay(this.config.drainDelay * 1000);
    this.lifecycle.beginStopping();
    await this.host.httpAdapter.close();
  }
}
