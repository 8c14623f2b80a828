/**
 * RDF/XML, through rdfxml-streaming-parser. The subclass drives the parser without its stream, applies the limits,
 * and steps in wherever the library would lose or misread data without an error: text that a comment or CDATA
 * splits, XML literals, nested entities, a document with no `rdf:RDF`, and one that is cut short.
 */
import type * as RdfJs from '@rdfjs/types';
import { DataFactory } from 'n3';
import { RdfXmlParser, type IActiveTag } from 'rdfxml-streaming-parser';
import type { CorollaryError } from '../../errors.js';
import { labelOf, OWL, RDF } from '../../terms.js';
import { isNcName } from '../grammar.js';
import { maxPendingLength, nestedTooDeeply, termTooLong } from '../limits.js';
import type { TextConsumer } from '../text/decode.js';
import { located } from '../text/position.js';
import type { QuadSink, ReadOptions } from './options.js';
import { excerpt, rdf12Error, syntaxError } from './syntax-errors.js';
import type { TermMaker } from './term-maker.js';
import { XmlEntities } from './xml-entities.js';
import { XmlLiteral } from './xml-literal.js';

type Tag = Parameters<RdfXmlParser['onTag']>[0];

/** What is used of the XML parser that the library keeps to itself. */
interface XmlParser {
  readonly line: number;
  readonly column: number;
  readonly ENTITIES: Record<string, string>;
  on(event: 'error', handler: (error: Error) => void): void;
  on(event: 'comment', handler: (text: string) => void): void;
  on(event: 'processinginstruction', handler: (instruction: { target: string; body: string }) => void): void;
  write(text: string): void;
  close(): void;
}

/**
 * The attributes that old documents write with no namespace.
 * https://www.w3.org/TR/rdf-syntax-grammar/#eventterm-attribute-URI
 */
const UNQUALIFIED = ['ID', 'about', 'resource', 'parseType', 'type'];

/** No XML text can hold this character. */
const IRI_MARK = '\0';

class StrictParser extends RdfXmlParser {
  readonly xml = this['saxParser'] as XmlParser;
  readonly entities: XmlEntities;
  /** Characters read since the last element or text. */
  pendingLength = 0;
  private readonly elements = this['activeTagStack'] as IActiveTag[];
  private depth = 0;
  private text = '';
  private literal: XmlLiteral | undefined;

  constructor(
    private readonly reading: ReadOptions,
    private readonly terms: TermMaker,
    private readonly onQuad: (quad: RdfJs.Quad) => void,
  ) {
    super({
      baseIRI: reading.base,
      trackPosition: true,
      validateUri: false,
      dataFactory: {
        ...DataFactory,
        blankNode: (label) =>
          DataFactory.blankNode(
            labelOf(label === undefined ? terms.anonymousBlank() : terms.labelledBlank(label)),
          ),
      },
    });
    this.entities = new XmlEntities(terms.limits);
    this.xml.on('error', (error) => {
      throw this.newParseError(error.message.replace(/^\d+:\d+: /, ''));
    });
    this.xml.on('comment', (text) => this.literal?.addMarkup(`<!--${text}-->`));
    this.xml.on('processinginstruction', ({ target, body }) =>
      this.literal?.addMarkup(`<?${target}${body && ` ${body}`}?>`),
    );
  }

  override push(quad: RdfJs.Quad): boolean {
    this.onQuad(quad);
    return true;
  }

  override newParseError(message: string): CorollaryError {
    return syntaxError(`This is not valid RDF/XML: ${excerpt(message.replace(/\.$/, ''), 200)}.`);
  }

  override validateNcname(name: string): void {
    if (!isNcName(name))
      throw this.newParseError(`"${name}" is not an XML name, which rdf:ID and rdf:nodeID need`);
  }

  override valueToUri(value: string, element: IActiveTag): RdfJs.NamedNode {
    try {
      return super.valueToUri(value, element);
    } catch {
      // The term maker says what is wrong with an IRI that does not resolve.
      return DataFactory.namedNode(value);
    }
  }

  override createLiteral(value: string, element: IActiveTag): RdfJs.Literal {
    if (!value.startsWith(IRI_MARK)) return super.createLiteral(value, element);
    return DataFactory.namedNode(value.slice(IRI_MARK.length)) as RdfJs.Term as RdfJs.Literal;
  }

  protected override onDoctype(doctype: string): void {
    for (const name of this.entities.declare(doctype)) {
      Object.defineProperty(this.xml.ENTITIES, name, {
        get: () => this.entities.expand(name),
        configurable: true,
      });
    }
  }

  protected override onText(text: string): void {
    this.pendingLength = 0;
    if (this.literal) this.literal.addText(text);
    else this.text += text;
    const { limits } = this.terms;
    if ((this.literal?.text ?? this.text).length > maxPendingLength(limits)) throw termTooLong(limits);
  }

