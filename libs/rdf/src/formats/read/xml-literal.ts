import { escapeXmlAttribute, escapeXmlText } from '../xml.js';

interface XmlName {
  readonly name: string;
  readonly prefix: string;
  readonly local: string;
  readonly uri: string;
}

interface XmlElement extends XmlName {
  readonly attributes: Record<string, XmlName & { readonly value: string }>;
}

/**
 * The content of an element with `rdf:parseType="Literal"`, in exclusive canonical form.
 * https://www.w3.org/TR/rdf-syntax-grammar/#parseTypeLiteralPropertyElt
 */
export class XmlLiteral {
  text = '';
  /** Each open element, with the namespaces that the text has declared for it. */
  private readonly open: { name: string; namespaces: Map<string, string> }[] = [];

  openElement(element: XmlElement): void {
    const attributes = Object.values(element.attributes)
      .filter(({ name, prefix }) => name !== 'xmlns' && prefix !== 'xmlns')
      .sort((a, b) => compare(a.uri, b.uri) || compare(a.local, b.local));
    const used = [element, ...attributes.filter(({ prefix }) => prefix !== '')];
    const namespaces = new Map(this.open.at(-1)?.namespaces);
    this.text += `<${element.name}`;
    for (const { prefix, uri } of used.sort((a, b) => compare(a.prefix, b.prefix))) {
      if (prefix === 'xml' || (namespaces.get(prefix) ?? '') === uri) continue;
      namespaces.set(prefix, uri);
      this.text += ` ${prefix === '' ? 'xmlns' : `xmlns:${prefix}`}="${escapeXmlAttribute(uri)}"`;
    }
    for (const { name, value } of attributes) this.text += ` ${name}="${escapeXmlAttribute(value)}"`;
    this.text += '>';
    this.open.push({ name: element.name, namespaces });
  }

  /** False if no element is open, so that it is the literal itself that ends. */
  closeElement(): boolean {
    const element = this.open.pop();
    if (element) this.text += `</${element.name}>`;
    return element !== undefined;
  }

  addText(text: string): void {
    this.text += escapeXmlText(text);
  }

  addMarkup(markup: string): void {
    this.text += markup;
  }
}

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
