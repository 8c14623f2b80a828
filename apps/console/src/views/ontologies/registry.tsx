import type { VNode } from 'preact';
import { Field, Form } from '../../parts/controls.js';
import { DeleteButton } from '../../parts/dialog.js';
import { count, counted } from '../../parts/format.js';
import { Panel, Scroller } from '../../parts/layout.js';
import { Busy, Failure, Loaded } from '../../parts/states.js';
import { textOf } from '../../parts/text-of.js';
import { registry, writes, type Ontology } from '../../server/index.js';
import { useCell } from '../../state/cell.js';
import { useAction } from '../../state/use-action.js';
import { useLoad } from '../../state/use-load.js';

const PERMANENT = ['rdf', 'rdfs', 'owl', 'xsd'];

export function Registry(): VNode {
  return (
    <>
      <Loaded from={useLoad((signal) => registry.list(signal), [], useCell(writes))}>
        {(ontologies) => (
          <div class="panel flush">
            <Scroller label="Registered ontologies">
              <table class="registry">
                <thead>
                  <tr>
                    <th>Prefix</th>
                    <th>Namespace</th>
                    <th class="figure">Triples</th>
                    <td />
                  </tr>
                </thead>
                <tbody>{ontologies.map(rowOf)}</tbody>
              </table>
            </Scroller>
          </div>
        )}
      </Loaded>
      <Registration />
    </>
  );
}

function rowOf({ prefix, namespace, triples }: Ontology): VNode {
  return (
    <tr key={prefix}>
      <th scope="row">{prefix}</th>
      <td>
        <code>{namespace}</code>
      </td>
      <td class="figure">{count(triples)}</td>
      <td class="figure">
        {!PERMANENT.includes(prefix) && (
          <DeleteButton
            label="Delete"
            subject={`the ontology ${prefix}`}
            consequence="Queries must then declare its prefix, and its terms leave the merged context."
            onDelete={() => registry.delete(prefix)}
          />
        )}
      </td>
    </tr>
  );
}

async function register(values: Partial<Record<string, string>>, form: HTMLFormElement): Promise<Ontology> {
  const [owl, context] = await Promise.all(
    ['owl', 'context'].map(async (name) => {
      const file = new FormData(form).get(name) as File;
      return file.name === '' ? undefined : textOf(file);
    }),
  );
  const registered = await registry.register({
    prefix: values.prefix?.trim().replace(/:$/, '') ?? '',
    namespace: values.namespace?.trim().replace(/^<(.*)>$/, '$1') ?? '',
    overwrite: values.overwrite !== undefined,
    owl,
    jsonldContext: context === undefined ? undefined : contextIn(context),
  });
  form.reset();
  return registered;
}

function contextIn(text: string): object {
  try {
    const document = JSON.parse(text) as { '@context'?: object };
    return document['@context'] ?? document;
  } catch (cause) {
    throw new Error(`The context is not a JSON object: ${(cause as Error).message}`, { cause });
  }
}

function Registration(): VNode {
  const { run, isBusy, result, error } = useAction<Ontology>();
  return (
    <Panel title="Register an ontology">
      <p class="muted">
        Every dataset can then use its prefix undeclared, and reason with it if its settings say so.
      </p>
      <Form onSubmit={(values, form) => run(() => register(values, form))}>
        <div class="fields pairwise">
          <Field label="Prefix">
            {(control) => <input {...control} name="prefix" placeholder="foaf" required />}
          </Field>
          <Field label="Namespace">
            {(control) => (
              <input {...control} name="namespace" placeholder="http://xmlns.com/foaf/0.1/" required />
            )}
          </Field>
          <Field label="Ontology file" hint="Optional. Turtle, RDF/XML or JSON-LD.">
            {(control) => <input {...control} name="owl" type="file" />}
          </Field>
          <Field
            label="JSON-LD context file"
            hint="Optional. Without one, terms are generated from the ontology."
          >
            {(control) => <input {...control} name="context" type="file" />}
          </Field>
        </div>
        <label class="check">
          <input type="checkbox" name="overwrite" /> Replace what has this prefix or namespace
        </label>
        <div class="actions">
          <button class="button primary">Register</button>
          {isBusy && <Busy>Registering…</Busy>}
        </div>
      </Form>
      <Failure error={error} />
      {result && (
        <p class="notice good" role="status">
          Registered {result.prefix}, with {counted(result.triples, 'triple')}.
        </p>
      )}
    </Panel>
  );
}
