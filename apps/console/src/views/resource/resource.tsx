import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isIri, type TermText } from '#rdf/portable';
import { count } from '../../parts/format.js';
import { Icon } from '../../parts/icon.js';
import { Empty, Loaded } from '../../parts/states.js';
import { breakable, Term } from '../../parts/term.js';
import { localName } from '../../rdf/names.js';
import { inSparql, type Triple } from '../../rdf/statements.js';
import { valueOf } from '../../rdf/values.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo } from '../../state/route.js';
import { useLoad } from '../../state/use-load.js';
import { describe, labelIn, type Direction, type Entry, type Group } from './description.js';
import type { Question } from './why.js';

const TITLES: Record<Direction, string> = {
  subject: 'Its properties',
  object: 'What points to it',
  predicate: 'Its uses as a property',
};

interface Asking {
  question: Question | undefined;
  linkToWhy: (question: Question) => string;
}

export function Resource({ term, ...asking }: { term: TermText } & Asking): VNode {
  const { name, api, status } = useDataset();
  const [limits, setLimits] = useState<Record<string, number>>({});
  const version = JSON.stringify([status.revision, limits]);
  const description = useLoad((signal) => describe(api, term, limits, signal), [name, term], version);
  const iri = valueOf(term);

  const rowsOf = ({ key, direction, predicate, total, entries }: Group): VNode => (
    <div key={key}>
      <dt class={direction === 'predicate' ? 'unseen' : undefined}>
        <Term term={predicate} />
      </dt>
      <dd>
        <ul>
          {entries.map((entry) => (
            <Value key={entry.triple.join(' ')} entry={entry} direction={direction} {...asking} />
          ))}
        </ul>
        {total > entries.length && (
          <button
            type="button"
            class="more"
            onClick={() => setLimits({ ...limits, [key]: entries.length * 2 + 50 })}
          >
            Show more ({count(total - entries.length)} left)
          </button>
        )}
      </dd>
    </div>
  );

  return (
    <section class="panel" aria-label="Description">
      <div class="identity">
        <h2>{labelIn(description.value ?? []) ?? (isIri(term) ? localName(iri) : 'A blank node')}</h2>
        <p>
          <code>{breakable(iri)}</code>
          {/^https?:\/\//i.test(iri) && (
            <a
              class="icon-button"
              href={iri}
              target="_blank"
              rel="noopener noreferrer"
              aria-label="Open on the web"
            >
              <Icon name="external" />
            </a>
          )}
        </p>
      </div>
      <Loaded from={description}>
        {(groups) =>
          groups.length === 0 ? (
            <Empty title="No triple mentions it">Check its spelling, or search for a part of its name.</Empty>
          ) : (
            Object.entries(TITLES).map(([direction, title]) => {
              const own = groups.filter((group) => group.direction === direction);
              return (
                own.length > 0 && (
                  <div key={direction}>
                    <h3>{title}</h3>
                    <dl class={`properties ${direction}`}>{own.map(rowsOf)}</dl>
                  </div>
                )
              );
            })
          )
        }
      </Loaded>
    </section>
  );
}

function Value({
  entry,
  direction,
  question,
  linkToWhy,
}: { entry: Entry; direction: Direction } & Asking): VNode {
  const { name, names } = useDataset();
  const { triple, isDeduced } = entry;
  const spelled = triple.map((term) => names.spell(term)).join(' ');
  return (
    <li class={question?.join(' ') === triple.join(' ') ? 'chosen' : undefined}>
      <span class="statement">
        {direction !== 'subject' && <Term term={triple[0]} />}
        {direction === 'predicate' && ' → '}
        {direction !== 'object' && <Term term={triple[2]} />}
      </span>
      {isDeduced ? (
        <a class="badge deduced" href={linkToWhy(triple)} aria-label={`Deduced: why ${spelled}?`}>
          <Icon name="therefore" /> deduced
        </a>
      ) : (
        <a
          class="icon-button on-hover"
          href={linkTo(name, 'changes', { update: removalOf(triple) })}
          title="Try removing this fact"
          aria-label={`Try removing ${spelled}`}
        >
          <Icon name="minus" />
        </a>
      )}
    </li>
  );
}

/** A fact stays for as long as any graph holds it. */
function removalOf(triple: Triple): string {
  const terms = triple.map(inSparql).join('\n  ');
  return `DELETE DATA {\n  ${terms}\n} ;\nDELETE WHERE { GRAPH ?graph {\n  ${terms}\n} }\n`;
}
