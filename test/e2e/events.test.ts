import { Parser } from 'n3';
import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, expand, PREFIXES } from '../support/dataset.js';
import { it } from '../support/fixtures.js';
import { changeRows } from '../support/nats-client.js';

const INFERRED = '<urn:corollary:inferred>';
const rows = (...lines) => lines.map(expand).sort();

describe('a plain JetStream client', () => {
  it('publishes a patch and consumes exactly the net change', async ({ dataset, nats }) => {
    const next = await nats.outcomes(dataset.name);
    const write = (patch, headers) => nats.publish(`corollary.write.${dataset.name}`, expand(patch), headers);
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b, :c . :b :parent :d .');
    await next();
    await next();

    const traceparent = '00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01';
    const patch =
      'A :a :parent :b .\nD :b :parent :d .\nA :c :parent :d .\nA :x :p :y .\nD :x :p :y .\nD :never :was :there .';
    await write(patch, { 'Nats-Msg-Id': 'order-17', traceparent });
    const commit = await next();

    expect(commit.subject).toBe(`corollary.commit.${dataset.name}`);
    // `:a :ancestor :d` lost one derivation and gained another, so it is not mentioned.
    expect(changeRows(commit.text)).toEqual(
      rows(
        'D :b :parent :d .',
        'A :c :parent :d .',
        `D :b :ancestor :d ${INFERRED} .`,
        `A :c :ancestor :d ${INFERRED} .`,
      ),
    );
    expect(commit.headers.toRecord()).toMatchObject({
      'Corollary-Write-Id': ['order-17'],
      'Content-Type': ['application/rdf-patch'],
      traceparent: [expect.stringContaining('0af7651916cd43dd8448eb211c80319c')],
      'ce-specversion': ['1.0'],
      'ce-type': ['corollary.commit'],
      'ce-id': [String(commit.sequence)],
    });
    expect((await dataset.call('/sparql?query=ASK{}')).revision).toBe(commit.sequence);
  });

  it('gets a rejection with the line for a malformed write, and the next goes through', async ({
    dataset,
    nats,
  }) => {
    const next = await nats.outcomes(dataset.name);
    await nats.publish(`corollary.write.${dataset.name}`, expand('A :a :p :b .\nA :a :p .\n'), {
      'Nats-Msg-Id': 'bad',
    });
    await nats.publish(`corollary.write.${dataset.name}`, expand('A :c :p :d .'));

    const rejection = await next();
    expect(rejection.subject).toBe(`corollary.reject.${dataset.name}`);
    expect(rejection.headers.get('Corollary-Write-Id')).toBe('bad');
    expect(JSON.parse(rejection.text)).toMatchObject({ status: 400, line: 2 });
    expect(changeRows((await next()).text)).toEqual(rows('A :c :p :d .'));
    expect(await dataset.rows('SELECT * { ?s ?p ?o }')).toEqual([':c :p :d']);
  });

  it('can send each kind of body', async ({ dataset, nats }) => {
    const next = await nats.outcomes(dataset.name);
    const bodies = {
      'application/json': JSON.stringify({ add: `${PREFIXES} :a :p 1 .` }),
      'application/sparql-update': `${PREFIXES} INSERT { :b :p ?o } WHERE { :a :p ?o }`,
      'text/turtle': `${PREFIXES} :c :p 3 .`,
      'application/ld+json': JSON.stringify({ '@id': 'http://example.org/d', 'http://example.org/p': 4 }),
    };
    for (const [type, body] of Object.entries(bodies)) {
      await nats.publish(`corollary.write.${dataset.name}`, body, { 'content-type': type });
      expect(changeRows((await next()).text)).toHaveLength(1);
    }
    expect(await dataset.rows('SELECT ?s ?o { ?s :p ?o }')).toEqual([':a 1', ':b 1', ':c 3', ':d 4']);
  });

  it('changes rules only through the admin subject', async ({ dataset, nats }) => {
    const next = await nats.outcomes(dataset.name);
    const change = JSON.stringify({ rules: { main: { text: ANCESTOR_RULES } } });
    await nats.publish(`corollary.write.${dataset.name}`, change, { 'Content-Type': 'application/json' });
    expect(JSON.parse((await next()).text)).toMatchObject({ status: 403, code: 'admin-only' });

    await nats.publish(`corollary.admin.${dataset.name}`, change);
    const commit = await next();
    expect((await dataset.call('/rules/main')).text).toBe(ANCESTOR_RULES);

    await nats.publish(`corollary.write.${dataset.name}`, commit.text);
    expect(JSON.parse((await next()).text)).toMatchObject({ status: 403, code: 'admin-only' });
  });

  it('sends and receives a body over the payload limit through the Object Store', async ({
    dataset,
    nats,
  }) => {
    const next = await nats.outcomes(dataset.name);
    const lines = Array.from({ length: 30_000 }, (_, index) => expand(`A :s${index} :p "é${index}" .`));
    const bucket = `COROLLARY_UPLOADS_${dataset.name}`;
    await (await nats.objects.open(bucket)).putBlob({ name: 'big/one' }, Buffer.from(lines.join('\n')));
    await nats.publish(`corollary.write.${dataset.name}`, '', { 'Corollary-Body': `${bucket}/big/one` });

    const commit = await next();
    expect(commit.headers.has('Corollary-Body')).toBe(true);
    expect(changeRows(commit.text)).toEqual(lines.sort());
    expect(await dataset.count()).toBe(30_000);

    for (const [reference, code] of [
      [commit.headers.get('Corollary-Body'), 'foreign-bucket'],
      [`${bucket}/missing`, 'unreadable-object'],
    ]) {
      await nats.publish(`corollary.write.${dataset.name}`, '', { 'Corollary-Body': reference });
      expect(JSON.parse((await next()).text).code).toBe(code);
    }
  });

  it('can not block a dataset with odd headers', async ({ dataset, nats }) => {
    const next = await nats.outcomes(dataset.name);
    const subject = `corollary.write.${dataset.name}`;
    await nats.publish(subject, '', { 'Nats-Msg-Id': 'x'.repeat(60_000), traceparent: 'nonsense' });
    expect((await next()).subject).toContain('commit');
    const odd = [
      { 'Content-Type': 'image/png' },
      { 'Corollary-Format': '99' },
      { 'Corollary-Options': 'mode=melt' },
      { 'Corollary-If-Revision': 'x' },
    ];
    for (const headers of odd) {
      await nats.publish(subject, '', headers);
      expect((await next()).subject).toContain('reject');
    }
    await dataset.add(':a :p :b .');
    expect(await dataset.count()).toBe(1);
  });

  it('rebuilds what SPARQL sees by replaying all commits', async ({ dataset, nats }) => {
    await dataset.add(':a :parent :b . :b :parent [ :parent :a ; :name "two\\nlines \\"quoted\\""@EN ] .');
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':g { :b :parent :c . :a :parent :b . :a :ancestor :c }');
    await dataset.call('/patch', { method: 'POST', body: 'nonsense' });
    await dataset.delete(':a :parent :b . :g { :a :ancestor :c }');
    const { revision } = await dataset.update('DELETE WHERE { ?x :parent :a }');

    const quads = new Set<string>();
    const next = await nats.outcomes(dataset.name);
    for (let sequence = 0; sequence < revision;) {
      const outcome = await next();
      sequence = outcome.sequence;
      for (const row of outcome.text.split('\n')) {
        if (row.startsWith('D ')) expect(quads.delete(row.slice(2))).toBe(true);
        if (row.startsWith('A ')) expect(quads.size).toBeLessThan(quads.add(row.slice(2)).size);
      }
    }

    const triples = (text) =>
      new Set(
        new Parser({ blankNodePrefix: '' })
          .parse(text)
          .map(({ subject, predicate, object }) => `${subject.id} ${predicate.id} ${object.id}`),
      );
    const seen = await dataset.send('GET', '/sparql?query=CONSTRUCT WHERE { ?s ?p ?o }&output=nt');
    expect(triples([...quads].join('\n'))).toEqual(triples(seen.text));
    expect([...quads].sort()).toEqual(await dataset.dump());
    expect(await dataset.ask(':a :ancestor :c')).toBe(true);
  });
});
