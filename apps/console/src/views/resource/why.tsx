import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { TermText } from '#rdf/portable';
import { Field, Form, useFirst } from '../../parts/controls.js';
import { Icon } from '../../parts/icon.js';
import { Panel } from '../../parts/layout.js';
import { ProofTree } from '../../parts/proof.js';
import { Loaded } from '../../parts/states.js';
import { Statement } from '../../parts/term.js';
import { tripleOf } from '../../rdf/statements.js';
import type { Candidate } from '../../server/index.js';
import { useDataset } from '../../state/dataset.js';
import { go } from '../../state/route.js';
import { useLoad } from '../../state/use-load.js';

/** A subject, a predicate and an object, as the server reads them. */
export type Question = readonly [string, string, string];

interface Linking {
  linkToWhy: (question: Question) => string;
}

export function Why({
  subject,
  question,
  linkToWhy,
}: { subject?: TermText; question?: Question } & Linking): VNode {
  const { names } = useDataset();
  const place = useRef<HTMLDivElement>(null);
  const asked = question?.join(' ');
  useEffect(() => {
    if (asked !== undefined) place.current?.focus();
  }, [asked]);
  const spell = (text: string): string => (names.read(text) === text ? names.spell(text) : text);
  const initial = (question ?? [subject ?? '', '', '']).map(spell);
  const read = (typed = ''): string => names.read(typed) ?? typed.trim();
  return (
    <div class="stack why" ref={place} tabIndex={-1}>
      {question && <Answer question={question} linkToWhy={linkToWhy} />}
      <Panel title="Ask why, or why not">
        {!question && (
          <p class="muted">
            Pick a deduction to see its proof. For a missing triple, see what each rule lacks.
          </p>
        )}
        <Form key={initial.join(' ')} onSubmit={({ s, p, o }) => go(linkToWhy([read(s), read(p), read(o)]))}>
          <div class="fields triple">
            {['Subject', 'Predicate', 'Object'].map((label, index) => (
              <Field label={label}>
                {(control) => (
                  <input {...control} name={'spo'[index]} defaultValue={initial[index]} required />
                )}
              </Field>
            ))}
          </div>
          <div class="actions">
            <button class="button">Explain</button>
          </div>
        </Form>
      </Panel>
    </div>
  );
}

function Answer({ question, linkToWhy }: { question: Question } & Linking): VNode {
  const { name, api, status } = useDataset();
  const explanation = useLoad((signal) => api.explain(question, signal), [name, question], status.revision);
  return (
    <Panel
      title={explanation.value && 'candidates' in explanation.value ? 'Why it does not hold' : 'Why it holds'}
    >
      <Loaded from={explanation}>
        {(found) =>
          'candidates' in found ? (
            <>
              <div class="step absent">
                <Statement line={found.triple} />
              </div>
              <Candidates candidates={found.candidates} linkToWhy={linkToWhy} />
            </>
          ) : (
            <ProofTree proof={found} />
          )
        }
      </Loaded>
    </Panel>
  );
}

function Candidates({ candidates, linkToWhy }: { candidates: readonly Candidate[] } & Linking): VNode {
  const [shown, more] = useFirst(candidates, 4);
  if (candidates.length === 0) return <p class="muted">Nobody asserted it, and no rule could give it.</p>;
  const premise = (line: string, verdict: string, tone: string, next: string): VNode => {
    const triple = tripleOf(line);
    return (
      <li>
        <div class="step">
          <Statement line={line} />
          <span class={`badge ${tone}`}>{verdict}</span>
          {triple && <a href={linkToWhy(triple)}>{next}</a>}
        </div>
      </li>
    );
  };
  return (
    <>
      <p class="muted">These rules could give it. The nearest comes first.</p>
      <ul class="proof candidates">
        {shown.map(({ rule, matched, missing, blockedBy }) => (
          <li>
            <span class="badge deduced">
              <Icon name="therefore" /> {rule}
            </span>
            <ul>
              {missing.map((line) => premise(line, 'missing', 'bad', 'Why not?'))}
              {blockedBy.map((line) => premise(line, 'blocks it', 'warning', 'Why?'))}
              {matched.map((line) => premise(line, 'holds', 'good', 'Why?'))}
            </ul>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}
