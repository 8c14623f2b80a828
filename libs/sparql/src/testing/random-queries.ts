import { XSD, type TextQuad } from '#rdf';
import { Random } from './random.js';

const NODES = ['a', 'b', 'c', 'g'].map((name) => `<urn:x:${name}>`);
const PREDICATES = ['p', 'q', 'r'].map((name) => `<urn:x:${name}>`);
const GRAPHS = ['<urn:x:g>', '<urn:x:h>'];
const LITERALS = [
  '"a"',
  '"ab"',
  '"a"@en',
  `"1.5"^^<${XSD}decimal>`,
  ...[0, 1, 2].map((n) => `"${n}"^^<${XSD}integer>`),
];
const VARIABLES = ['?a', '?b', '?c', '?d'];

/** What may be generated at a place in a query. */
interface Place {
  readonly depth: number;
  /** Under `GRAPH ?g` or `EXISTS`, where Oxigraph departs from the specification for some operators. */
  readonly isPlain?: boolean;
}

/** Makes small datasets and queries over so few terms that most patterns match something. */
export class RandomQueries extends Random {
  private aliasCount = 0;

  data(): TextQuad[] {
    return this.several(25, 45, () => [
      this.pick(NODES),
      this.pick(PREDICATES),
      this.pick(this.below(3) > 0 ? NODES : LITERALS),
      this.pick(['', '', ...GRAPHS]),
    ]);
  }

  query(): string {
    return this.below(3) > 0 ? `SELECT * ${this.group({ depth: 3 })}` : this.select({ depth: 2 });
  }

  update(): string {
    const quads = () =>
      this.below(3) > 0 ? this.triple() : `GRAPH ${this.pick(GRAPHS)} { ${this.triple()} }`;
    // Oxigraph deletes and inserts solution by solution, which shows if the two templates overlap.
    const inserted = quads().replace(/(\S+) (\S+ \.)/, '<urn:x:new> $2');
    return `DELETE { ${quads()} } INSERT { ${inserted} } WHERE ${this.group({ depth: 1 })}`;
  }

  private oneOf(...makers: (() => string)[]): string {
    return this.pick(makers)();
  }

  private variable = () => this.pick(VARIABLES);
  private constant = () => this.pick([...NODES, ...LITERALS]);
  private node = () => (this.below(5) > 0 ? this.variable() : this.pick(NODES));
  private alias = () => `?v${this.aliasCount++}`;

  private triple = () =>
    `${this.node()} ${this.below(8) > 0 ? this.pick(PREDICATES) : this.variable()} ${this.below(8) > 0 ? this.node() : this.constant()} .`;

  private path(depth: number): string {
    const inner = () => this.path(depth - 1);
    if (depth === 0) return this.pick(PREDICATES);
    return this.oneOf(
      inner,
      () => `(^${inner()})`,
      () => `(${inner()}/${inner()})`,
      () => `(${inner()}|${inner()})`,
      () => `(!${this.pick(['', '^'])}${this.pick(PREDICATES)})`,
      () => `(${inner()}${this.pick(['*', '+', '?'])})`,
    );
  }

  private value(depth: number): string {
    const inner = () => this.value(depth - 1);
    if (depth <= 0) return this.below(3) > 0 ? this.variable() : this.constant();
    return this.oneOf(
      inner,
      () => `(${inner()} ${this.pick(['+', '-', '*'])} ${inner()})`,
      () => `${this.pick(['STRLEN', 'UCASE', 'LANG', 'DATATYPE', 'ABS', 'CEIL'])}(${inner()})`,
      () => `STR(${this.variable()})`,
      () => `${this.pick(['COALESCE', 'CONCAT', 'STRAFTER'])}(${inner()}, ${inner()})`,
      () => `IF(${this.condition({ depth: 0 })}, ${inner()}, ${inner()})`,
    );
  }

