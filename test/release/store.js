// Stores something of everything through a running mesh: before the trimmed part of a log, in snapshots, and after them.
import { setTimeout as delay } from 'node:timers/promises';
import { jetstream } from '@nats-io/jetstream';
import { Objm } from '@nats-io/obj';
import { connect, headers } from '@nats-io/transport-node';
import * as contents from './contents.js';

const { EX, PREFIXES } = contents;
const CONTEXT = `${EX}context`;

export async function send(server, method, path, body, more = {}) {
  const isJson = body?.constructor === Object;
  const response = await fetch(server + path, {
    method,
    body: isJson ? JSON.stringify(body) : body,
    headers: { accept: 'application/json', ...(isJson && { 'content-type': 'application/json' }), ...more },
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${path} got ${response.status}: ${text}`);
  return text ? JSON.parse(text) : undefined;
}

async function until(condition) {
  for (const deadline = Date.now() + 60_000; !(await condition()); await delay(100))
    if (Date.now() > deadline) throw new Error(`The condition did not come true: ${condition}`);
}

async function runTask(url, path) {
  const { taskId } = await send(url, 'POST', path);
  await until(async () => (await send(url, 'GET', `/$/tasks/${taskId}`)).success);
}

/** Leaves two snapshots, and a log that no longer begins at its start. */
const compact = (url, name) =>
  until(async () => {
    await runTask(url, `/$/compact/${name}`);
    return (await fetch(`${url}/${name}/changes?since=0`)).status === 410;
  });

const add = (url, name, turtle) => send(url, 'POST', `/${name}/patch`, { add: PREFIXES + turtle });

export async function storeRegistry({ url }) {
  const register = (ontology) => send(url, 'POST', '/$/ontologies', ontology);
  await send(url, 'PUT', `/$/documents?url=${CONTEXT}`, {
    '@context': { '@vocab': EX, id: '@id', type: '@type' },
  });
  await send(url, 'PUT', `/$/documents?url=${EX}large`, {
    '@context': { name: `${EX}${'x'.repeat(1_100_000)}` },
  });
  await send(url, 'PUT', `/$/documents?url=${EX}removed`, { '@context': {} });
  await send(url, 'DELETE', `/$/documents?url=${EX}removed`);
  await register({ prefix: 'pets', namespace: `${EX}pets#` });
  const context = (await fetch(`${url}/$/context.jsonld`)).headers.get('content-location');
  await register({ prefix: 'pets', namespace: `${EX}pets#`, owl: contents.ONTOLOGY, overwrite: true });
  await register({ prefix: 'ship', namespace: `${EX}ship#`, jsonldContext: { captain: 'ship:captain' } });
  await register({ prefix: 'removed', namespace: `${EX}removed#` });
  await send(url, 'DELETE', '/$/ontologies/removed');
  return new URL(context, url).pathname;
}

/** Resolves with the revision after which the log is whole. */
export async function storeShop({ url, natsUrl, client }) {
  const put = (path, body) => send(url, 'PUT', `/shop${path}`, body);
  const ingest = (record) => send(url, 'POST', '/shop/ingest', record);
  const person = (id, name) => ({
    '@context': CONTEXT,
    id,
    type: 'Person',
    name,
    address: { city: 'London' },
  });
  await send(url, 'POST', '/$/datasets', {
    name: 'shop',
    regime: 'rdfs',
    ontologies: ['pets'],
    unionDefaultGraph: [`${EX}inside`, 'http://localhost/shop/person/ada'],
    maxDerived: 100_000,
  });
  for (const name of ['family', 'nodes', 'prices.n3']) await put(`/rules/${name}`, contents.RULE_FILES[name]);
  await put('/rules/removed', '[(?a <urn:p> ?b) -> (?b <urn:p> ?a)]');
  await put('/functions?iri=urn:twice', { parameters: ['x'], expression: '2 * ?x' });
  await put('/functions?iri=urn:removed', { parameters: [], expression: '0' });
  await add(url, 'shop', contents.EARLY_DATA);
  await send(url, 'POST', '/shop/patch', contents.largePatch('early'));
  await ingest({ '@context': CONTEXT, '@graph': [{ id: `${EX}Person`, label: 'Person' }], id: 'base' });
  await send(url, 'PATCH', '/shop/settings', { baseGraph: 'base' });
  for (const name of ['Augusta', 'Ada King']) await ingest(person('person/ada', name));
  await ingest(person('person/gone', 'Gone'));
  await ingest({ id: 'person/gone', _delete: true });
  await ingest({ id: 'note/plain', text: 'No context, so no graph' });
  await compact(url, 'shop');

  const { revision } = await send(url, 'PATCH', '/shop/settings', { maxSeconds: 200 });
  await put('/rules/values', contents.RULE_FILES.values);
  await put('/functions?iri=urn:isCat', { parameters: ['x'], expression: '?x = pets:Cat' });
  await send(url, 'DELETE', '/shop/rules/removed');
  await send(url, 'DELETE', '/shop/functions?iri=urn:removed');
  await send(url, 'POST', '/shop/patch', contents.largePatch('late'));
  await fetch(`${url}/shop/patch`, { method: 'POST', body: 'a rejected write' });
  await ingest(person('person/ada', 'Ada'));
  await ingest(person('urn:person:absolute', 'Absolute'));
  await send(url, 'POST', '/shop/update', `${PREFIXES} DELETE WHERE { :gone :age ?age }`, {
    'content-type': 'application/sparql-update',
  });
  await add(url, 'shop', contents.LATE_DATA);
  await send(url, 'PATCH', '/shop/settings', { validation: 'valid' });
  await runTask(url, '/$/backup/shop');

  const nats = await client.connectNats(natsUrl);
  const consumer = await nats.consumer('shop', { name: 'audit', since: revision });
  const handled = [];
  for await (const commit of consumer) if (handled.push(commit.revision) === 3) break;
  await nats.close();
  return { since: revision, consumer: { dataset: 'shop', name: 'audit', next: handled.at(-1) } };
}

export async function storeRegimes({ url }) {
  await send(url, 'POST', '/$/datasets', { name: 'owl', regime: 'owl-rl', baseUrl: `${EX}owl` });
  await add(url, 'owl', contents.OWL_DATA);
  await add(url, 'owl', ':bea a :Person .');
  await compact(url, 'owl');
  await add(url, 'owl', ':rex a :Dog ; :ownedBy :anne .');
  // These two have a log and no snapshot.
  await send(url, 'POST', '/$/datasets', { name: 'trivia', regime: 'rdfs', trivia: true });
  await add(url, 'trivia', ':bag rdf:_2 "two" . :p rdfs:domain :C ; rdfs:range xsd:integer . :a :p 1 .');
  await send(url, 'POST', '/$/datasets', { name: 'clock', clockInterval: 3600, unionDefaultGraph: false });
  await send(url, 'PUT', '/clock/rules/due', contents.CLOCK_RULES);
  const due = (task, year) => `${task} :due "${year}-01-01T00:00:00Z"^^xsd:dateTime .`;
  await add(url, 'clock', `${due(':past', 2000)} ${due(':future', 9000)} :Overdue rdfs:subClassOf :Urgent .`);
}

export async function storeOffline({ url }) {
  await send(url, 'POST', '/$/datasets', { name: 'deleted' });
  await send(url, 'DELETE', '/$/datasets/deleted');
  await send(url, 'POST', '/$/datasets', { name: 'offline' });
  await add(url, 'offline', ':applied :text "" .');
  await send(url, 'POST', '/$/datasets/offline?state=offline');
  await until(async () => (await fetch(`${url}/offline/status`)).status === 503);
}

/** Two writes over NATS that wait for the offline dataset. */
export async function storeWaitingWrites({ natsUrl }) {
  const connection = await connect({ servers: natsUrl });
  const stream = jetstream(connection);
  const uploads = await new Objm(stream).open('COROLLARY_UPLOADS_offline');
  await uploads.putBlob({ name: 'waiting' }, Buffer.from(contents.largePatch('uploaded')));
  const reference = headers();
  reference.set('Corollary-Body', 'COROLLARY_UPLOADS_offline/waiting');
  await stream.publish('corollary.write.offline', `A <${EX}published> <${EX}text> "" .`, { msgID: 'small' });
  await stream.publish('corollary.write.offline', '', { msgID: 'large', headers: reference });
  await connection.close();
  return { dataset: 'offline', subjects: ['applied', 'published', 'uploaded'].map((name) => EX + name) };
}

/** A write that a client may repeat after the upgrade. The mesh's idempotency window must outlast the fixture. */
export async function storeKeyedWrite({ url }) {
  await send(url, 'POST', '/$/datasets', { name: 'orders' });
  const [path, body] = ['/orders/patch', 'A <urn:order> <urn:is> <urn:paid> .'];
  const more = { 'idempotency-key': 'order-17', 'content-type': 'application/rdf-patch' };
  return { path, body, headers: more, receipt: await send(url, 'POST', path, body, more) };
}
