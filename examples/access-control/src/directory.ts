import { Injectable } from '@nestjs/common';
import { quad } from 'corollary/client';
import { Publisher, type Published } from 'corollary/client/nats';
import { ex } from './vocabulary.js';

/** Publishes who belongs where. It knows nothing of permissions. */
@Injectable()
export class Directory {
  constructor(private readonly publisher: Publisher) {}

  join(user: string, group: string): Promise<Published> {
    return this.publisher.write({ add: quad(ex[user], ex.memberOf, ex[group]) });
  }

  leave(user: string, group: string): Promise<Published> {
    return this.publisher.write({ delete: quad(ex[user], ex.memberOf, ex[group]) });
  }

  suspend(user: string): Promise<Published> {
    return this.publisher.write({ add: quad(ex[user], ex.status, ex.Suspended) });
  }

  reinstate(user: string): Promise<Published> {
    return this.publisher.write({ delete: quad(ex[user], ex.status, ex.Suspended) });
  }
}
