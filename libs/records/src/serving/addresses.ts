import { baseIriOf, type RecordSettings } from '#dataset';
import { CorollaryError } from '#rdf';
import { hasScheme, recordIdFault, recordIdOf, recordIri } from '../ids.js';

/** The IRIs that name a dataset's records, under `baseUrl`, and the URLs at which this server has them. */
export class Addresses {
  readonly base: string;
  readonly baseGraph: string | undefined;

  constructor(
    readonly datasetUrl: string,
    settings: RecordSettings,
  ) {
    this.base = baseIriOf(settings);
    this.baseGraph = settings.baseGraph === null ? undefined : recordIdOf(settings.baseGraph, this.base);
  }

  get capabilities(): string {
    const baseGraph =
      this.baseGraph === undefined ? '' : ` Base Graph: '${toAscii(this.iri(this.baseGraph))}',`;
    return `JSON-LD: 'True',${baseGraph} Subaddressing: 'True', Versioning: 'True'`;
  }

  /** What a path may spell. An id can hold escapes of its own, so the path as it was sent comes first. */
  spellings(path: string): string[] {
    return [...new Set([path, decodeURIComponent(path)])]
      .filter((text) => !text.includes('\0'))
      .map((text) => recordIdOf(text, this.base));
  }

  ids(path: string): string[] {
    return this.spellings(path).filter((id) => recordIdFault(id) === undefined);
  }

  iri(id: string): string {
    return recordIri(id, this.base);
  }

  record(id: string): string {
    return `${this.datasetUrl}/${pathOf(id)}`;
  }

  timeMap(id: string): string {
    return `${this.datasetUrl}/-tm-/${pathOf(id)}`;
  }

  version(version: string): string {
    return `${this.datasetUrl}/-VERSION-/${version}`;
  }

  /** The `Link` header of a record and of its versions. */
  links(id: string): string {
    const timeMaps = ['application/link-format', 'application/json'].map(
      (type) => `<${this.timeMap(id)}>; rel="timemap"; type="${type}"`,
    );
    return [...timeMaps, `<${this.record(id)}>; rel="original timegate"`].join(', ');
  }
}

function toAscii(iri: string): string {
  return iri.replace(/[^ -~]+/g, encodeURIComponent);
}

/** Where under its dataset a record is read. */
export function pathOf(id: string): string {
  if (hasScheme(id)) return encodeURIComponent(id);
  const isPlain = /^[ -~]*$/.test(id) && !/%(?![0-7][0-9a-f])/i.test(id);
  return isPlain ? id : encodeURI(id);
}

export function unknownRecord(path: string): CorollaryError {
  const message = `The dataset has no record or route ${JSON.stringify(path)}. POST records to its /ingest; a path that ends in * lists them.`;
  return new CorollaryError('not-found', 'unknown-record', message);
}
