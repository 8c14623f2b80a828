import {
  flagOf,
  OPTION_NAMES,
  OPTIONS,
  parseConfig,
  rawConfig,
  ServiceLogger,
  SERVICES,
  variableOf,
  type Config,
  type OptionName,
  type RawConfig,
  type ServiceName,
} from '#platform/config';
import type { RunningService } from '#platform';
import { Argument, Option, type Command } from 'commander';
import { withExamples } from './options.js';

const SERVE_ONLY: readonly OptionName[] = ['data', 'natsPort', 'natsHost', 'natsToken', 'example'];
const RUN_ONLY: readonly OptionName[] = ['queryUrl', 'ontologyUrl', 'natsFolder'];

/** Apart, so that the four can run side by side on one machine with no flags. */
const DEFAULT_PORTS: Record<ServiceName, string> = {
  ingest: '3030',
  query: '3031',
  reasoner: '3032',
  ontology: '3033',
};

/** A process loads only its own service. */
const STARTERS: Record<ServiceName, (config: Config) => Promise<RunningService>> = {
  ingest: async (config) => (await import('#ingest')).startIngest(config),
  reasoner: async (config) => (await import('#reasoner')).startReasoner(config),
  query: async (config) => (await import('#query')).startQuery(config),
  ontology: async (config) => (await import('#ontology')).startOntology(config),
};

function addOptions(command: Command, without: readonly OptionName[]): Command {
  for (const name of OPTION_NAMES.filter((option) => !without.includes(option))) {
    const { description, fallback } = OPTIONS[name];
    const isSwitch = fallback === 'false';
    const help = `${description}${fallback && !isSwitch ? ` Default: ${fallback}.` : ''}`;
    command.addOption(
      isSwitch
        ? new Option(`${flagOf(name)} [boolean]`, help).preset('true')
        : new Option(`${flagOf(name)} <value>`, help),
    );
  }
  return command.addHelpText(
    'after',
    `\nEach flag is also a variable: ${flagOf('natsReplicas')} is ${variableOf('natsReplicas')}.`,
  );
}

export function addServerCommands(program: Command): void {
  const serve = addOptions(program.command('serve'), RUN_ONLY)
    .description('Run the whole mesh, with NATS and Postgres embedded.')
    .action(async (flags: RawConfig) =>
      (await import('../serve/serve.js')).serve(rawConfig(flags, process.env)),
    );
  withExamples(serve, 'corollary serve --example', 'corollary serve --port 8080 --data /var/lib/corollary');
  const run = addOptions(program.command('run'), SERVE_ONLY)
    .description('Run one service, as a container does.')
    .addArgument(new Argument('<service>').choices(SERVICES))
    .action(runService);
  withExamples(run, 'corollary run query --nats nats://127.0.0.1:4222');
}

async function runService(name: ServiceName, flags: RawConfig): Promise<void> {
  const config = parseConfig({ port: DEFAULT_PORTS[name], ...rawConfig(flags, process.env) });
  const telemetry = await (await import('#platform/telemetry')).startTelemetry(name);
  const service = await STARTERS[name](config);
  new ServiceLogger(name, config).log(`The ${name} service listens at ${service.url}`);
  process.stdout.write(`${service.url}\n`);
  await new Promise((resolve) => process.once('SIGTERM', resolve).once('SIGINT', resolve));
  await service.stop();
  await telemetry.stop();
  process.exit(0);
}
