import { startService, type Config, type RunningService } from '#platform';
import { QueryModule } from './query.module.js';

export function startQuery(config: Config): Promise<RunningService> {
  return startService('query', QueryModule, config);
}
