// Data reaches the page as text alone. An IRI links to its view in the console, never to itself.
import type { ComponentChildren, VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { iriOf, isIri, isLiteral, literalOf, RDF, XSD, type TermText } from '#rdf/portable';
import { localName } from '../rdf/names.js';
import { piecesOf } from '../rdf/statements.js';
import { isNumber, valueOf } from '../rdf/values.js';
import { DatasetContext, useDataset } from '../state/dataset.js';
import { linkTo } from '../state/route.js';

const MAX_LITERAL_LENGTH = 400;

export function Term({ term }: { term: TermText }): VNode {
  const { name } = useDataset();
  if (isLiteral(term)) return <Literal term={term} />;
  return (
    <a class="term" href={linkTo(name, 'resource', { iri: term })} title={valueOf(term)}>
      <Name term={term} />
    </a>
  );
}

/** An IRI or a blank node, with the part that tells it from its neighbours standing out. */
export function Name({ term }: { term: TermText }): VNode {
  const { names } = useDataset();
  if (!isIri(term)) return <span class="namespace">{term.length > 16 ? `_:…${term.slice(-10)}` : term}</span>;
  const iri = iriOf(term);
  const short = names.shorten(iri);
  const local = short?.slice(short.indexOf(':') + 1) ?? localName(iri);
  const whole = short ?? iri;
  return (
    <>
      <span class="namespace">{breakable(whole.slice(0, whole.length - local.length))}</span>
      {breakable(local)}
    </>
  );
}

/** Lets a long name wrap between its words. */
export function breakable(name: string): ComponentChildren {
  return name.length < 16 ? name : name.split(/(?<=[_/#])(?![_/#])/).map((word) => [word, <wbr />]);
}

function Literal({ term }: { term: TermText }): VNode {
  const { names } = useDataset();
  const [isWhole, setWhole] = useState(false);
  const { lexical, language, datatype } = literalOf(term);
  const type = names.shorten(datatype) ?? datatype;
  if (isNumber(term) || (datatype === `${XSD}boolean` && /^(true|false)$/.test(lexical))) {
    return (
      <span class="term number" title={type}>
        {lexical}
      </span>
    );
  }
  const isCut = !isWhole && lexical.length > MAX_LITERAL_LENGTH;
  return (
    <span class={lexical.length > 60 ? 'literal long' : 'literal'}>
      <q>
        <bdi>{isCut ? `${lexical.slice(0, MAX_LITERAL_LENGTH).toWellFormed()}…` : lexical}</bdi>
      </q>
      {datatype !== `${XSD}string` && (
        <small>{datatype === `${RDF}langString` ? `@${language}` : type}</small>
      )}
      {isCut && (
        <button type="button" class="more" onClick={() => setWhole(true)}>
          Show all
        </button>
      )}
    </span>
  );
}

/** A statement, a clause or a message, with its terms shown as terms. */
export function Statement({ line }: { line: string }): VNode {
  if (!useContext(DatasetContext)) return <span>{line}</span>;
  return (
    <span class={line.endsWith(' .') ? 'statement triple' : 'statement'}>
      {piecesOf(line.replace(/ \.$/, '')).map(({ text, isTerm }) => (isTerm ? <Term term={text} /> : text))}
    </span>
  );
}
