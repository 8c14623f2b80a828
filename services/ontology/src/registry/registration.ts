import { checkShape } from '#dataset';
import { CorollaryError, isAbsoluteIri, isJsonObject, type Json } from '#rdf';
import { z } from 'zod';
import type { Vocabulary } from './model.js';

export interface Registration extends Vocabulary {
  readonly owl?: string;
  readonly jsonldContext?: Json;
  readonly overwrite: boolean;
}

/** It has to fit a Postgres index. */
const MAX_NAMESPACE_LENGTH = 500;

export function isPrefix(text: string): boolean {
  return /^[A-Za-z](?:[\w.-]{0,62}[\w-])?$/.test(text);
}

export function isUrl(text: string): boolean {
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);
}

const isContextPart = (part: unknown): boolean =>
  isJsonObject(part) || (typeof part === 'string' && isUrl(part));

const text = z.string().refine((value) => !/\p{Surrogate}/u.test(value), 'it holds half of a surrogate pair');
const namespace = text.max(MAX_NAMESPACE_LENGTH).refine(isAbsoluteIri, 'expected an absolute IRI');

const REGISTRATION = z.strictObject({
  prefix: z
    .string()
    .refine(isPrefix, 'expected a letter and then up to 63 letters, digits, _, - or inner dots'),
  namespace: namespace.optional(),
  url: namespace.optional(),
  owl: text.nullish(),
  jsonldContext: z
    .custom<Json>(
      (value) => contextParts(value).every(isContextPart),
      'expected an object, an HTTP URL, or an array of these',
    )
    .nullish(),
  overwrite: z.boolean().default(false),
});

export function parseRegistration(body: Json): Registration {
  const { prefix, namespace, url, owl, jsonldContext, overwrite } = checkShape(
    REGISTRATION,
    body,
    'the registration',
  );
  const iri = namespace ?? url;
  if (iri === undefined || iri !== (url ?? iri)) {
    throw new CorollaryError(
      'invalid',
      'invalid-field',
      'Give the registration one "namespace". "url" is another name for it.',
    );
  }
  return {
    prefix,
    namespace: iri,
    owl: owl ?? undefined,
    jsonldContext: jsonldContext ?? undefined,
    overwrite,
  };
}

/** The objects and URLs of a context. A whole context document, with its `@context` key, stands for its content. */
export function contextParts(context: unknown): Json[] {
  return [context as Json]
    .flat()
    .flatMap((part) => (isJsonObject(part) && '@context' in part ? part['@context'] : part));
}
