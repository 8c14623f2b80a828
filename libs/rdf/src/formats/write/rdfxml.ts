import {
  iriOf,
  isBlank,
  isIri,
  isLiteral,
  labelOf,
  literalOf,
  RDF,
  XSD,
  type TermText,
} from '../../terms.js';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from '../../vocabulary.js';
import { isNcName } from '../grammar.js';
import { excerpt } from '../read/syntax-errors.js';
import { escapeXmlAttribute, escapeXmlText, fitsXml, splitAtXmlName } from '../xml.js';
import { cannotWrite, layOut, type Description, type Value } from './layout.js';
import type { Namespaces } from './namespaces.js';
import type { QuadWindow } from './windows.js';

const INDENT = '  ';

/** The names that RDF/XML takes for its own syntax. */
const RESERVED = new Set(
  'RDF Description ID about parseType resource nodeID datatype li bagID aboutEach aboutEachPrefix'
    .split(' ')
    .map((name) => RDF + name),
);
const XMLNS = 'http://www.w3.org/2000/xmlns/';

interface ElementName {
  readonly name: string;
  /** The name, with the declaration of its namespace if the root element lacks it. */
  readonly opening: string;
}

/** Abbreviated RDF/XML: typed node elements, nested blank nodes and collections. */
export class RdfXmlWriter {
  /** The prefix of each namespace that the root element declares. */
  private readonly declared = new Map([[RDF, 'rdf']]);
  private readonly names = new Map<TermText, ElementName | undefined>();
  private rootIsWritten = false;

  constructor(private readonly namespaces: Namespaces) {}

  write({ quads, first, last }: QuadWindow): string {
    const graphs = layOut(quads, first && last, { nestedNodes: true, literalsInLists: false });
    const body = (graphs.get('') ?? []).map((description) => this.node(description, INDENT)).join('');
    this.names.clear();
    return (first ? this.root() : '') + body + (last ? '</rdf:RDF>\n' : '');
  }

  private root(): string {
    this.rootIsWritten = true;
    const declarations = [...this.declared].map(
      ([iri, prefix]) => `\n    ${attribute(`xmlns:${prefix}`, iri)}`,
    );
    return `<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF${declarations.join('')}>\n`;
  }

  private node({ subject, properties }: Description, indent: string): string {
    const types = properties.find(([predicate]) => predicate === RDF_TYPE)?.[1] ?? [];
    const type = types.find((value): value is TermText => typeof value === 'string' && !!this.nameOf(value));
    const { name, opening } = this.nameOf(type ?? '') ?? {
      name: 'rdf:Description',
      opening: 'rdf:Description',
    };
    const children = properties.flatMap(([predicate, values]) =>
      values
        .filter((value) => predicate !== RDF_TYPE || value !== type)
        .map((value) => this.property(predicate, value, indent + INDENT)),
    );
    const start = `${indent}<${opening}${subject === undefined ? '' : ` ${reference('rdf:about', subject)}`}`;
    return children.length === 0 ? `${start}/>\n` : `${start}>\n${children.join('')}${indent}</${name}>\n`;
  }

  private property(predicate: TermText, value: Value, indent: string): string {
    const element = this.nameOf(predicate);
    if (!element) {
      throw cannotWrite(
        `RDF/XML has no element name for the property ${excerpt(predicate, 200)}. Ask for Turtle.`,
      );
    }
    const [start, end] = [`${indent}<${element.opening}`, `</${element.name}>\n`];
    if (Array.isArray(value)) {
      const members = value.map((member) => this.node(asDescription(member), indent + INDENT));
      return `${start} rdf:parseType="Collection">\n${members.join('')}${indent}${end}`;
    }
    if (typeof value !== 'string') return `${start}>\n${this.node(value, indent + INDENT)}${indent}${end}`;
    if (!isLiteral(value)) return `${start} ${reference('rdf:resource', value)}/>\n`;
    const { lexical, datatype, language } = literalOf(value);
    const typed = datatype === `${XSD}string` ? '' : ` ${attribute('rdf:datatype', datatype)}`;
    return `${start}${language ? ` xml:lang="${language}"` : typed}>${escapeXmlText(writable(lexical))}${end}`;
  }

  private nameOf(term: TermText): ElementName | undefined {
    if (!this.names.has(term)) this.names.set(term, isIri(term) ? this.elementName(iriOf(term)) : undefined);
    return this.names.get(term);
  }

  private elementName(iri: string): ElementName | undefined {
    const split = this.namespaces.split(iri, isNcName) ?? { prefix: '', ...splitAtXmlName(iri) };
    if (split.local === '' || RESERVED.has(iri) || split.namespace === XMLNS) return undefined;
    const known = this.declared.get(split.namespace);
    const prefix = known ?? this.freePrefix(split.prefix);
    const name = `${prefix}:${split.local}`;
    if (known === undefined && this.rootIsWritten) {
      return { name, opening: `${name} ${attribute(`xmlns:${prefix}`, split.namespace)}` };
    }
    this.declared.set(split.namespace, prefix);
    return { name, opening: name };
  }

  private freePrefix(wanted: string): string {
    return /^(?:$|xml|rdf$|ns\d+$)/i.test(wanted) ? `ns${this.declared.size}` : wanted;
  }
}

/** A member of a collection is a node element, so a list in a list has its first cell written out. */
function asDescription(member: Value): Description {
  if (typeof member === 'string') return { subject: member, properties: [] };
  if (!Array.isArray(member)) return member;
  const rest = member.length > 1 ? member.slice(1) : RDF_NIL;
  return {
    properties: [
      [RDF_FIRST, [member[0]]],
      [RDF_REST, [rest]],
    ],
  };
}

function reference(iriAttribute: string, node: TermText): string {
  // An XML name can't begin with a digit, as a label can.
  return isBlank(node) ? `rdf:nodeID="b${labelOf(node)}"` : attribute(iriAttribute, iriOf(node));
}

function attribute(name: string, value: string): string {
  return `${name}="${escapeXmlAttribute(writable(value))}"`;
}

function writable(text: string): string {
  if (fitsXml(text)) return text;
  throw cannotWrite(`XML cannot hold a control character, as in "${excerpt(text)}". Ask for Turtle.`);
}
