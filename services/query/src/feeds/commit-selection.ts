import {
  CommitReader,
  withRegisteredPrefixes,
  type CommitRow,
  type Prefixes,
  type Receipt,
  type RegistryReader,
} from '#dataset';
import {
  CorollaryError,
  INFERRED_GRAPH_IRI,
  iriTerm,
  isAbsoluteIri,
  isBlankLabel,
  type ByteSource,
  type TermText,
} from '#rdf';

const FILTERS = ['subject', 'predicate', 'graph'] as const;
type Filter = (typeof FILTERS)[number];

const INFERRED = iriTerm(INFERRED_GRAPH_IRI);
const NEWLINE = 0x0a;

function termOf(filter: Filter, text: string, prefixes: Prefixes): TermText {
  if (filter === 'graph' && text === 'default') return '';
  if (text.startsWith('_:') && isBlankLabel(text.slice(2))) return text;
  const [, prefix = '', local = ''] = /^([^:<]*):(?!\/\/)(.*)$/.exec(text) ?? [];
  const iri =
    local && Object.hasOwn(prefixes, prefix) ? prefixes[prefix] + local : text.replace(/^<(.*)>$/, '$1');
  if (isAbsoluteIri(iri)) return iriTerm(iri);
  const forms = `an absolute IRI, a name with a registered prefix${filter === 'graph' ? ', "default"' : ''} or _:label`;
  throw new CorollaryError(
    'invalid',
    'invalid-term',
    `"${filter}" is ${JSON.stringify(text)}. Give ${forms}.`,
  );
}

/** The lines of each commit that a reader of the feed wants. */
export class CommitSelection {
  /** @param wanted A line has one of the terms of each filter. A filter with no terms passes all. */
  private constructor(
    private readonly wanted: Readonly<Record<Filter, ReadonlySet<TermText>>>,
    readonly maxLines: number | undefined,
  ) {}

  /** Nothing where the parameters ask for whole commits. */
  static async of(
    parameters: URLSearchParams,
    maxLines: number | undefined,
    registry: RegistryReader,
  ): Promise<CommitSelection | undefined> {
    if (maxLines === undefined && !FILTERS.some((filter) => parameters.has(filter))) return undefined;
    return withRegisteredPrefixes(registry, (prefixes) => {
      const [subject, predicate, graph] = FILTERS.map(
        (filter) => new Set(parameters.getAll(filter).map((text) => termOf(filter, text, prefixes))),
      );
      return new CommitSelection({ subject, predicate, graph }, maxLines);
    });
  }

  /** How many lines pass the filters, or nothing if the commit is to be left out. */
  async count(commit: ByteSource): Promise<Receipt | undefined> {
    const counts = noLines();
    let isWanted = FILTERS.every((filter) => this.wanted[filter].size === 0);
    const reader = new CommitReader((row) => {
      if (this.tally(row, counts) > 0) isWanted = true;
    });
    for await (const chunk of commit) reader.push(chunk);
    reader.finish();
    return isWanted ? counts : undefined;
  }

  /** The commit with all its headers and only the wanted lines. */
  async *apply(commit: ByteSource): AsyncGenerator<Uint8Array> {
    const counts = noLines();
    const kept: Uint8Array[] = [];
    const reader = new CommitReader((row) => {
      const place = this.tally(row, counts);
      if (place === 0 || place > (this.maxLines ?? Infinity)) return;
      kept.push(row.bytes.subarray(row.start - 'A '.length, row.graphEnd), Buffer.from(' .\n'));
    });
    for await (const chunk of commit) {
      let headerEnd = 0;
      while (!reader.headers && headerEnd < chunk.length) {
        const start = headerEnd;
        headerEnd = chunk.indexOf(NEWLINE, start) + 1 || chunk.length;
        reader.push(chunk.subarray(start, headerEnd));
      }
      reader.push(chunk.subarray(headerEnd));
      yield Buffer.concat([chunk.subarray(0, headerEnd), ...kept.splice(0)]);
    }
    reader.finish();
    yield Buffer.from('TC .\n');
  }

  /** Counts a line that passes, and returns its place in its list, from 1. For any other, 0. */
  private tally(row: CommitRow, counts: Counts): number {
    const { subject, predicate, graph } = this.wanted;
    const text = (start: number, end: number): TermText => row.bytes.toString('utf8', start, end);
    if (subject.size > 0 && !subject.has(text(row.start, row.subjectEnd))) return 0;
    if (predicate.size > 0 && !predicate.has(text(row.subjectEnd + 1, row.predicateEnd))) return 0;
    const name = text(row.objectEnd + 1, row.graphEnd);
    if (graph.size > 0 && !graph.has(name)) return 0;
    return ++counts[name === INFERRED ? 'inferred' : 'asserted'][row.added ? 'added' : 'removed'];
  }
}

type Counts = Record<'asserted' | 'inferred', Record<'added' | 'removed', number>>;

function noLines(): Counts {
  return { asserted: { added: 0, removed: 0 }, inferred: { added: 0, removed: 0 } };
}
