import { randomBytes } from 'node:crypto';
import type * as RdfJs from '@rdfjs/types';
import { CorollaryError } from '../../errors.js';
import { termText } from '../../rdfjs.js';
import { blankTerm, RDF, taggedTerm, typedTerm, type TermText } from '../../terms.js';
import { isAbsoluteIri, isBlankLabel, isLanguageTag } from '../grammar.js';
import { termTooLong, type ReadLimits } from '../limits.js';
import { LONE_SURROGATE } from '../text/encodings.js';
import { excerpt, syntaxError } from './syntax-errors.js';

/**
 * Makes the canonical terms of one document, and refuses what RDF 1.1 or the limits do not allow.
 *
 * Blank node labels end up in stored data, so their shapes are fixed. After the prefix comes `_` and a written
 * label, `.` and the hex digits of a written label that N-Triples can't hold, or `-` and a count.
 */
export class TermMaker {
  private anonymousPrefix: string | undefined;
  private anonymousCount = 0;

  constructor(
    readonly limits: ReadLimits,
    private readonly blankNodePrefix?: string,
  ) {
    this.anonymousPrefix = blankNodePrefix;
  }

  /** The IRI `_:label` stands for the stored blank node of that label. */
  iri(iri: string): TermText {
    this.checkText(iri);
    if (isAbsoluteIri(iri)) return `<${iri}>`;
    if (iri.startsWith('_:') && iri.length > 2) return this.storedBlank(iri.slice(2));
    throw badIri(iri);
  }

  predicate(iri: string): TermText {
    if (iri.startsWith('_:')) throw syntaxError('A blank node cannot be a predicate. Use an IRI.');
    return this.iri(iri);
  }

  typed(lexical: string, datatype: string): TermText {
    this.checkText(lexical);
    this.checkText(datatype);
    if (!isAbsoluteIri(datatype)) throw badIri(datatype);
    if (datatype === `${RDF}langString`) {
      throw syntaxError('A literal of type rdf:langString needs a language tag. Write it as "text"@en.');
    }
    return typedTerm(lexical, datatype);
  }

  tagged(lexical: string, language: string): TermText {
    this.checkText(lexical);
    if (!isLanguageTag(language)) {
      throw syntaxError(`"${excerpt(language)}" is not a language tag. Write one such as en or en-GB.`);
    }
    return taggedTerm(lexical, language);
  }

  labelledBlank(label: string): TermText {
    if (this.blankNodePrefix === undefined) return this.storedBlank(label);
    this.checkText(label);
    return blankTerm(this.blankNodePrefix + (isBlankLabel(label) ? `_${label}` : `.${hex(label)}`));
  }

  anonymousBlank(): TermText {
    this.anonymousPrefix ??= randomBytes(12).toString('hex');
    return blankTerm(`${this.anonymousPrefix}-${this.anonymousCount++}`);
  }

  /** The text of a parser's term. Its blank nodes must already have labels that this maker gave. */
  fromRdfJs(term: RdfJs.Term): TermText {
    if (term.termType === 'NamedNode') return this.iri(term.value);
    if (term.termType !== 'Literal' || term.direction) return termText(term);
    return term.language
      ? this.tagged(term.value, term.language)
      : this.typed(term.value, term.datatype.value);
  }

  private storedBlank(label: string): TermText {
    this.checkText(label);
    return blankTerm(isBlankLabel(label) ? label : `hex.${hex(label)}`);
  }

  private checkText(text: string): void {
    if (text.length > this.limits.maxLiteralLength) throw termTooLong(this.limits);
    if (LONE_SURROGATE.test(text)) {
      throw syntaxError(
        'An escape gives half of a surrogate pair, which is no character. Write the whole one.',
      );
    }
  }
}

function hex(label: string): string {
  return Buffer.from(label).toString('hex');
}

function badIri(iri: string): CorollaryError {
  return isAbsoluteIri(`scheme:${iri}`)
    ? new CorollaryError(
        'invalid',
        'relative-iri',
        `<${excerpt(iri)}> is a relative IRI, and there is no base to resolve it against. Write it in full.`,
      )
    : new CorollaryError(
        'invalid',
        'bad-iri',
        `<${excerpt(iri)}> holds a space or another character that no IRI can. Percent-encode it, as in %20.`,
      );
}
