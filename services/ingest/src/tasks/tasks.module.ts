import { Module } from '@nestjs/common';
import { ForwardingModule } from '../forwarding/forwarding.module.js';
import { Backups } from './backups.js';
import { TasksController } from './tasks.controller.js';
import { Tasks } from './tasks.js';

/** Work in the background: backups and compaction. */
@Module({ imports: [ForwardingModule], controllers: [TasksController], providers: [Tasks, Backups] })
export class TasksModule {}
