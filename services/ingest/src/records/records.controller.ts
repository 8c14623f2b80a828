import { All, Controller, Get, NotFoundException } from '@nestjs/common';
import { isRoutePath, problem, ProblemError, type RecordSettings } from '#dataset';
import { Catalog, checkDatasetName, type Dataset, type Outcome } from '#events';
import {
  Exchange,
  flag,
  Http,
  invalidParameter,
  methodNotAllowed,
  Requires,
  single,
  type Payload,
} from '#platform';
import { CorollaryError, negotiate } from '#rdf';
import { recordIdOf } from '#records';
import {
  Addresses,
  History,
  linkFormat,
  lookUp,
  pathOf,
  RecordProjection,
  Representations,
  unknownRecord,
  type Found,
  type RecordReader,
} from '#records/server';
import { Forwarder } from '../forwarding/forwarder.js';
import { Writer } from '../writes/writer.js';

interface Reading {
  readonly dataset: Dataset;
  readonly reader: RecordReader;
  readonly addresses: Addresses;
  readonly history: History;
}

const LINK_FORMAT = 'application/link-format';
const STREAM_PATH = /^(?:(.+)\/)?activity-stream(?:\/type\/([^/]+))?(?:\/page\/([^/]+))?$/;
const ACTIVITY_PATH = /^activity-stream\/([0-9a-f-]{36})$/;

/** The routes of LOD Gateway, with the dataset as its namespace. */
@Controller(':dataset')
export class RecordsController {
  constructor(
    private readonly catalog: Catalog,
    private readonly writer: Writer,
    private readonly forwarder: Forwarder,
    private readonly projection: RecordProjection,
    private readonly representations: Representations,
  ) {}

  @All('ingest')
  @Requires('write')
  async ingest(@Http() exchange: Exchange): Promise<unknown> {
    if (exchange.method !== 'POST') throw methodNotAllowed(exchange, 'POST');
    const dataset = await this.catalog.getActive(exchange.datasetName);
    await this.projection.database();
    addressesOf(exchange, dataset, this.projection.knownSet(dataset));
    const { charset } = exchange;
    const submission = {
      channel: 'write',
      contentType: `application/x-ndjson${charset === undefined ? '' : `; charset=${charset}`}`,
      options: { mode: 'records', ifMatch: exchange.header('if-match') },
      body: exchange.stream(),
    } as const;
    return this.writer.write(exchange, submission, async (_receipt, outcome: Outcome) => {
      this.projection.prepare(dataset);
      const { ingested = [] } = await outcome.commitHeaders();
      const { base } = addressesOf(exchange, dataset, this.projection.knownSet(dataset));
      const results = ingested.map(
        ([id, result]) =>
          [id, result === 'stored' ? `${dataset.name}/${pathOf(recordIdOf(id, base))}` : result] as const,
      );
      return exchange.send('application/json', [JSON.stringify(Object.fromEntries(results))]);
    });
  }

  @Get('health')
  async health(@Http() exchange: Exchange): Promise<Payload> {
    const dataset = await this.catalog.getActive(exchange.datasetName);
    addressesOf(exchange, dataset, this.projection.knownSet(dataset));
    const database = await this.projection.database();
    const [hasDatabase, hasQuery] = await Promise.all([
      database.isReachable(),
      this.forwarder.query.isReady(),
    ]);
    if (hasDatabase && hasQuery)
      return exchange.setHeader('Cache-Control', 'no-store').send('text/plain; charset=utf-8', ['OK']);
    const detail = `${hasDatabase ? 'The query service' : 'Postgres'} does not answer. Check that it is running.`;
    throw new ProblemError(problem(500, 'unhealthy', detail));
  }

  /** A browser is led to the console, which asks for a token itself. A program gets the counts that it shows. */
  @Get('dashboard')
  @Requires('nothing')
  async dashboard(@Http() exchange: Exchange): Promise<object | string> {
    const type = negotiate(exchange.vary('Accept').header('accept'), ['text/html', 'application/json']);
    if (type !== 'application/json') return toConsole(exchange, '');
    exchange.require('read');
    return this.reading(exchange, async ({ reader }) => {
      const types = await reader.countByType();
      const records = types.reduce((sum, entry) => sum + entry.records, 0);
      return { records, activities: reader.set.activities, types };
    });
  }

  @Get('sparql-ui')
  @Requires('nothing')
  sparqlUi(@Http() exchange: Exchange): string {
    return toConsole(exchange, 'query');
  }

