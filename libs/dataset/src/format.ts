import { CorollaryError } from '#rdf';

/** The version of everything that the mesh keeps in JetStream: envelopes, commits, snapshots and key-value entries. */
export const FORMAT_VERSION = 1;

export class NewerFormatError extends CorollaryError {
  override readonly name = 'NewerFormatError';

  constructor(what: string, version: number) {
    super(
      'unavailable',
      'newer-format',
      `${what} has format ${version}, and this release reads up to ${FORMAT_VERSION}. It is left untouched: upgrade Corollary.`,
    );
  }
}

export function requireKnownFormat(what: string, version: number): void {
  if (version > FORMAT_VERSION) throw new NewerFormatError(what, version);
}
