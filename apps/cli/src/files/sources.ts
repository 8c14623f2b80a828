import { readdir, realpath, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { CorollaryError } from '#rdf';
import { inFile } from '../failure.js';
import { counted, note } from '../terminal/output.js';
import { formatOfFile } from './formats.js';
import type { Sources } from './manifest.js';
import { isUrl, readText } from './open.js';

export interface SourceOptions {
  readonly rules?: readonly string[];
  readonly regime?: Sources['regime'];
  readonly validation?: Sources['validation'];
  readonly inputFormat?: string;
}

const MANIFEST = /\.(ya?ml|rdfres)$/i;
const RULE_FILE = /\.rules$/i;
/** In a folder, these are seldom RDF or CoNLL. */
const GENERAL_PURPOSE = /\.(json|xml|tsv)(\.gz)?$/i;
const MAX_LISTED = 5;

/** A flag wins over a manifest. A file that is named twice is read once. */
export async function findSources(locations: readonly string[], options: SourceOptions): Promise<Sources> {
  const sources: Sources = { data: [], rules: [] };
  const isData = (file: string): boolean =>
    options.inputFormat === undefined
      ? formatOfFile(file) !== undefined && !GENERAL_PURPOSE.test(file)
      : !RULE_FILE.test(file) && !MANIFEST.test(file);
  const addData = async (location: string): Promise<void> => {
    const files = await filesIn(location, (file) => isData(file) || RULE_FILE.test(file));
    for (const file of files ?? [location])
      sources[files && RULE_FILE.test(file) ? 'rules' : 'data'].push(file);
  };
  const addRules = async (location: string): Promise<void> => {
    sources.rules.push(...((await filesIn(location, (file) => /\.(rules|n3)$/i.test(file))) ?? [location]));
  };

  for (const location of locations) {
    if (!MANIFEST.test(location)) {
      await addData(location);
      continue;
    }
    const [{ parseManifest }, text] = [await import('./manifest.js'), await readText(location)];
    const { data, rules, ...settings } = await inFile(location, () => parseManifest(location, text));
    for (const each of data) await addData(each);
    for (const each of rules) await addRules(each);
    Object.assign(sources, settings);
  }
  for (const location of options.rules ?? []) await addRules(location);
  const rules = distinct(sources.rules);
  return {
    data: distinct(sources.data, rules),
    rules,
    regime: options.regime ?? sources.regime,
    validation: options.validation ?? sources.validation,
    hasManifest: sources.hasManifest,
  };
}

function distinct(files: readonly string[], taken: readonly string[] = []): string[] {
  const seen = new Set(taken.filter((file) => file !== '-').map((file) => resolve(file)));
  return files.filter((file) => seen.size < seen.add(resolve(file)).size);
}

/** The wanted files in a folder and below it, by name. Nothing if the location is no folder. */
async function filesIn(location: string, isWanted: (file: string) => boolean): Promise<string[] | undefined> {
  if (location === '-' || isUrl(location) || !(await stat(location)).isDirectory()) return undefined;
  const files = await walk(location, new Set());
  const [wanted, skipped] = [files.filter(isWanted), files.filter((file) => !isWanted(file))];
  if (wanted.length === 0) {
    const message = `${location} holds no file to read. Check the extensions, or give --input-format.`;
    throw new CorollaryError('invalid', 'empty-folder', message);
  }
  const more = skipped.length > MAX_LISTED ? ', …' : '';
  if (skipped.length > 0)
    note(`Skipped ${counted(skipped.length, 'file')}: ${skipped.slice(0, MAX_LISTED).join(', ')}${more}`);
  return wanted;
}

/** Follows links, but enters no folder twice. Passes over hidden files. */
async function walk(folder: string, entered: Set<string>): Promise<string[]> {
  if (entered.size === entered.add(await realpath(folder)).size) return [];
  const found: string[][] = [];
  for (const name of (await readdir(folder)).sort()) {
    const path = join(folder, name);
    if (!name.startsWith('.'))
      found.push((await stat(path)).isDirectory() ? await walk(path, entered) : [path]);
  }
  return found.flat();
}
