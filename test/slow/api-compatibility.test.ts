// Each case edits a copy of the first release's contracts, and holds it to the original.
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { contractBreaks, releasedContracts } from '../../scripts/compatibility/contracts.js';

const released = releasedContracts('0.1.0');

function breaksAfter(path: string, edit: (text: string) => string) {
  const edited = edit(released[path]);
  expect(edited).not.toBe(released[path]);
  return contractBreaks({ [path]: released[path] }, { [path]: edited }).join('\n');
}

function breaksAfterChange(path: string, change: (document) => unknown) {
  return breaksAfter(path, (text) => {
    const document = JSON.parse(JSON.stringify(parse(text, { maxAliasCount: -1 })));
    change(document);
    return JSON.stringify(document);
  });
}

it('reports a contract that is gone', () => {
  expect(contractBreaks({ 'asyncapi.yaml': '' }, {})).toEqual(['asyncapi.yaml is gone']);
});

describe('OpenAPI', () => {
  const after = (change) =>
    breaksAfterChange('openapi.yaml', ({ paths, components }) =>
      change({ paths, ...components, ...components.schemas, list: paths['/{dataset}/rules'].get }),
    );

  it.for([
    ['GET /{dataset}/rules is gone', (api) => delete api.paths['/{dataset}/rules']],
    ['query parameter dryRun is gone', (api) => (api.parameters.dryRun.name = 'dry')],
    ['query parameter base is now required', (api) => (api.parameters.base.required = true)],
    [
      'parameter x is now required',
      (api) => (api.list.parameters = [{ name: 'x', in: 'query', required: true }]),
    ],
    ['"maxLength" went from 256 to 64', (api) => (api.parameters.idempotencyKey.schema.maxLength = 64)],
    ['infer has another default', (api) => (api.parameters.infer.schema.default = false)],
    ['timeout no longer takes number', (api) => (api.parameters.timeout.schema.type = 'integer')],
    ['body application/trig is gone', (api) => delete api.requestBodies.Rdf.content['application/trig']],
    ['regime no longer takes "owl-rl"', (api) => api.Settings.properties.regime.enum.pop()],
    [
      'unionDefaultGraph no longer takes array',
      (api) => api.Settings.properties.unionDefaultGraph.oneOf.pop(),
    ],
    ['.* no longer takes any value', (api) => (api.Settings.additionalProperties = false)],
    ['.regime is now required', (api) => (api.Settings.required = ['regime'])],
    ['.skipped is gone', (api) => delete api.Receipt.properties.skipped],
    ['.lemmas is gone', (api) => delete api.Proof.properties.lemmas],
    ['.removed is no longer always given', (api) => api.Counts.required.pop()],
    ['.added may now give null', (api) => (api.Counts.properties.added.type = ['integer', 'null'])],
    ['severity may now give "info"', (api) => api.Violation.properties.severity.enum.push('info')],
    ['200 text/csv is gone', (api) => delete api.responses.Results.content['text/csv']],
    ['Corollary-Revision is no longer always given', (api) => (api.headers.Revision.required = false)],
    ['GET /{dataset}/rules 200 is gone', (api) => delete api.list.responses[200]],
    ['turns away a caller', (api) => (api.list.security = [{ bearer: ['admin'] }, { basic: ['admin'] }])],
  ])('reports: %s', ([message, change]) => {
    expect(after(change)).toContain(message);
  });

  it('accepts additions, wider inputs and narrower outputs', () => {
    const breaks = after((api) => {
      api.paths['/new'] = { get: { responses: {} } };
      api.list.parameters = [{ name: 'x', in: 'query' }];
      api.Receipt.properties.warnings = { type: 'array' };
      api.Receipt.required.push('warnings');
      api.Settings.properties.colour = { type: 'string' };
      api.parameters.idempotencyKey.schema.maxLength = 512;
      api.Violation.properties.type = { enum: ['class'] };
      api.paths['/{dataset}/rules/{file}'].put.security = api.list.security;
    });
    expect(breaks).toBe('');
  });
});

describe('AsyncAPI', () => {
  const after = (change) =>
    breaksAfterChange('asyncapi.yaml', (api) =>
      change({ ...api, ...api.components, ...api.components.schemas }),
    );

  it.for([
    ['send corollary.commit.{dataset} is gone', (api) => (api.channels.commit.address = 'commits.{dataset}')],
    ['no longer in the stream', (api) => (api.channels.write['x-stream'] = 'WRITES')],
    ['application/sparql-update is gone', (api) => delete api.channels.write.messages.update],
    ['may now give text/turtle', (api) => (api.channels.commit.messages.more = api.messages.document)],
    ['Nats-Msg-Id is now required', (api) => (api.writeHeaders.required = ['Nats-Msg-Id'])],
    ['Corollary-Receipt is gone', (api) => delete api.outcomeHeaders.properties['Corollary-Receipt']],
    ['may now give "2"', (api) => (api.outcomeHeaders.properties['Corollary-Format'].const = '2')],
    ['payload.detail is no longer always given', (api) => api.messages.rejection.payload.required.pop()],
  ])('reports: %s', ([message, change]) => {
    expect(after(change)).toContain(message);
  });

  it('accepts additions', () => {
    const breaks = after((api) => {
      api.channels.write.messages.csv = { contentType: 'text/csv' };
      api.outcomeHeaders.properties.New = { type: 'string' };
      api.outcomeHeaders.required.push('New');
    });
    expect(breaks).toBe('');
  });
});

