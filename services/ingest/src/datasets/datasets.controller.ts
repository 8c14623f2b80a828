import { Controller, Delete, Get, Inject, Logger, Param, Post } from '@nestjs/common';
import {
  checkSettings,
  checkShape,
  messageOf,
  unregisteredOntology,
  withDefaults,
  type Settings,
} from '#dataset';
import { ask, Bus, Catalog, checkDatasetName, RegistryMirror, RULE_FILES, type Dataset } from '#events';
import {
  CONFIG,
  Exchange,
  FORM_MEDIA_TYPE,
  Http,
  invalidParameter,
  pause,
  single,
  variableOf,
  type Config,
} from '#platform';
import { CorollaryError } from '#rdf';
import { checkBaseGraph } from '#records';
import { z } from 'zod';
import { OPERATIONS } from '../protocol/endpoints.js';
import { Statistics } from '../protocol/statistics.js';

const DATABASE_TYPES = ['mem', 'tdb', 'tdb1', 'tdb2'];
const CLEARING_MS = 10_000;

const logger = new Logger('datasets');

/** As Fuseki describes a dataset. */
export function describeDataset({ name, state, id, createdAt }: Dataset): object {
  const services = Object.entries(OPERATIONS).map(([type, { description, endpoints }]) => ({
    'srv.type': type,
    'srv.description': description,
    'srv.endpoints': endpoints,
  }));
  return {
    'ds.name': `/${name}`,
    'ds.state': state === 'active',
    'ds.services': services,
    name,
    id,
    createdAt,
  };
}

@Controller('$/datasets')
export class DatasetsController {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly statistics: Statistics,
    private readonly registry: RegistryMirror,
  ) {}

  @Get()
  async list(): Promise<object> {
    return { datasets: (await this.catalog.list()).map(describeDataset) };
  }

  @Get(':name')
  async get(@Param('name') name: string): Promise<object> {
    return describeDataset(await this.catalog.get(name, { fresh: true }));
  }

  @Post()
  async create(@Http() exchange: Exchange): Promise<object> {
    const { name, settings } = await readCreation(exchange);
    exchange.beforeChange();
    const { maxDatasets, idempotencyWindow } = this.config;
    const { known } = this.catalog;
    if (known.length >= maxDatasets && !known.some((dataset) => dataset.name === name)) {
      const message = `There are already ${known.length} datasets. Delete one, or raise ${variableOf('maxDatasets')}.`;
      throw new CorollaryError('refused', 'too-many-datasets', message);
    }
    for (const prefix of settings.ontologies ?? [])
      if (!Object.hasOwn(await this.registry.prefixes(), prefix)) throw unregisteredOntology(prefix);
    const url = `${exchange.serverUrl}/${checkDatasetName(name)}`;
    const dataset = await this.catalog.create({
      name,
      settings: withDefaults({ baseUrl: url, ...settings }),
      idempotencySeconds: idempotencyWindow,
    });
    // A regime's trivia hold of an empty dataset too. Once the reasoner answers, they are in the log.
    if (settings.trivia) await ask(this.bus, this.catalog, dataset, RULE_FILES, exchange.signal);
    if (settings.ontologies?.length)
      await ask(this.bus, this.catalog, dataset, { kind: 'ontologies' }, exchange.signal);
    exchange.setHeader('Location', url);
    return describeDataset(dataset);
  }

  @Post(':name')
  async setState(@Http() exchange: Exchange, @Param('name') name: string): Promise<object> {
    const state = single(await exchange.parameters(), 'state')?.toLowerCase();
    if (state !== 'active' && state !== 'offline') {
      throw invalidParameter('Give ?state=offline or ?state=active.');
    }
    exchange.beforeChange();
    await this.catalog.setState(name, state);
    return this.get(name);
  }

  @Delete(':name')
  async delete(@Http() exchange: Exchange, @Param('name') name: string): Promise<void> {
    exchange.beforeChange();
    await this.catalog.setState(name, 'deleting');
    this.statistics.forget(name);
    // The dataset is gone now. If its streams can't go yet, a reasoner removes them later.
    const cleared = this.catalog
      .finishPending(name)
      .catch((error: unknown) =>
        logger.warn(`The streams of ${name} are not removed yet: ${messageOf(error)}`),
      );
    await Promise.race([cleared, pause(CLEARING_MS, exchange.signal)]);
  }
}

async function readCreation(exchange: Exchange): Promise<{ name: string; settings: Partial<Settings> }> {
  const { mediaType } = exchange;
  // curl labels a body as a form unless it is told otherwise.
  if (mediaType === 'application/json' || (await exchange.text()).trimStart().startsWith('{')) {
    const { name, ...settings } = checkShape(
      z.looseObject({ name: z.string() }),
      await exchange.json(),
      'the dataset',
    );
    return { name, settings: checkBaseGraph(checkSettings(settings)) };
  }
  const parameters = await exchange.parameters();
  const [name, type] = [single(parameters, 'dbName'), single(parameters, 'dbType') ?? 'tdb2'];
  if (name === undefined) {
    const refusal =
      mediaType === '' || mediaType === FORM_MEDIA_TYPE
        ? 'The request names no dataset.'
        : "Fuseki's configuration files are not read.";
    throw new CorollaryError(
      'invalid',
      'missing-dataset-name',
      `${refusal} Send {"name": "shop"} as JSON, or the form field dbName.`,
    );
  }
  if (!DATABASE_TYPES.includes(type.toLowerCase())) {
    throw invalidParameter('dbType must be mem, tdb or tdb2. The dataset is durable with any of them.');
  }
  return { name: name.replace(/^\//, ''), settings: { unionDefaultGraph: false } };
}
