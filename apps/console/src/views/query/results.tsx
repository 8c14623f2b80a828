import { declaredPrefixes } from '#rdf/portable';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { ReceiptNotice } from '../../parts/change.js';
import { DownloadMenu } from '../../parts/controls.js';
import { count, counted, duration } from '../../parts/format.js';
import { saveFile } from '../../parts/save-file.js';
import { Busy, Empty, Failure } from '../../parts/states.js';
import { spreadsheetCsv } from '../../rdf/spreadsheet.js';
import { DatasetContext, useDataset } from '../../state/dataset.js';
import { useAction } from '../../state/use-action.js';
import { MAX_ROWS, type Answer, type Request } from './answers.js';
import { ResultTable } from './result-table.js';

export interface Outcome {
  readonly request: Request;
  readonly answer: Answer;
  readonly milliseconds: number;
}

/** By title: the media type and the extension. */
const FORMATS: Record<'select' | 'graph', Record<string, [string, string]>> = {
  select: {
    'CSV, as in SPARQL': ['text/csv', 'csv'],
    TSV: ['text/tab-separated-values', 'tsv'],
    JSON: ['application/sparql-results+json', 'srj'],
    XML: ['application/sparql-results+xml', 'srx'],
  },
  graph: {
    Turtle: ['text/turtle', 'ttl'],
    'N-Triples': ['application/n-triples', 'nt'],
    'JSON-LD': ['application/ld+json', 'jsonld'],
    'RDF/XML': ['application/rdf+xml', 'rdf'],
  },
};

export function Results({ outcome, isFollowing }: { outcome: Outcome; isFollowing: boolean }): VNode {
  const { request, answer, milliseconds } = outcome;
  const dataset = useDataset();
  const { name, api } = dataset;
  const [filter, setFilter] = useState('');
  const download = useAction();
  const withOwnPrefixes = useMemo(
    () => ({ ...dataset, names: dataset.names.with(declaredPrefixes(request.text)) }),
    [dataset, request],
  );

  if (answer.form === 'update') return <ReceiptNotice receipt={answer.receipt} />;
  if (answer.form === 'ask') {
    return (
      <p class="notice" role="status">
        <strong>{answer.holds ? 'Yes: the pattern has a match.' : 'No: nothing matches the pattern.'}</strong>
      </p>
    );
  }

  const { form, table, delta } = answer;
  const { text, infer } = request;
  const save = (extension: string, content: (signal: AbortSignal) => Promise<Blob | string>) => (): void =>
    download.run(async (signal) => saveFile(`${name}-results.${extension}`, await content(signal)));
  const forSpreadsheets = save('csv', async (signal) => {
    const { variables, rows } = await api.select(text, { infer, signal });
    return spreadsheetCsv(variables, rows);
  });
  const asServed = Object.entries(FORMATS[form]).map(
    ([title, [type, extension]]) =>
      [title, save(extension, (signal) => api.result(text, type, { infer, signal }))] as const,
  );
  const size = counted(table.rows.length, form === 'graph' ? 'triple' : 'row');

  return (
    <section class="panel flush" aria-label="Results">
      <div class="toolbar">
        <p role="status">
          {isFollowing && <span class="badge live">live</span>}{' '}
          <strong>{table.isCut ? `The first ${count(MAX_ROWS)}` : size}</strong>{' '}
          <span class="muted">
            {delta
              ? `Revision ${delta.revision} added ${count(delta.added.length)} and removed ${count(delta.removed.length)}.`
              : `in ${duration(milliseconds)}`}
            {table.isCut && '. A download has them all.'}
          </span>
        </p>
        <input
          class="aside"
          type="search"
          aria-label="Filter the rows"
          placeholder="Filter"
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
        <DownloadMenu
          choices={{
            ...(form === 'select' && { 'CSV for spreadsheets': forSpreadsheets }),
            ...Object.fromEntries(asServed),
          }}
        />
      </div>
      {download.isBusy && <Busy>Preparing the download…</Busy>}
      <Failure error={download.error} />
      {table.rows.length === 0 && !delta ? (
        <Empty title="Nothing matches">
          {isFollowing && 'Rows appear here as soon as a commit makes them true.'}
          {!isFollowing &&
            (infer ? 'Check the prefixes, or loosen the pattern.' : 'Deductions are off. Try it with them.')}
        </Empty>
      ) : (
        <DatasetContext.Provider value={withOwnPrefixes}>
          <ResultTable table={table} delta={delta} filter={filter} />
        </DatasetContext.Provider>
      )}
    </section>
  );
}
