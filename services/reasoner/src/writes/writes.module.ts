import { Module } from '@nestjs/common';
import { Intakes } from './intakes.js';
import { WritesController } from './writes.controller.js';

/** Takes writes from JetStream, has the dataset's thread decide them, and publishes their outcomes. */
@Module({ controllers: [WritesController], providers: [Intakes], exports: [Intakes] })
export class WritesModule {}
