export {
  documentLimits,
  fetchPolicy,
  freeBytes,
  variableOf,
  VERSION,
  type Config,
  type Role,
  type ServiceName,
} from './config/index.js';
export { openDatabase, type Database, type Transaction } from './database/index.js';
export { Exchange, Http, methodNotAllowed, type Payload } from './http/exchange.js';
export { flag, FORM_MEDIA_TYPE, single } from './http/form.js';
export { warningsHeader } from './http/request-options.js';
export { RdfOutput, requestedContext } from './http/rdf-output.js';
export { Requires } from './http/role-guard.js';
export { Lifecycle } from './lifecycle.js';
export { keepRunning, pause } from './pause.js';
export { CONFIG, startService, type RunningService } from './service.js';
export { sparqlText, targetGraph } from './http/sparql-protocol.js';
export type { Chunks } from './http/response-body.js';
export { Meters, observeEach, type Observation } from './telemetry/meters.js';
