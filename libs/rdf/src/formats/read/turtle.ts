import { EventEmitter } from 'node:events';
import type * as RdfJs from '@rdfjs/types';
import { DataFactory, Parser } from 'n3';
import type { CorollaryError } from '../../errors.js';
import { labelOf } from '../../terms.js';
import { maxPendingLength, nestedTooDeeply, termTooLong } from '../limits.js';
import { RDF_FORMATS } from '../media-types.js';
import type { TextConsumer } from '../text/decode.js';
import { located } from '../text/position.js';
import type { QuadSink, ReadOptions } from './options.js';
import { excerpt, rdf12Error, syntaxError } from './syntax-errors.js';
import type { TermMaker } from './term-maker.js';

interface Token {
  type: string;
  value: string;
  prefix: string;
  readonly line: number;
  readonly start: number;
}

interface ParseError extends Error {
  readonly context: { readonly line: number; readonly token?: Token };
}

/** N3.js's parser, with the callbacks that its published types leave out. */
interface StreamingParser {
  parse(
    input: EventEmitter,
    callbacks: {
      onQuad(error: ParseError | null, quad?: RdfJs.Quad | null): void;
      onPrefix(prefix: string, iri: RdfJs.NamedNode): void;
      onToken(token: Token): void;
    },
  ): void;
}

/** Turtle and TriG, through N3.js. It parses each piece as it is emitted, so errors come out of `write`. */
export class TurtleReader implements TextConsumer {
  private readonly input = new EventEmitter();
  private line = 1;
  private depth = 0;
  private lengthSinceToken = 0;

  constructor(
    private readonly options: ReadOptions,
    private readonly terms: TermMaker,
    sink: QuadSink,
  ) {
    const parser = new Parser({
      format: RDF_FORMATS[options.format].mediaType,
      baseIRI: options.base,
      blankNodePrefix: '_:',
      factory: { ...DataFactory, blankNode: (label) => this.blankNode(label) },
    }) as unknown as StreamingParser;
    parser.parse(this.input, {
      onQuad: (error, quad) => {
        if (error) throw this.explain(error);
        if (!quad) return;
        const { subject, predicate, object, graph } = quad;
        sink(
          terms.fromRdfJs(subject),
          terms.predicate(predicate.value),
          terms.fromRdfJs(object),
          terms.fromRdfJs(graph),
        );
      },
      onPrefix: (prefix, iri) => options.onPrefix?.(prefix, iri.value),
      onToken: (token) => this.inspect(token),
    });
  }

  write(text: string): void {
    this.lengthSinceToken += text.length;
    this.emit('data', text);
    const { limits } = this.terms;
    if (this.lengthSinceToken > maxPendingLength(limits)) throw termTooLong(limits, { line: this.line });
  }

  end(): void {
    // The lexer wants a character after some tokens before it takes them as whole.
    this.emit('data', ' ');
    this.emit('end');
  }

  private emit(event: string, text?: string): void {
    try {
      this.input.emit(event, text);
    } catch (error) {
      throw located(error, { line: this.line });
    }
  }

  private blankNode(label: string | undefined): RdfJs.BlankNode {
    if (label?.startsWith(':')) return DataFactory.blankNode(labelOf(this.terms.iri(`_${label}`)));
    return DataFactory.blankNode(
      labelOf(label ? this.terms.labelledBlank(label) : this.terms.anonymousBlank()),
    );
  }

  private inspect(token: Token): void {
    this.line = token.line;
    this.lengthSinceToken = 0;
    switch (token.type) {
      case 'IRI':
        // `<_:label>` goes on as a blank node. The colon, which no written label has, marks it as a stored one.
        if (token.value.startsWith('_:'))
          Object.assign(token, { type: 'blank', prefix: '_', value: token.value.slice(1) });
        break;
      case '[':
      case '(':
        if (++this.depth > this.terms.limits.maxNesting) throw nestedTooDeeply(this.terms.limits);
        break;
      case ']':
      case ')':
        this.depth--;
        break;
      case '<<':
      case '<<(':
      case '{|':
      case '~':
        throw rdf12Error('triple term');
      case 'dircode':
        throw rdf12Error('direction');
      case 'VERSION':
      case '@version':
        throw rdf12Error('version');
    }
  }

  private explain(error: ParseError): CorollaryError {
    const { line, token } = error.context;
    const reason = error.message.replace(/ on line \d+\.$/, '').replace(/\beof\b/, 'end of input');
    const { title } = RDF_FORMATS[this.options.format];
    return syntaxError(`This is not valid ${title}: ${excerpt(reason, 200)}.${this.advice(reason, token)}`, {
      line,
      column: token && token.start + 1,
      cause: error,
    });
  }

  private advice(reason: string, token: Token | undefined): string {
    if (reason.startsWith('Undefined prefix')) return ' Declare it with @prefix.';
    if (token?.type === 'eof') return ' Look for a missing "." or closing bracket.';
    if (/^Unexpected "<(?:\?xml|rdf:RDF|!DOCTYPE)/.test(reason))
      return ' If this is RDF/XML, send it as that.';
    if (/^Unexpected "</.test(reason)) return ' An IRI ends in ">", and a space in it is written %20.';
    if (/^Unexpected "(?:\?|=>)/.test(reason)) return ' Notation3 variables and rules are not data.';
    if (this.options.format === 'turtle' && (token?.type === '{' || token?.type === 'GRAPH')) {
      return ' Braces belong to TriG, JSON-LD or Notation3 rules: send it as what it is.';
    }
    return '';
  }
}
