/** The work that every engine gets. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { RDF, RDFS, readRdf, type RdfFormat } from '#rdf';
import type { Triple } from './measurement.js';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

export function sharedPath(path: string): string {
  return join(resolve(projectRoot, process.env.COROLLARY_SHARED ?? '../shared'), path);
}

export async function inTemporaryFolder<T>(work: (folder: string) => Promise<T> | T): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'corollary-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const TYPE = `<${RDF}type>`;
export const SUBCLASS_OF = `<${RDFS}subClassOf>`;
export const eg = (name: string | number): string => `<urn:example:test:${name}>`;
export const ub = (name: string): string => `<http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#${name}>`;

export async function parse(
  bytes: Uint8Array,
  format: RdfFormat,
  blankNodePrefix?: string,
): Promise<Triple[]> {
  const triples: Triple[] = [];
  await readRdf([bytes], { format, blankNodePrefix }, (subject, predicate, object) =>
    triples.push([subject, predicate, object]),
  );
  return triples;
}

/** The ontology and LUBM(1) as N-Triples, with the university renamed in each further copy. */
export function* lubmParts(copies: number): Generator<Buffer> {
  yield readFileSync(sharedPath('suites/lubm/univ-bench.nt'));
  const university = gunzipSync(readFileSync(sharedPath('suites/lubm/university0.nt.gz'))).toString();
  for (let copy = 0; copy < copies; copy++)
    yield Buffer.from(
      copy === 0 ? university : university.replaceAll('University0.edu', `University0-${copy}.edu`),
    );
}

export const lubmBytes = (copies: number): Buffer => Buffer.concat([...lubmParts(copies)]);
export const lubm = (copies: number): Promise<Triple[]> => parse(lubmBytes(copies), 'ntriples');
export const lubmRules = (): string => readFileSync(sharedPath('peers/lubm.rules'), 'utf8');
export const lubmDeletes = (): Promise<Triple[]> =>
  parse(readFileSync(sharedPath('peers/lubm-deletes.nt')), 'ntriples');

export async function brick(): Promise<Triple[]> {
  const read = (name: string): Promise<Triple[]> =>
    parse(readFileSync(sharedPath(`suites/real/brick/${name}.n3`)), 'turtle', name);
  return [...(await read('Brick')), ...(await read('soda_hall'))];
}

export const TAXONOMY_RULE = '[(?c rdfs:subClassOf ?d) (?x rdf:type ?c) -> (?x rdf:type ?d)]';

/** Deep Taxonomy: one individual at the foot of a chain of classes, each with two more superclasses. */
export function deepTaxonomy(depth: number): Triple[] {
  const triples: Triple[] = [[eg('individual'), TYPE, eg('N0')]];
  for (let level = 0; level < depth; level++) {
    for (const kind of 'NIJ') triples.push([eg(`N${level}`), SUBCLASS_OF, eg(`${kind}${level + 1}`)]);
  }
  return triples;
}

/** The same numbers on every run. */
export function randomBelow(seed: number): (limit: number) => number {
  return (limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
}
