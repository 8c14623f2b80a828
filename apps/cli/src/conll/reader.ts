import { CorollaryError, iriTerm, stringTerm, type QuadSink, type TermText } from '#rdf';
import { declaredColumns, propertyOf } from './columns.js';
import { COMMENT, EMPTY, nif, ROOT, TYPE } from './vocabulary.js';

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  /** The comment lines above it, without their `#`. */
  readonly comments: readonly string[];
}

function invalid(message: string, line: number): CorollaryError {
  return new CorollaryError('invalid', 'invalid-conll', message, { line });
}

/** Turns TSV with a word on each line, and an empty line after each sentence, into triples. */
export class ConllReader {
  /** Files under one namespace go on with each other's numbers, so that no two sentences get one IRI. */
  private readonly sentenceCounts = new Map<string, number>();

  constructor(private readonly givenColumns: readonly string[] | undefined) {}

  /** Returns the names of the columns. */
  read(text: string, namespace: string, sink: QuadSink): readonly string[] {
    const lines = text.split(/\r\n?|\n/);
    const columns = this.givenColumns ?? declaredColumns(/^#(.*)/.exec(lines[0])?.[1]);
    let rows: Row[] = [];
    let comments: string[] = [];
    const endSentence = (): void => {
      if (rows.length + comments.length > 0) this.addSentence(rows, comments, columns, namespace, sink);
      [rows, comments] = [[], []];
    };
    for (const [index, line] of lines.entries()) {
      const cells = line.split('\t');
      // Where the word comes first, it may be a hash sign.
      const isWord = columns[0] !== 'ID' && cells.length > 1 && cells.length === columns.length;
      if (line.trim() === '') endSentence();
      else if (line.startsWith('#') && !isWord) comments.push(line.slice(1));
      else if (cells.length === columns.length)
        rows.push({ line: index + 1, cells, comments: comments.splice(0) });
      else {
        const problem = `Expected ${columns.length} cells with tabs between (${columns.join(' ')}), but found ${cells.length}.`;
        throw invalid(`${problem} If the file has other columns, name them with --columns.`, index + 1);
      }
    }
    endSentence();
    return columns;
  }

  /** @param rest Comments with no word below them. */
  private addSentence(
    rows: readonly Row[],
    rest: readonly string[],
    columns: readonly string[],
    namespace: string,
    sink: QuadSink,
  ): void {
    const number = (this.sentenceCounts.get(namespace) ?? 0) + 1;
    this.sentenceCounts.set(namespace, number);
    const nodeOf = (id: string, sentence = number): TermText =>
      iriTerm(`${namespace}s${sentence}_${encodeURIComponent(id)}`);
    const add = (subject: TermText, predicate: TermText, object: TermText): void =>
      sink(subject, predicate, object, '');
    const addComments = (subject: TermText, comments: readonly string[]): void => {
      if (comments.length > 0) add(subject, COMMENT, stringTerm(comments.join('\n')));
    };
    const ids = idsOf(rows, columns.indexOf('ID'));
    const known = new Set([ROOT, ...ids]);
    const properties = columns.map(propertyOf);
    const sentence = nodeOf(ROOT);

    if (number > 1) add(nodeOf(ROOT, number - 1), nif.nextSentence, sentence);
    add(sentence, TYPE, nif.Sentence);
    addComments(sentence, [...(rows.at(0)?.comments ?? []), ...rest]);
    for (const [index, { line, cells, comments }] of rows.entries()) {
      const word = nodeOf(ids[index]);
      add(word, TYPE, nif.Word);
      add(word, nif.sentence, sentence);
      if (index > 0) addComments(word, comments);
      for (const [column, cell] of cells.entries()) {
        if (cell === EMPTY) continue;
        const isHead = columns[column] === 'HEAD';
        if (isHead && !known.has(cell))
          throw invalid(
            `The HEAD is ${JSON.stringify(cell)}, but no word of the sentence has that ID. Correct it, or rename the column.`,
            line,
          );
        add(word, properties[column], isHead ? nodeOf(cell) : stringTerm(cell));
      }
      if (index + 1 < rows.length) add(word, nif.nextWord, nodeOf(ids[index + 1]));
    }
  }
}

/** Without an ID column, words count from 1. */
function idsOf(rows: readonly Row[], column: number): string[] {
  const taken = new Set([ROOT]);
  return rows.map(({ line, cells }, index) => {
    const id = column < 0 ? String(index + 1) : cells[column];
    if (taken.size < taken.add(id).size) return id;
    const advice =
      'Put an empty line between sentences, or rename the column if it does not number their words from 1.';
    throw invalid(`The ID ${JSON.stringify(id)} is taken in this sentence. ${advice}`, line);
  });
}
