import fc from 'fast-check';
import { RDF, taggedTerm, typedTerm, XSD, type TextQuad } from '../../terms.js';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from '../../vocabulary.js';

const awkward = fc.constantFrom(...'"\'\\\n\r\t<>&#. n@^é\u2028\ufeff😀', ']]>', '"""');
const text = fc.string({ unit: fc.oneof(awkward, fc.constantFrom('a', '1')), maxLength: 8 });

export const anyText = fc.string({
  unit: fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom('\0', '\x7f', '\b')),
});

const names = ['a', 'b', 'a.b', 'é', 'x/y', 'q?a=1&b', 'a%20b', '1a'];
const predicate = fc.constantFrom(...names.map((name) => `<http://e.test/${name}>`), '<urn:x:p>', RDF_TYPE);
export const iri = fc.oneof(predicate, fc.constantFrom('<http://e.test/>', '<http://e.test/1.>', RDF_NIL));
export const blank = fc.constantFrom('_:a', '_:b', '_:c', '_:0', '_:d.é-1');

export const literalOfText = (lexical: fc.Arbitrary<string>) =>
  fc.oneof(
    fc.tuple(lexical, fc.constantFrom('en', 'de-ch-1901')).map(([value, tag]) => taggedTerm(value, tag)),
    fc
      .tuple(
        fc.oneof(
          lexical,
          fc.constantFrom('1', '01', '-1.0', '1.', '1e3', 'true', 'null', '{"a":[1]}', '{ }'),
        ),
        fc.constantFrom(
          ...['string', 'integer', 'decimal', 'double', 'boolean'].map((name) => XSD + name),
          `${RDF}JSON`,
          'urn:x:t',
        ),
      )
      .map(([value, datatype]) => typedTerm(value, datatype)),
  );

/** Quads over few terms, so that blank nodes are shared, nested and cyclic, and lists are whole, broken and tangled. */
export function datasets(graph: fc.Arbitrary<string>): fc.Arbitrary<TextQuad[]> {
  const node = fc.oneof(iri, blank);
  const object = fc.oneof(iri, blank, literalOfText(text));
  const single = fc.tuple(node, predicate, object, graph).map((quad): TextQuad[] => [quad]);
  const cell = fc
    .tuple(blank, object, fc.oneof(blank, fc.constant(RDF_NIL)), graph)
    .map(([subject, first, rest, name]): TextQuad[] => [
      [subject, RDF_FIRST, first, name],
      [subject, RDF_REST, rest, name],
    ]);
  return fc.array(fc.oneof(single, cell), { maxLength: 8 }).map((groups) => groups.flat());
}

/** A text after a few random edits. */
export function mutationsOf(samples: string[]): fc.Arbitrary<string> {
  const insertion = fc.oneof(
    awkward,
    fc.constantFrom(...'_:[](){},;=/-\0', '', '\\u', '\\uD800', '\\U00110000', '<<', '--', '^^'),
  );
  const edit = fc.tuple(fc.nat(1000), fc.nat(3), insertion);
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) =>
      edits.reduce((edited, [place, removed, inserted]) => {
        const at = place % (edited.length + 1);
        return edited.slice(0, at) + inserted + edited.slice(at + removed);
      }, sample),
    );
}
