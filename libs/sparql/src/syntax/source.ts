import { CorollaryError, isAbsoluteIri, isDatatypeIri, positionAt, type Position } from '#rdf';
import { resolveName } from '../iris.js';

/** A function defined by an expression. It is all text, so that it can be stored for good. */
export interface UserFunction {
  readonly parameters: readonly string[];
  /** As its author wrote it. */
  readonly expression: string;
  /** The same with full IRIs, and with the user functions that it calls written out. */
  readonly expanded: string;
}

export interface ParseOptions {
  readonly base?: string;
  /** For the prefixes that the text does not declare. */
  readonly prefixes?: Readonly<Record<string, string>>;
  /** By bare IRI. */
  readonly functions?: ReadonlyMap<string, UserFunction>;
  /** Lowers the limit on nesting. */
  readonly maxNesting?: number;
}

/** What the stack allows for parsing, planning and running. */
const MAX_NESTING = 500;

const STRING_ESCAPES: Partial<Record<string, string>> = {
  '"': '\\"',
  "'": "\\'",
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
};

/** One text being parsed: its base and prefixes so far, what it took from the options, and its errors. */
export class Source {
  readonly text: string;
  base: string | undefined;
  /** Those declared, and those of the options that were used. */
  readonly prefixes = new Map<string, string>();
  readonly usedPrefixes = new Map<string, string>();
  readonly usedFunctions = new Map<string, UserFunction | undefined>();
  /** Where each IRI is first written. */
  readonly iriOffsets = new Map<string, number>();
  /** The start of the last token that the parser took, for the errors that come without a place. */
  offset = 0;

  constructor(
    text: string,
    readonly options: ParseOptions,
  ) {
    this.base = options.base;
    this.text = text.replace(/^\uFEFF/, '');
    if (/\\u/i.test(this.text)) this.text = this.withoutCodePointEscapes();
    const lone = this.text.search(/\p{Surrogate}/u);
    if (lone >= 0) throw this.error('Half of a surrogate pair is not a character. Write \\UXXXXXXXX.', lone);
  }

  get maxNesting(): number {
    return Math.min(this.options.maxNesting ?? MAX_NESTING, MAX_NESTING);
  }

  resolve(iri: string): string {
    const resolved = resolveName(iri, this.base);
    if (resolved !== undefined) return resolved;
    if (iri.startsWith('_:')) throw this.error(`<${iri}> does not hold a blank node label.`);
    throw this.error(`<${iri}> is a relative IRI, and there is no base. Declare BASE, or write it in full.`);
  }

  /** Resolves a base or a namespace, which can't name a blank node. */
  absolute(iri: string): string {
    const resolved = this.resolve(iri);
    if (isAbsoluteIri(resolved)) return resolved;
    throw this.error(`<${iri}> can't be a base or a namespace. Write an IRI.`);
  }

  datatype(iri: string): string {
    if (isDatatypeIri(iri)) return iri;
    throw this.error(`<${iri}> can't follow ^^. Write the IRI of a datatype, or a language as in "text"@en.`);
  }

  /** The IRI of a prefixed name. */
  expand(name: string): string {
    const colon = name.indexOf(':');
    const prefix = name.slice(0, colon);
    let namespace = this.prefixes.get(prefix);
    if (namespace === undefined) {
      const { prefixes = {} } = this.options;
      if (!Object.hasOwn(prefixes, prefix)) {
        throw this.error(`The prefix "${prefix}:" is not declared. Add PREFIX ${prefix}: <…>.`);
      }
      namespace = this.absolute(prefixes[prefix]);
      this.prefixes.set(prefix, namespace);
      this.usedPrefixes.set(prefix, prefixes[prefix]);
    }
    return namespace + name.slice(colon + 1).replaceAll('\\', '');
  }

  userFunction(iri: string): UserFunction | undefined {
    const found = this.options.functions?.get(iri);
    this.usedFunctions.set(iri, found);
    return found;
  }

  error(message: string, offset = this.offset, code = 'sparql-syntax'): CorollaryError {
    return new CorollaryError('invalid', code, message, this.positionAt(offset));
  }

  /** Where a variable is assigned, or else first written. */
  offsetOfVariable(variable: string): number {
    const name = `[?$]${variable.slice(1)}(?![\\p{L}\\p{N}_])`;
    const assigned = this.text.search(new RegExp(`${name}(?<=\\b[Aa][Ss]\\s+\\S+)`, 'u'));
    return assigned >= 0 ? assigned : Math.max(this.text.search(new RegExp(name, 'u')), 0);
  }

  positionAt(offset = 0): Position {
    return positionAt(this.text, offset);
  }

  /** As in Turtle, an escaped quote or backslash is part of its string, and `\\u` is no escape. */
  private withoutCodePointEscapes(): string {
    return this.text.replace(/\\(?:\\|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})/g, (found, offset: number) => {
      if (found === '\\\\') return found;
      const codePoint = parseInt(found.slice(2), 16);
      if (codePoint > 0x10ffff) throw this.error(`${found} is beyond Unicode, which ends at 10FFFF.`, offset);
      const character = String.fromCodePoint(codePoint);
      return STRING_ESCAPES[character] ?? character;
    });
  }
}
