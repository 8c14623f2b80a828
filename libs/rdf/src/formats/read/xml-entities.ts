import { CorollaryError } from '../../errors.js';
import type { ReadLimits } from '../limits.js';
import { excerpt, syntaxError } from './syntax-errors.js';

const DECLARATION = /<!--.*?(?:-->|$)|<!ENTITY\s+([^\s%"'<>]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/gs;
const CHARACTER_REFERENCE = /&#(x[0-9a-fA-F]+|\d+);/g;
const REFERENCE = /&([^\s&;]+);/g;
const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** Ordinary ontologies abbreviate namespaces with entities, and stay well below this. */
const EXPANSION_PER_CHARACTER = 10;

/** The general entities that a DOCTYPE declares. They expand within a budget, and external ones never do. */
export class XmlEntities {
  /** An external entity has no value. */
  private readonly declared = new Map<string, string | undefined>();
  private readonly expanded = new Map<string, string>();
  private budget: number;

  constructor(private readonly limits: ReadLimits) {
    this.budget = limits.maxEntityExpansion;
  }

  /** Each piece of the document adds to the budget. */
  noteInput(length: number): void {
    this.budget += EXPANSION_PER_CHARACTER * length;
  }

  /** Returns the names that the DOCTYPE declares. */
  declare(doctype: string): string[] {
    for (const match of doctype.matchAll(DECLARATION)) {
      const name = match.at(1);
      if (name === undefined || this.declared.has(name) || PREDEFINED.has(name)) continue;
      const value = match.at(2) ?? match.at(3);
      this.declared.set(
        name,
        value?.replace(CHARACTER_REFERENCE, (_, digits: string) => character(digits)),
      );
    }
    return [...this.declared.keys()];
  }

  expand(name: string, depth = 0): string {
    const text = this.expanded.get(name) ?? this.replacementText(name, depth);
    this.expanded.set(name, text);
    this.budget -= text.length;
    if (this.budget >= 0) return text;
    throw new CorollaryError(
      'too-large',
      'entity-expansion',
      `The XML entities expand to over ${EXPANSION_PER_CHARACTER} times the size of the document. Write the text out.`,
    );
  }

  private replacementText(name: string, depth: number): string {
    const value = this.declared.get(name);
    const entity = `The entity &${excerpt(name)};`;
    if (!this.declared.has(name)) throw syntaxError(`${entity} is not declared. Declare it in the DOCTYPE.`);
    if (value === undefined)
      throw syntaxError(`${entity} is external, and those are never read. Write its text out.`);
    if (value.includes('<'))
      throw syntaxError(`${entity} holds markup, and only text is read. Write it out.`);
    if (depth > this.limits.maxNesting) {
      throw syntaxError(`${entity} refers to itself, or is nested too deeply. Write its text out.`);
    }
    return value.replace(REFERENCE, (_, inner: string) =>
      inner.startsWith('#')
        ? character(inner.slice(1))
        : (PREDEFINED.get(inner) ?? this.expand(inner, depth + 1)),
    );
  }
}

function character(digits: string): string {
  const codePoint = /^(?:x[0-9a-fA-F]+|\d+)$/.test(digits) ? Number(`0${digits}`) : 0;
  if (codePoint > 0 && codePoint <= 0x10ffff) return String.fromCodePoint(codePoint);
  throw syntaxError(`&#${excerpt(digits)}; is not a character.`);
}
