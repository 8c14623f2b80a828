import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Connection, type Proof } from 'corollary/client';
import { Publisher, type Published } from 'corollary/client/nats';
import { CorollaryModule, type CorollaryModuleOptions } from 'corollary/client/nest';
import { Directory } from './directory.js';
import { Gatekeeper } from './gatekeeper.js';
import { EX, ex } from './vocabulary.js';

@Module({ providers: [Directory, Gatekeeper] })
class AccessModule {}

function printProof({ triple, rule, premises }: Proof, indent = '  '): void {
  console.log(indent + triple.replaceAll(EX, '').replace(/[<>]| \.$/g, '') + (rule ? `  [${rule}]` : ''));
  for (const premise of premises) printProof(premise, `${indent}  `);
}

export async function tellStory(options: CorollaryModuleOptions): Promise<void> {
  const root = { module: AccessModule, imports: [CorollaryModule.forRoot(options)] };
  const app = await NestFactory.createApplicationContext(root, { logger: ['error'] });
  const directory = app.get(Directory);

  /** Waits for the gatekeeper only so that the lines print in order. */
  async function step(title: string, publish: () => Promise<Published>): Promise<void> {
    console.log(title);
    const { revision } = await app.get(Publisher).outcome(await publish());
    await app.get(Gatekeeper).reach(revision);
  }

  try {
    await step('Ada joins platform.', () => directory.join('ada', 'platform'));
    await step('Ada joins finance too.', () => directory.join('ada', 'finance'));
    await step('Ada leaves platform, and keeps the handbook through finance.', () =>
      directory.leave('ada', 'platform'),
    );

    console.log('Why may Ada read the handbook?');
    const why = await app.get<Connection>(Connection).explain(ex.ada, ex.mayRead, ex.handbook);
    if (why.holds) printProof(why.proof);

    await step('Ada is suspended.', () => directory.suspend('ada'));
    await step('Ada is reinstated.', () => directory.reinstate('ada'));
  } finally {
    await app.close();
  }
}
