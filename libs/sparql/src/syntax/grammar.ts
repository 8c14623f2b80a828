/** Traqula's SPARQL 1.1 grammar, changed so that IRIs are resolved as they are read and every error has a place. */
import type { ParserRule } from '@traqula/core';
import type { Expression, SparqlContext, SparqlQuery, TermIriFull } from '@traqula/rules-sparql-1-1';
import { CorollaryError } from '#rdf';
import { lazy } from '../lazy.js';
import type { Source } from './source.js';
import { unexpectedText, unexpectedToken } from './syntax-errors.js';
import { core, parsing, rules } from './traqula.js';

type Rule<Name extends string, Node> = ParserRule<SparqlContext, Name, Node>;

const TOKEN_PATTERNS: Partial<Record<string, RegExp>> = {
  // Traqula's runs on past a lone CR, which ends a line too.
  Comment: /#[^\n\r]*/,
  // The same strings as Traqula's patterns match. Those take stack for each character, and overflow on a long one.
  StringLiteral1: /'[^'\\\n\r]*(?:\\["'\\bfnrt][^'\\\n\r]*)*'/,
  StringLiteral2: /"[^"\\\n\r]*(?:\\["'\\bfnrt][^"\\\n\r]*)*"/,
  StringLiteralLong1: /'''[^'\\]*(?:(?:\\["'\\bfnrt]|'(?!''))[^'\\]*)*'''/,
  StringLiteralLong2: /"""[^"\\]*(?:(?:\\["'\\bfnrt]|"(?!""))[^"\\]*)*"""/,
};

/** Parsing is synchronous, so there is one text at a time. */
let source: Source;

function followedBy<Name extends string, Node>(
  rule: Rule<Name, Node>,
  act: (node: Node) => void,
): Rule<Name, Node> {
  return {
    name: rule.name,
    impl: (parser) => {
      const parse = rule.impl(parser);
      return (context) => {
        const node = parse(context);
        parser.ACTION(() => act(node));
        return node;
      };
    },
  };
}

function noteIri(node: TermIriFull): TermIriFull {
  if (!source.iriOffsets.has(node.value)) source.iriOffsets.set(node.value, source.offset);
  return node;
}

const parser = lazy(() => {
  const { gram, lex } = rules();
  const prefixedName: Rule<'prefixedName', TermIriFull> = {
    name: 'prefixedName',
    impl: (grammar) => (context) => {
      const token = grammar.OR([
        { ALT: () => grammar.CONSUME(lex.terminals.pNameLn) },
        { ALT: () => grammar.CONSUME(lex.terminals.pNameNs) },
      ]);
      return grammar.ACTION(() => {
        const { astFactory } = context;
        const location = astFactory.sourceLocation(token);
        return noteIri(astFactory.termNamed(location, source.expand(token.image)));
      });
    },
  };
  // The projection is checked on the algebra, which also covers subqueries and lets one alias use another.
  const selectQuery: Rule<'selectQuery', unknown> = {
    name: 'selectQuery',
    impl: (grammar) => (context) => gram.selectQuery.impl(grammar)({ ...context, skipValidation: true }),
  };
  return core()
    .ParserBuilder.create(parsing().sparql11ParserBuilder)
    .patchRule(prefixedName)
    .patchRule(selectQuery)
    .patchRule(
      followedBy(gram.iriFull, (iri) => noteIri(Object.assign(iri, { value: source.resolve(iri.value) }))),
    )
    .patchRule(followedBy(gram.baseDecl, ({ value }) => (source.base = source.absolute(value.value))))
    .patchRule(
      followedBy(gram.prefixDecl, ({ key, value }) => source.prefixes.set(key, source.absolute(value.value))),
    )
    .patchRule(
      followedBy(
        gram.rdfLiteral,
        ({ langOrIri }) => typeof langOrIri === 'object' && source.datatype(langOrIri.value),
      ),
    )
    .build({
      tokenVocabulary: lex.sparql11LexerBuilder.tokenVocabulary.map((token) => {
        const pattern = TOKEN_PATTERNS[token.name];
        return pattern ? { ...token, PATTERN: pattern } : token;
      }),
      errorHandler([error]) {
        throw unexpectedToken(source, error);
      },
    });
});

function parseWith<Tree>(text: Source, parse: (context: SparqlContext) => Tree): Tree {
  source = text;
  const { AstFactory, completeParseContext } = rules();
  const astFactory = new AstFactory({ tracksSourceLocation: false });
  const location = astFactory.gen();
  astFactory.sourceLocation = (first) => {
    if (first && 'startOffset' in first) text.offset = first.startOffset;
    return location;
  };
  try {
    return parse(completeParseContext({ astFactory }));
  } catch (error) {
    // Traqula reports what it finds with a plain `Error`.
    if (error instanceof CorollaryError || !(error instanceof Error) || error.name !== 'Error') throw error;
    throw unexpectedText(text, error.message);
  }
}

export function parseTree(text: Source): SparqlQuery {
  return parseWith(text, (context) => parser().queryOrUpdate(text.text, context));
}

export function parseExpressionTree(text: Source): Expression {
  return parseWith(text, (context) => parser().expression(text.text, context));
}
