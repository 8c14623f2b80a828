import { Module } from '@nestjs/common';
import { Forwarder } from './forwarder.js';
import { ForwardingController } from './forwarding.controller.js';

/** Passes requests on to the query and ontology services. */
@Module({ controllers: [ForwardingController], providers: [Forwarder], exports: [Forwarder] })
export class ForwardingModule {}
