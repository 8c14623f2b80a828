import { startService, type Config, type RunningService } from '#platform';
import { ReasonerModule } from './reasoner.module.js';

export function startReasoner(config: Config): Promise<RunningService> {
  return startService('reasoner', ReasonerModule, config);
}
