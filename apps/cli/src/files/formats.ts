import { CorollaryError, formatOfFileName, formatOfMediaType, RDF_FORMATS, type RdfFormat } from '#rdf';
import type { ResultFormat } from '#sparql';

export type DataFormat = RdfFormat | 'conll';

export function formatOfFile(file: string): DataFormat | undefined {
  return /\.(conll|conllu|conllup|conllx|tsv)(\.gz)?$/i.test(file) ? 'conll' : formatOfFileName(file);
}

export function unknownInputFormat(): CorollaryError {
  const extensions = Object.values(RDF_FORMATS).map(({ extensions: [usual] }) => `.${usual}`);
  const message = `The name does not tell the format. End it in one of ${extensions.join(', ')}, .conllu, or give --input-format.`;
  return new CorollaryError('invalid', 'unknown-format', message);
}

/** A format's name, extension or media type. */
export function rdfFormatNamed(name: string): RdfFormat | undefined {
  const plain = name.toLowerCase().replace(/[-/]/, '');
  if (Object.hasOwn(RDF_FORMATS, plain)) return plain as RdfFormat;
  return formatOfFileName(`.${name}`) ?? formatOfMediaType(name);
}

export function dataFormat(name: string): DataFormat {
  const format = /^conll/i.test(name) ? 'conll' : rdfFormatNamed(name);
  if (format) return format;
  throw unknownOutputFormat(name, 'RDF', [...Object.keys(RDF_FORMATS), 'conll']);
}

/** A table for people, and JSON for a program. */
export function defaultTableFormat(): ResultFormat {
  return process.stdout.isTTY ? 'text' : 'json';
}

export function unknownOutputFormat(name: string, what: string, known: readonly string[]): CorollaryError {
  const message = `${JSON.stringify(name)} is no format for ${what}. Use one of ${known.join(', ')}.`;
  return new CorollaryError('invalid', 'unknown-output', message);
}
