import { Injectable, Logger } from '@nestjs/common';
import { messageOf } from '#dataset';
import { ask, Bus, Catalog, RegistryMirror, type Dataset } from '#events';
import { CorollaryError } from '#rdf';
import type { RegistryChange } from './model.js';

const REFRESH_WAIT_MS = 20_000;

/** The datasets whose setting `ontologies` names a prefix. Their reasoners say so in the registry's stream. */
@Injectable()
export class DatasetUses {
  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly mirror: RegistryMirror,
  ) {}

  /** Refuses a change that takes away a prefix in use. */
  async check({ removed, registered }: RegistryChange): Promise<void> {
    for (const prefix of removed.filter((gone) => !registered.some((added) => added.prefix === gone))) {
      const names = (await this.usersOf(prefix)).map(({ name }) => JSON.stringify(name));
      if (names.length === 0) continue;
      const message = `The ontology "${prefix}" is in use by ${names.join(', ')}. Take it out of the setting "ontologies" there first.`;
      throw new CorollaryError('conflict', 'ontology-in-use', message);
    }
  }

  /** Each reasoner refreshes on its own. Waiting for that lets the caller's next read see the difference. */
  async awaitRefresh(prefix: string): Promise<void> {
    const signal = AbortSignal.timeout(REFRESH_WAIT_MS);
    const active = (await this.usersOf(prefix)).filter(({ state }) => state === 'active');
    await Promise.all(
      active.map((dataset) =>
        ask(this.bus, this.catalog, dataset, { kind: 'ontologies' }, signal).catch((error: unknown) =>
          new Logger('registry').warn(`${dataset.name} has yet to take up "${prefix}": ${messageOf(error)}`),
        ),
      ),
    );
  }

  private async usersOf(prefix: string): Promise<Dataset[]> {
    const { uses } = await this.mirror.current();
    if (![...uses.values()].flat().includes(prefix)) return [];
    return (await this.catalog.list()).filter(({ id }) => uses.get(id)?.includes(prefix));
  }
}
