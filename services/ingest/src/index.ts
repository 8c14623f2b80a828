import { startService, type Config, type RunningService } from '#platform';
import { IngestModule } from './ingest.module.js';

export function startIngest(config: Config): Promise<RunningService> {
  return startService('ingest', IngestModule, config);
}
