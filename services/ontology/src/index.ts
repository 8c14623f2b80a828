import { startService, type Config, type RunningService } from '#platform';
import { OntologyModule } from './ontology.module.js';
import { databaseUrl } from './registry/registry.module.js';

export async function startOntology(config: Config): Promise<RunningService> {
  // A missing database is reported at once, and not after the wait for NATS.
  databaseUrl(config);
  return startService('ontology', OntologyModule, config);
}
