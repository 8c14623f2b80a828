import { CorollaryError, type CorollaryErrorOptions } from '../../errors.js';

export function syntaxError(message: string, options?: CorollaryErrorOptions): CorollaryError {
  return new CorollaryError('invalid', 'bad-syntax', message, options);
}

export function rdf12Error(feature: 'triple term' | 'direction' | 'version'): CorollaryError {
  const message = {
    'triple term':
      'Triple terms and annotations are RDF 1.2, and only RDF 1.1 is read. ' +
      'Describe the triple with rdf:Statement, or put it in a named graph.',
    direction: 'A base direction is RDF 1.2, and only RDF 1.1 is read. Leave out the direction.',
    version: 'A version declaration is RDF 1.2, and only RDF 1.1 is read. Leave it out.',
  }[feature];
  return new CorollaryError('invalid', 'not-rdf-1-1', message);
}

/** A piece of the input that is short enough for a message, with control characters made visible. */
export function excerpt(text: string, length = 80): string {
  const shown = text
    .slice(0, length)
    .replace(/[\p{Control}\p{Surrogate}]/gu, (character) => JSON.stringify(character).slice(1, -1));
  return text.length > length ? `${shown}…` : shown;
}