  private condition({ depth }: Place): string {
    const inner = () => this.condition({ depth: depth - 1 });
    const simple = [
      () => `(${this.variable()} ${this.pick(['=', '!='])} ${this.value(this.below(2))})`,
      () => `(${this.variable()} ${this.pick(['<', '>='])} ${this.pick(['1', '"aa"'])})`,
      () => `${this.pick(['BOUND', '!BOUND', 'isIRI', 'isLiteral', 'isNumeric'])}(${this.variable()})`,
      () => `(${this.variable()} ${this.pick(['IN', 'NOT IN'])} (${this.pick(NODES)}, ${this.constant()}))`,
      () => `REGEX(STR(${this.variable()}), "[ab]$")`,
    ];
    if (depth <= 0) return this.oneOf(...simple);
    return this.oneOf(
      ...simple,
      () => `(${inner()} ${this.pick(['&&', '||'])} ${inner()})`,
      () => `(!(${inner()}))`,
      () => `${this.pick(['', 'NOT '])}EXISTS ${this.group({ depth: depth - 1, isPlain: true })}`,
    );
  }

  private values(): string {
    const cell = () => (this.below(4) > 0 ? this.pick(NODES) : 'UNDEF');
    const rows = this.several(1, 3, () => `(${cell()} ${cell()})`);
    return `VALUES (${this.pick(['?a ?b', '?b ?c', '?d ?a'])}) { ${rows.join(' ')} }`;
  }

  private group(place: Place): string {
    const inner = { ...place, depth: place.depth - 1 };
    const nested = () => this.group(inner);
    const plain = [this.triple, this.triple, () => `FILTER(${this.condition(place)})`];
    const nesting = [() => `OPTIONAL ${nested()}`, () => `${nested()} UNION ${nested()}`, nested];
    const others = [
      () => `MINUS ${nested()}`,
      () => this.values(),
      () => `BIND(${this.value(2)} AS ${this.alias()})`,
      () => `{ ${this.triple().replaceAll('?d', '?c')} BIND(${this.value(0)} AS ?d) }`,
      () => `{ ${this.select(inner)} }`,
      () => `{ SELECT DISTINCT * { ${this.variable()} ${this.path(2)} ${this.variable()} } }`,
      () => `${this.variable()} (${this.path(1)})${this.pick(['*', '+', '?'])} ${this.variable()} .`,
      () => `GRAPH ${this.pick(GRAPHS)} ${nested()}`,
      // Oxigraph lets the pattern see the graph's variable, which is not in scope there.
      () =>
        `GRAPH ${this.pick(['?g', '?a'])} ${this.group({ ...inner, isPlain: true }).replaceAll('?a', '?b')}`,
    ];
    const choices =
      place.depth <= 0 ? plain : [...plain, ...nesting, ...(place.isPlain ? [] : [...nesting, ...others])];
    const first = place.isPlain || this.below(5) > 0 ? this.triple() : '';
    return `{ ${first} ${this.several(0, 2, () => this.oneOf(...choices)).join(' ')} }`;
  }

  private select(place: Place): string {
    const [key, where] = [this.variable(), this.group(place)];
    const aggregate = () =>
      `${this.pick(['COUNT', 'COUNT', 'SUM'])}(${this.pick(['', 'DISTINCT '])}${this.variable()})`;
    const extreme = () => `${this.pick(['MIN', 'MAX'])}(COALESCE(STR(${this.variable()}), ""))`;
    return this.oneOf(
      () => `SELECT ${this.pick(['', 'DISTINCT'])} ${this.pick(['?a', '?a ?b', '?b ?c ?d'])} ${where}`,
      () => `SELECT ${key} (${this.oneOf(aggregate, extreme)} AS ${this.alias()}) ${where} GROUP BY ${key}`,
      () => `SELECT ${key} ${where} GROUP BY ${key} HAVING (COUNT(*) > 1)`,
      // Oxigraph gives no row, rather than 0, if it can prove the pattern empty.
      () => `SELECT (COUNT(*) AS ${this.alias()}) { ${where} UNION { ?a <urn:x:none> ?a } }`,
      () =>
        `SELECT ${key} { ${where} FILTER isIRI(${key}) } ORDER BY DESC(${key}) OFFSET ${this.below(2)} LIMIT 3`,
    );
  }
}
