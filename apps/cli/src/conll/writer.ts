import { CorollaryError, iriOf, isIri, isLiteral, literalOf, type TermText, type TextQuad } from '#rdf';
import { COLUMNS_COMMENT, declaredColumns, propertyOf } from './columns.js';
import { COMMENT, EMPTY, nif, ROOT, TYPE } from './vocabulary.js';

const [ID, HEAD] = ['ID', 'HEAD'].map(propertyOf);
/** Puts s2 before s10. */
const byNumbers = new Intl.Collator('en', { numeric: true });

function cannotWrite(message: string): CorollaryError {
  return new CorollaryError('not-acceptable', 'format-cannot-hold-data', message);
}

function plain(term: TermText): string {
  return isLiteral(term) ? literalOf(term).lexical : isIri(term) ? iriOf(term) : term;
}

/** The triples of all graphs, by predicate and subject. */
class Corpus {
  private readonly objects = new Map<TermText, Map<TermText, TermText[]>>();

  add([subject, predicate, object]: TextQuad): void {
    const bySubject = this.objects.get(predicate) ?? new Map<TermText, TermText[]>();
    const known = bySubject.get(subject) ?? [];
    if (!known.includes(object)) known.push(object);
    this.objects.set(predicate, bySubject.set(subject, known));
  }

  values(subject: TermText, predicate: TermText): readonly TermText[] {
    return this.objects.get(predicate)?.get(subject) ?? [];
  }

  instances(type: TermText): TermText[] {
    return [...(this.objects.get(TYPE) ?? [])].flatMap(([subject, types]) =>
      types.includes(type) ? [subject] : [],
    );
  }

  /** Along the links. Where an update has broken the chain, its pieces go by the numbers in their IRIs. */
  inOrder(nodes: readonly TermText[], link: TermText): TermText[] {
    const remaining = new Set(nodes);
    const followers = new Set(nodes.flatMap((node) => this.values(node, link)));
    const starts = nodes
      .filter((node) => !followers.has(node))
      .sort((left, right) => byNumbers.compare(left, right));
    const ordered: TermText[] = [];
    for (const start of [...starts, ...nodes]) {
      let node: TermText | undefined = start;
      while (node !== undefined && remaining.delete(node)) {
        ordered.push(node);
        node = this.values(node, link).find((next) => remaining.has(next));
      }
    }
    return ordered;
  }

  /** The words of each sentence, both in order. A word that names no sentence is in the one that its heads lead to. */
  sentences(): Map<TermText, TermText[]> {
    const words = new Map(
      this.inOrder(this.instances(nif.Sentence), nif.nextSentence).map((each) => [each, [] as TermText[]]),
    );
    let previous: { word: TermText; sentence: TermText } | undefined;
    for (const word of this.inOrder(this.instances(nif.Word), nif.nextWord)) {
      const reached = new Set([word]);
      for (const node of reached) {
        const named = this.values(node, nif.sentence);
        for (const next of named.length > 0 ? named : this.values(node, HEAD)) reached.add(next);
      }
      const followsLast = previous && this.values(previous.word, nif.nextWord).includes(word);
      const sentence =
        [...reached].find((node) => words.has(node)) ?? (followsLast ? previous?.sentence : undefined);
      if (sentence === undefined)
        throw cannotWrite(`The word ${word} is in no sentence. Link it to one with nif:sentence.`);
      words.get(sentence)?.push(word);
      previous = { word, sentence };
    }
    return words;
  }

  comments(subject: TermText): string[] {
    return this.values(subject, COMMENT).flatMap((comment) => plain(comment).split(/\r\n?|\n/));
  }
}

/** A word on each line, and an empty line after each sentence. Several values of one cell get `|` between. */
export async function* writeConll(
  batches: AsyncIterable<readonly TextQuad[]>,
  givenColumns: readonly string[] | undefined,
): AsyncGenerator<string> {
  const corpus = new Corpus();
  for await (const batch of batches) for (const quad of batch) corpus.add(quad);
  const sentences = corpus.sentences();
  const { value: first } = sentences.keys().next();
  if (first === undefined)
    throw cannotWrite('There is no nif:Sentence to write as CoNLL. Choose an RDF format.');
  const columns = givenColumns ?? declaredColumns(corpus.comments(first).at(0));
  const properties = columns.map(propertyOf);
  const commentLines = (subject: TermText): string[] =>
    corpus.comments(subject).map((comment) => {
      const names = COLUMNS_COMMENT.exec(comment)?.[1];
      const isOutdated = names !== undefined && names.trim() !== columns.join(' ');
      return isOutdated ? `# global.columns = ${columns.join(' ')}` : `#${comment}`;
    });

  // Nothing is written before all of it can be.
  yield* Array.from(sentences, ([sentence, words]) => {
    const idOf = (word: TermText, index: number): string =>
      corpus.values(word, ID).map(plain).at(0) ?? String(index + 1);
    const ids = new Map([
      [sentence, ROOT],
      ...words.map((word, index) => [word, idOf(word, index)] as const),
    ]);
    const cell = (word: TermText, property: TermText): string => {
      const values = (property === ID ? [word] : corpus.values(word, property)).map(
        (term) => ids.get(term) ?? plain(term),
      );
      if (values.some((value) => /[\t\r\n]/.test(value)))
        throw cannotWrite(`The ${property} of ${word} has a tab or a line break, which a cell can't hold.`);
      return values.length === 0 ? EMPTY : values.sort().join('|');
    };
    const rows = words.flatMap((word) => [
      ...commentLines(word),
      properties.map((property) => cell(word, property)).join('\t'),
    ]);
    return `${[...commentLines(sentence), ...rows].join('\n')}\n\n`;
  });
}
