import { isRoutePath, MAX_RECORD_ID_BYTES, type Settings } from '#dataset';
import { CorollaryError, isAbsoluteIri } from '#rdf';

export function hasScheme(id: string): boolean {
  return /^[A-Za-z][A-Za-z0-9+.-]*:/.test(id);
}

/** An absolute id under the base is the same record as its relative form. */
export function recordIdOf(given: string, base: string): string {
  const rest = given.slice(base.length);
  return given.startsWith(base) && !hasScheme(rest) ? rest : given;
}

/** Also the name of the record's graph. */
export function recordIri(id: string, base: string): string {
  return hasScheme(id) ? id : base + id;
}

/** Why no record can have this id, if none can. */
export function recordIdFault(id: string): string | undefined {
  if (Buffer.byteLength(id) > MAX_RECORD_ID_BYTES) return `it is over ${MAX_RECORD_ID_BYTES} bytes long`;
  if (!isAbsoluteIri(recordIri(id, 'http://base/')) || /\p{Surrogate}/u.test(id))
    return 'it has a character that an IRI can not hold, such as a space';
  if (id.endsWith('*')) return 'a path that ends in * lists records';
  if (hasScheme(id))
    return /^urn:corollary:/i.test(id) ? "urn:corollary: names the server's own graphs" : undefined;
  const segments = id.split('/');
  if (id.startsWith('_:')) return 'it is a blank node';
  if (/[?#]/.test(id) || segments.some((segment) => /^(\.|%2e){0,2}$/i.test(segment)))
    return 'a relative id is a path with no ? or #, and no segment that is empty, . or ..';
  if (isRoutePath(id)) return "its first segment is a route's name, or begins with - or $";
  return segments.includes('activity-stream') ? 'the segment "activity-stream" names a history' : undefined;
}

export function checkBaseGraph<Given extends Partial<Settings>>(settings: Given): Given {
  if (typeof settings.baseGraph !== 'string' || recordIdFault(settings.baseGraph) === undefined)
    return settings;
  throw new CorollaryError(
    'invalid',
    'invalid-field',
    `Correct "baseGraph" in the settings: expected a record's id.`,
  );
}
