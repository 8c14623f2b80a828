import { iriOf, isIri, isLiteral, type TermText } from '../../terms.js';
import { RDF_NIL, RDF_TYPE } from '../../vocabulary.js';
import { bareLiteral, isBlankLabel } from '../grammar.js';
import { layOut, type Description, type Value } from './layout.js';
import type { Namespaces } from './namespaces.js';
import type { QuadWindow } from './windows.js';

const INDENT = '    ';
const LINE_WIDTH = 100;

/** Turtle, and TriG where the quads name graphs. A prefix is declared before the first window that uses it. */
export class TurtleWriter {
  private readonly declared = new Set<string>();
  private declarations: string[] = [];
  private readonly names = new Map<TermText, string>();

  constructor(private readonly namespaces: Namespaces) {}

  write({ quads, first, last }: QuadWindow): string {
    const graphs = layOut(quads, first && last, { nestedNodes: true, literalsInLists: true });
    const blocks = [...graphs].map(([graph, descriptions]) => {
      const indent = graph === '' ? '' : INDENT;
      const body = descriptions.map((description) => this.statement(description, indent)).join('\n');
      return graph === '' ? body : `${this.term(graph)} {\n${body}}\n`;
    });
    if (this.declarations.length > 0) blocks.unshift(this.declarations.sort().join(''));
    this.declarations = [];
    this.names.clear();
    return (first ? '' : '\n') + blocks.join('\n');
  }

  private statement({ subject, properties }: Description, indent: string): string {
    const name = subject === undefined ? '[]' : this.term(subject);
    return `${indent}${name} ${this.properties(properties, indent + INDENT)} .\n`;
  }

  private properties(properties: Description['properties'], indent: string): string {
    const lines = properties.map(([predicate, values]) => {
      const inner = values.length > 1 ? indent + INDENT : indent;
      const objects = values.map((value) => this.value(value, inner));
      const verb = predicate === RDF_TYPE ? 'a' : this.term(predicate);
      return `${verb} ${objects.join(fitsOnLine(objects) ? ', ' : `,\n${inner}`)}`;
    });
    return lines.join(` ;\n${indent}`);
  }

  private value(value: Value, indent: string): string {
    if (typeof value === 'string') return value === RDF_NIL ? '()' : this.term(value);
    const inner = indent + INDENT;
    if (Array.isArray(value)) {
      const members = value.map((member) => this.value(member, inner));
      return fitsOnLine(members)
        ? `( ${members.join(' ')} )`
        : `(\n${inner}${members.join(`\n${inner}`)}\n${indent})`;
    }
    if (value.properties.length === 0) return '[]';
    const body = this.properties(value.properties, inner);
    return fitsOnLine([body]) ? `[ ${body} ]` : `[\n${inner}${body}\n${indent}]`;
  }

  private term(term: TermText): string {
    if (isLiteral(term)) return this.literal(term);
    if (!isIri(term)) return term;
    let name = this.names.get(term);
    if (name === undefined) this.names.set(term, (name = this.abbreviate(term)));
    return name;
  }

  private abbreviate(term: TermText): string {
    const name = this.namespaces.split(iriOf(term), (local) => local === '' || isBlankLabel(local));
    if (!name) return term;
    if (!this.declared.has(name.prefix)) {
      this.declared.add(name.prefix);
      this.declarations.push(`@prefix ${name.prefix}: <${name.namespace}> .\n`);
    }
    return `${name.prefix}:${name.local}`;
  }

  private literal(term: TermText): string {
    const end = term.lastIndexOf('"') + 1;
    const quoted = withLineBreaks(term.slice(0, end));
    if (!term.startsWith('^^', end)) return quoted + term.slice(end);
    return bareLiteral(term) ?? `${quoted}^^${this.term(term.slice(end + 2))}`;
  }
}

function fitsOnLine(parts: readonly string[]): boolean {
  const width = parts.reduce((sum, part) => sum + part.length + 2, 0);
  return width <= LINE_WIDTH && !parts.some((part) => part.includes('\n'));
}

/** Text of several lines reads better in long quotes. */
function withLineBreaks(quoted: string): string {
  if (!quoted.includes('\\n')) return quoted;
  const broken = quoted.replace(/\\./g, (escape) => (escape === '\\n' ? '\n' : escape));
  return broken === quoted ? quoted : `""${broken}""`;
}
