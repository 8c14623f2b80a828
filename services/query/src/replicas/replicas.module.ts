import { Module } from '@nestjs/common';
import { LogFollower } from './log-follower.js';
import { LogController } from './log.controller.js';
import { Replicas } from './replicas.js';

/** Keeps a copy of each dataset in memory, up to date with its log. */
@Module({ controllers: [LogController], providers: [Replicas, LogFollower], exports: [Replicas] })
export class ReplicasModule {}