  protected override onTag(tag: Tag): void {
    this.pendingLength = 0;
    if (++this.depth > this.terms.limits.maxNesting) throw nestedTooDeeply(this.terms.limits);
    if (this.literal) {
      this.literal.openElement(tag);
      return;
    }

    this.dropWhitespace();
    if (tag.uri === '') throw this.newParseError(`the element <${tag.name}> has no namespace`);
    for (const attribute of Object.values(tag.attributes)) {
      if (attribute.uri === '' && UNQUALIFIED.includes(attribute.local)) attribute.uri = RDF;
      if (attribute.prefix === 'xmlns') this.reading.onPrefix?.(attribute.local, attribute.value);
      if (attribute.uri === RDF && attribute.local === 'version') throw rdf12Error('version');
    }
    if (this.depth === 1) this.openDocument(tag);
    super.onTag(tag);
  }

  protected override onTagResource(tag: Tag, element: IActiveTag, parent: IActiveTag, isRoot: boolean): void {
    if (!isRoot && parent.predicateEmitted) {
      throw this.newParseError(
        `<${tag.name}> is a second value in one property element. Repeat the property`,
      );
    }
    this.resolveAttributes(tag, element);
    super.onTagResource(tag, element, parent, isRoot);
  }

  protected override onTagProperty(tag: Tag, element: IActiveTag, parent: IActiveTag): void {
    const parseType = rdfAttribute(tag, 'parseType');
    if (parseType?.value === 'Triple') throw rdf12Error('triple term');
    if (parseType && !['Resource', 'Collection'].includes(parseType.value)) {
      parseType.value = 'Literal';
      this.literal = new XmlLiteral();
    }
    this.resolveAttributes(tag, element);
    // The library would make a literal of an rdf:type attribute here.
    const type = rdfAttribute(tag, 'type');
    if (type) type.value = IRI_MARK + type.value;
    super.onTagProperty(tag, element, parent);
  }

  protected override onCloseTag(): void {
    this.depth--;
    if (this.literal?.closeElement()) return;
    const element = this.elements[this.elements.length - 1];
    if (this.literal || (element.predicate && !element.hadChildren)) {
      super.onText(this.literal?.text ?? this.text);
      this.text = '';
      this.literal = undefined;
    }
    this.dropWhitespace();
    super.onCloseTag();
  }

  /** The `rdf:RDF` element is optional around a single node. */
  private openDocument(root: Tag): void {
    if (root.uri === RDF && root.local === 'RDF') return;
    if (root.uri === OWL && root.local === 'Ontology' && 'ontologyIRI' in root.attributes) {
      throw syntaxError(
        'This is OWL/XML, which is not an RDF syntax. Save the ontology as RDF/XML or Turtle.',
      );
    }
    super.onTag({ ...root, uri: RDF, local: 'RDF', attributes: {} });
  }

  /** Applies `xml:base` and `xml:lang` before the attributes that they govern, in whatever order they stand. */
  private resolveAttributes(tag: Tag, element: IActiveTag): void {
    const { 'xml:base': base, 'xml:lang': language } = tag.attributes as Partial<Tag['attributes']>;
    if (language) element.language = language.value;
    if (base) element.baseIRI = this.valueToUri(base.value, element).value;
    delete tag.attributes['xml:base'];
    const type = rdfAttribute(tag, 'type');
    if (type) type.value = this.valueToUri(type.value, element).value;
  }

  private dropWhitespace(): void {
    const stray = this.text.trim();
    if (stray !== '') throw this.newParseError(`the text "${excerpt(stray)}" stands where only elements can`);
    this.text = '';
  }
}

function rdfAttribute(tag: Tag, local: string): Tag['attributes'][string] | undefined {
  return Object.values(tag.attributes).find(
    (attribute) => attribute.uri === RDF && attribute.local === local,
  );
}

export class RdfXmlReader implements TextConsumer {
  private readonly parser: StrictParser;

  constructor(
    options: ReadOptions,
    private readonly terms: TermMaker,
    sink: QuadSink,
  ) {
    this.parser = new StrictParser(options, terms, ({ subject, predicate, object }) =>
      sink(terms.fromRdfJs(subject), terms.predicate(predicate.value), terms.fromRdfJs(object), ''),
    );
  }

  write(text: string): void {
    this.parser.entities.noteInput(text.length);
    this.parser.pendingLength += text.length;
    this.locating(() => {
      this.parser.xml.write(text);
      if (this.parser.pendingLength > maxPendingLength(this.terms.limits))
        throw termTooLong(this.terms.limits);
    });
  }

  end(): void {
    this.locating(() => this.parser.xml.close());
  }

  private locating(parse: () => void): void {
    try {
      parse();
    } catch (error) {
      throw located(error, { line: this.parser.xml.line, column: Math.max(1, this.parser.xml.column) });
    }
  }
}