  /** An id is any path that no other route has, so the routes that hold one are told apart here. */
  @Get('*')
  async read(@Http() exchange: Exchange): Promise<unknown> {
    if (exchange.datasetName === '$') throw new NotFoundException();
    const path = exchange.path.split('/').slice(2).join('/').replace(/\/$/, '');
    const reading = <Result>(query: (context: Reading) => Promise<Result>): Promise<Result> =>
      this.reading(exchange, query);

    if (path.startsWith('-tm-/')) return this.timeMap(exchange, path.slice('-tm-/'.length));
    if (path.startsWith('-VERSION-/')) return this.version(exchange, path.slice('-VERSION-/'.length));
    const activity = ACTIVITY_PATH.exec(path)?.[1];
    if (activity !== undefined) return reading(({ history }) => history.activity(activity));
    const stream = STREAM_PATH.exec(path);
    if (stream) {
      const [record, type, page] = [1, 2, 3].map((group) => stream.at(group));
      if (record === undefined && type !== undefined)
        return reading(({ history }) => history.typeStream(decodeURIComponent(type), page));
      if (type !== undefined) throw new NotFoundException();
      return reading(({ history }) =>
        record === undefined ? history.datasetStream(page) : history.recordStream(record, page),
      );
    }
    if (isRoutePath(path)) throw new NotFoundException();
    const prefix = /^(.*)(?:\*|%2a)$/i.exec(path)?.[1];
    if (prefix !== undefined)
      return reading(({ history }) => history.listing(prefix, single(exchange.query, 'page')));

    const moment = exchange.vary('accept-datetime').header('accept-datetime');
    if (moment !== undefined) return this.timeGate(exchange, path, moment);
    const { dataset, addresses, found } = await reading(async (context) => {
      const { reader, addresses, dataset, history } = context;
      const found = await lookUp(reader, addresses, dataset, path);
      if (found) return { ...context, found };
      const deleted = await history.findRecord(path);
      if (deleted) exchange.setHeader('Link', addresses.links(deleted.id));
      throw unknownRecord(path);
    });
    if (found.part) exchange.setHeader('Location', addresses.record(found.recordId));
    return this.send(exchange, dataset, addresses, found);
  }

  private async timeMap(exchange: Exchange, path: string): Promise<Payload> {
    const links = await this.reading(exchange, ({ history }) => history.timeMap(path));
    return negotiate(exchange.header('accept'), [LINK_FORMAT, 'application/json']) === 'application/json'
      ? exchange.send('application/json', [JSON.stringify(links)])
      : exchange.send(LINK_FORMAT, [linkFormat(links)]);
  }

  /** A past version may hold what was since withdrawn, so public reads do not reach it. */
  private async version(exchange: Exchange, version: string): Promise<Payload | undefined> {
    exchange.requireToken();
    if (flag(exchange.query, 'infer', false))
      throw invalidParameter('Deductions are kept for the current record only. Leave out "infer".');
    const { dataset, addresses, found } = await this.reading(exchange, async (context) => ({
      ...context,
      found: await context.reader.version(version),
    }));
    if (found) return this.send(exchange, dataset, addresses, found);
    throw new CorollaryError(
      'not-found',
      'unknown-version',
      "There is no such version. A record's time map, at /-tm-/{id}, lists them.",
    );
  }

  /** https://www.rfc-editor.org/rfc/rfc7089#section-4.1.1 */
  private async timeGate(exchange: Exchange, path: string, header: string): Promise<string> {
    // An ISO time without a zone is in UTC. One without a fraction stands for the whole of its second.
    const moment =
      Date.parse(/T[\d:.]+$/.test(header) ? `${header}Z` : header) + (/:\d\d\.\d/.test(header) ? 0 : 999);
    if (Number.isNaN(moment) || !/\d{4}/.test(header))
      throw new CorollaryError(
        'invalid',
        'invalid-datetime',
        'Write Accept-Datetime like "Thu, 31 May 2007 20:35:00 GMT".',
      );
    const { addresses, activity } = await this.reading(exchange, async (context) => ({
      ...context,
      activity: await context.history.activityAt(path, moment),
    }));
    exchange.setHeader('Link', addresses.links(activity.recordId));
    if (activity.action === 'Delete')
      throw new CorollaryError(
        'not-found',
        'unknown-version',
        'The record was deleted at that time. Its time map lists the versions.',
      );
    exchange.status(302).setHeader('Location', addresses.version(activity.version) + exchange.search);
    return '';
  }

  private send(
    exchange: Exchange,
    { name }: Dataset,
    addresses: Addresses,
    found: Found,
  ): Promise<Payload | undefined> {
    return this.representations.send(exchange, addresses, found, async (iri) => {
      const path = `/${name}/-deductions-?record=${encodeURIComponent(iri)}`;
      const response = await this.forwarder.query.get(
        path,
        exchange.header('authorization'),
        exchange.signal,
      );
      exchange.setRevision(Number(response.headers['corollary-revision']));
      return response;
    });
  }

  private reading<Result>(exchange: Exchange, query: (context: Reading) => Promise<Result>): Promise<Result> {
    return this.catalog.withActive(exchange.datasetName, (dataset) =>
      this.projection.read(dataset, (reader) => {
        const addresses = addressesOf(exchange.setRevision(reader.set.sequence), dataset, reader.set);
        return query({ dataset, reader, addresses, history: new History(reader, addresses) });
      }),
    );
  }
}

function toConsole(exchange: Exchange, view: string): string {
  exchange
    .status(302)
    .setHeader('Location', `${exchange.serverUrl}/#/${checkDatasetName(exchange.datasetName)}/${view}`);
  return '';
}

/** Also gives the response its capabilities header. */
function addressesOf(exchange: Exchange, { name }: Dataset, settings: RecordSettings): Addresses {
  const addresses = new Addresses(`${exchange.serverUrl}/${name}`, settings);
  exchange.setHeader('X-LODGATEWAY-CAPABILITIES', addresses.capabilities);
  return addresses;
}
