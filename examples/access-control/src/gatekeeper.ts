import { EventEmitter, once } from 'node:events';
import { Injectable } from '@nestjs/common';
import type { Commit } from 'corollary/client';
import { OnCommit } from 'corollary/client/nest';
import { EX, ex } from './vocabulary.js';

function permissionsIn(quads: Commit['inferred']['added']): string[] {
  return quads
    .filter(({ predicate }) => predicate.equals(ex.mayRead))
    .map(({ subject, object }) => `${subject.value} may read ${object.value}`.replaceAll(EX, ''))
    .sort();
}

/** Hears of each permission that appears or goes. It knows nothing of groups. */
@Injectable()
export class Gatekeeper {
  private readonly progress = new EventEmitter();
  private revision = 0;

  @OnCommit({ name: 'gatekeeper' })
  apply({ revision, inferred }: Commit): void {
    for (const permission of permissionsIn(inferred.removed)) console.log(`  revoked: ${permission}`);
    for (const permission of permissionsIn(inferred.added)) console.log(`  granted: ${permission}`);
    this.revision = revision;
    this.progress.emit('commit');
  }

  async reach(revision: number): Promise<void> {
    while (this.revision < revision) await once(this.progress, 'commit');
  }
}
