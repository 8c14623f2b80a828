/** The file of `--registry-file`: documents and ontologies to have in the registry from the start. */
import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Inject, Injectable, Logger, type OnApplicationBootstrap } from '@nestjs/common';
import { checkShape, documentKey, messageOf } from '#dataset';
import { CONFIG, type Config } from '#platform';
import { CorollaryError, decodeText, parseJson, type Json, Warnings } from '#rdf';
import { z } from 'zod';
import { Documents } from './documents/documents.js';
import { parseRegistration, type Registration } from './registry/registration.js';
import { Registry } from './registry/registry.js';

const FILE = z.strictObject({
  documents: z.array(z.strictObject({ url: z.string(), file: z.string() })).default([]),
  ontologies: z
    .array(z.looseObject({ owlFile: z.string().optional(), jsonldContextFile: z.string().optional() }))
    .default([]),
});

async function readText(path: string): Promise<string> {
  const bytes = await readFile(path).catch((cause: unknown) => {
    throw new CorollaryError('invalid', 'invalid-configuration', `${messageOf(cause)}.`, { cause });
  });
  return decodeText([bytes]);
}

@Injectable()
export class RegistryFile implements OnApplicationBootstrap {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly registry: Registry,
    private readonly documents: Documents,
  ) {}

  /** The service listens only once this is done, and a fault in the file stops it. */
  async onApplicationBootstrap(): Promise<void> {
    const path = this.config.registryFile;
    if (path === undefined) return;
    for (;;) {
      try {
        await this.apply(path);
        return;
      } catch (error) {
        // Postgres may be slow to start, and has been waited for.
        if (!(error instanceof CorollaryError) || error.code !== 'database-unavailable') throw error;
        new Logger('registry').warn(error.message);
      }
    }
  }

  private async apply(path: string): Promise<void> {
    let place = path;
    try {
      const content = parseJson(await readText(path));
      const { documents, ontologies } = checkShape(
        FILE,
        Array.isArray(content) ? { ontologies: content } : content,
        'the file',
      );
      const beside = (name: string): Promise<string> => readText(resolve(dirname(path), name));
      for (const { url, file } of documents) {
        place = `${path}, the document ${url}`;
        await this.documents.put(documentKey(url), await beside(file));
      }
      for (const [index, { owlFile, jsonldContextFile, ...fields }] of ontologies.entries()) {
        place = `${path}, ontology ${index + 1}`;
        if (owlFile !== undefined) fields.owl = await beside(owlFile);
        if (jsonldContextFile !== undefined)
          fields.jsonldContext = parseJson(await beside(jsonldContextFile));
        await this.ensure(parseRegistration(fields as Json));
      }
    } catch (cause) {
      if (!(cause instanceof CorollaryError) || cause.kind === 'unavailable') throw cause;
      throw new CorollaryError('invalid', 'invalid-configuration', `In ${place}: ${cause.message}`, {
        cause,
      });
    }
  }

  private async ensure(registration: Registration): Promise<void> {
    const isSettled = async (): Promise<boolean> => {
      const held = await this.registry.find(registration.prefix);
      if (held?.namespace !== registration.namespace) return false;
      const { overwrite, owl, jsonldContext } = registration;
      return !overwrite || isDeepStrictEqual([held.owl, held.jsonldContext], [owl, jsonldContext]);
    };
    if (await isSettled()) return;
    const warnings = new Warnings();
    await this.registry.register(registration, warnings.add).catch(async (error: unknown) => {
      // Another replica may have been quicker.
      if (!(await isSettled())) throw error;
    });
    for (const { detail } of warnings.list() ?? [])
      new Logger('registry').warn(`In the ontology "${registration.prefix}": ${detail}`);
  }
}
