// The part of the library that loads neither Nest nor NATS, for the command line.
export { isLoopback, localUrl, portTaken } from './addresses.js';
export { documentLimits, fetchPolicy, freeBytes } from './limits.js';
export {
  flagOf,
  OPTION_NAMES,
  OPTIONS,
  parseConfig,
  rawConfig,
  ROLES,
  SERVICES,
  variableOf,
  type Config,
  type OptionName,
  type RawConfig,
  type Role,
  type ServiceName,
} from './options.js';
export { CONFIG, SERVICE_NAME } from './tokens.js';
export { VERSION } from './version.js';
export { ServiceLogger } from './logger.js';
