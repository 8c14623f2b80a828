import { Module } from '@nestjs/common';
import { ConsoleController } from './console.controller.js';
import { ContractsController } from './contracts.controller.js';
import { SyntaxController } from './syntax.controller.js';

/** The web console, and the descriptions of the API. */
@Module({ controllers: [ConsoleController, SyntaxController, ContractsController] })
export class ConsoleModule {}