describe('the command line', () => {
  const after = (change) => breaksAfterChange('commands.json', change);

  it.for([
    ['corollary watch is gone', (all) => delete all['corollary watch']],
    ['corollary load --replace is gone', (all) => delete all['corollary load']['--replace']],
    ['--replace: its value is no longer', (all) => (all['corollary load']['--replace'].value = 'required')],
    ['--regime no longer takes owl-rl', (all) => all['corollary load']['--regime'].choices.pop()],
    ['argument 2 is now required', (all) => (all['corollary query']['argument 2'].required = true)],
  ])('reports: %s', ([message, change]) => {
    expect(after(change)).toContain(message);
  });

  it('accepts additions', () => {
    const breaks = after((all) => {
      all['corollary new'] = {};
      all['corollary load']['--new'] = { value: 'none' };
      all['corollary load']['--regime'].choices.push('new');
    });
    expect(breaks).toBe('');
  });
});

describe('TypeScript', () => {
  const after = (entry: string, ...edits: string[][]) =>
    breaksAfter(`typescript/${entry}.api.md`, (report) =>
      edits.reduce((text, [from, to]) => {
        expect(text).toContain(from);
        return text.replace(from, to);
      }, report),
    );

  it.for([
    ['blankNode is gone', 'export function blankNode', 'function blankNode'],
    ['Document is gone', 'export { Document_2 as Document }', ''],
    ["Property 'tick' is missing", 'tick(): Promise<Receipt>;', ''],
    ['EngineOptions.print is gone', 'readonly print?: (line: string) => void;', ''],
    ['Receipt.skipped.line is gone', 'readonly line?: number;\n        readonly detail', 'readonly detail'],
    [
      'Engine.update(options) is gone',
      'SparqlSource, options?: ReadOptions): Promise<Receipt>',
      'SparqlSource): Promise<Receipt>',
    ],
    ['Engine: ', 'text: string, options?: RuleOptions', 'text: string, options: RuleOptions'],
    ['Engine: ', 'constructor(options?: EngineOptions)', 'constructor(options: EngineOptions)'],
    ["Types of property 'load'", " | 'jsonld' | 'rdfxml'", " | 'jsonld'"],
    ["Types of property 'explain'", 'explain(subject: Term', 'explain(subject: NamedNode'],
    ["Property 'mode' is missing", 'interface LoadOptions {', 'interface LoadOptions { mode: string;'],
    ["Types of property 'severity'", "'error' | 'warning'", "'error' | 'warning' | 'info'"],
    ["Types of property 'deductions'", 'readonly deductions: number', 'readonly deductions?: number'],
    ['Cannot find module', "{ Quad } from '@rdfjs/types'", "{ Quad } from 'missing'"],
  ])('reports: %s', ([message, from, to]) => {
    expect(after('engine', [from, to])).toContain(message);
  });

  it('reports an overload or a static method that is gone', () => {
    expect(
      after('client', ['changes(options: ChangesOptions): AsyncGenerator<Commit | Rejection>;', '']),
    ).toContain("'changes'");
    expect(after('client-nest', ['static forRoot(', 'static root('])).toContain("'forRoot'");
  });

  it('accepts additions, wider inputs and narrower outputs', () => {
    const breaks = after(
      'client',
      ['export class Change {', 'export function added(): void;\nexport class Change { clear(): void;'],
      ['interface Receipt {', 'interface Receipt { readonly warnings: readonly string[];'],
      ['interface WriteOptions extends CallOptions {', '$& readonly quiet?: boolean;'],
      ['interface MappingDefinition<T extends object> {', '$& readonly label?: string;'],
      ['type ChangeSource = Change', 'type ChangeSource = Iterable<Quad> | Change'],
      ['getRules(name: string, input?: CallOptions', '$&, more?: number'],
      [
        'rules(input?: CallOptions): Promise<RuleListing>;',
        'rules(input: { brief: true }): Promise<string[]>; $&',
      ],
      ["severity: 'error' | 'warning'", "severity: 'error'"],
    );
    expect(breaks).toBe('');
  });
});
