import { declaredPrefixes } from '#rdf/portable';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { describeReceipt } from '../../parts/change.js';
import { Field } from '../../parts/controls.js';
import { byteSize } from '../../parts/format.js';
import { Icon } from '../../parts/icon.js';
import { Panel } from '../../parts/layout.js';
import { Failure } from '../../parts/states.js';
import { Warnings } from '../../parts/warnings.js';
import type { Receipt } from '../../server/index.js';
import { Cell, useCell } from '../../state/cell.js';
import { useDataset, type OpenDataset } from '../../state/dataset.js';
import { uploadedPrefixes } from '../../state/use-names.js';

const PREFIX_BYTES = 16_384;

interface Transfer {
  readonly dataset: string;
  readonly file: File;
  /** From 0 to 1, once it has begun. */
  readonly sent?: number;
  readonly receipt?: Receipt;
  readonly error?: unknown;
}

/** Uploads go on while the user looks at another view. */
const transfers = new Cell<readonly Transfer[]>([]);

const isPending = ({ receipt, error }: Transfer): boolean => !receipt && error === undefined;

addEventListener('beforeunload', (event) => {
  if (transfers.value.some(isPending)) event.preventDefault();
});

/** Each file is one write, so a bad one holds up no other. */
async function upload({ name, api }: OpenDataset, files: readonly File[], graph: string): Promise<void> {
  transfers.value = [...transfers.value.filter(isPending), ...files.map((file) => ({ dataset: name, file }))];
  for (const file of files) {
    const note = (news: Partial<Transfer>): void => {
      transfers.value = transfers.value.map((entry) => (entry.file === file ? { ...entry, ...news } : entry));
    };
    try {
      const head = await file.slice(0, PREFIX_BYTES).text();
      note({ receipt: await api.upload(file, graph, (sent) => note({ sent })) });
      const known = uploadedPrefixes(name);
      known.value = { ...known.value, ...declaredPrefixes(head) };
    } catch (error) {
      note({ error });
    }
  }
}

export function Upload(): VNode {
  const dataset = useDataset();
  const graph = useRef<HTMLInputElement>(null);
  const [isTarget, setTarget] = useState(false);
  const start = (files: FileList | null | undefined): void =>
    void upload(dataset, [...(files ?? [])], graph.current?.value.trim().replace(/^<(.*)>$/, '$1') ?? '');
  return (
    <Panel title="Upload">
      <label
        class={`drop ${isTarget ? 'target' : ''}`}
        onDragOver={(event) => {
          event.preventDefault();
          setTarget(true);
        }}
        onDragLeave={() => setTarget(false)}
        onDrop={(event) => {
          event.preventDefault();
          setTarget(false);
          start(event.dataTransfer?.files);
        }}
      >
        <Icon name="upload" />
        <strong>Choose RDF files, or drop them here</strong>
        <small>Turtle, TriG, N-Triples, N-Quads, RDF/XML or JSON-LD, gzipped or not</small>
        <input
          class="unseen"
          type="file"
          multiple
          onChange={({ currentTarget: input }) => {
            start(input.files);
            input.value = '';
          }}
        />
      </label>
      {useCell(transfers).map((transfer) => transfer.dataset === dataset.name && <Progress {...transfer} />)}
      <Field
        label="Into the graph"
        hint="Set this first. Empty: the default graph, or those that the file names."
      >
        {(control) => (
          <input {...control} ref={graph} placeholder="https://example.org/graph" spellcheck={false} />
        )}
      </Field>
    </Panel>
  );
}

function Progress(transfer: Transfer): VNode {
  const { file, sent, receipt, error } = transfer;
  const stage =
    sent === undefined ? 'Waiting…' : sent < 1 ? `Sending, ${Math.floor(sent * 100)}%` : 'Reasoning…';
  return (
    <div class="transfer">
      <p>
        <strong>{file.name}</strong> <span class="muted">{byteSize(file.size)}</span>
      </p>
      {isPending(transfer) && (
        <progress aria-label={file.name} {...(sent !== 1 && { value: sent ?? 0 })} key={sent === 1} />
      )}
      {error === undefined && (
        <p role="status" class={receipt ? 'success' : 'muted'}>
          {receipt ? describeReceipt(receipt) : stage}
        </p>
      )}
      <Warnings warnings={receipt?.warnings} />
      <Failure error={error} />
    </div>
  );
}
