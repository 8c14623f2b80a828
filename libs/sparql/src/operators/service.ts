/** https://www.w3.org/TR/sparql11-federated-query/ */
import {
  blankTerm,
  decodeText,
  iriOf,
  isAbsoluteIri,
  isBlank,
  isIri,
  labelOf,
  NO_TERM,
  type TermText,
} from '#rdf';
import type { AlgebraOf } from '../algebra.js';
import { readSolutions, type Solution } from '../results/read-solutions.js';
import type { Execution } from '../runtime/execution.js';
import type { Frame } from '../runtime/frame.js';
import { bodyOf, fetchRemote, isSilenced, remoteFailure } from '../runtime/remote.js';
import { awaited, type Operator, type Task } from '../runtime/task.js';
import { Relation } from './relation.js';

const ACCEPT = 'application/sparql-results+json, application/sparql-results+xml;q=0.9';

/** A body is held as text, and then as objects. */
const HELD_BYTES_PER_BYTE = 4;

async function ask(url: string, query: string, execution: Execution): Promise<Solution[]> {
  const headers = { accept: ACCEPT, 'content-type': 'application/x-www-form-urlencoded' };
  const init = { method: 'POST', headers, body: new URLSearchParams({ query }).toString() };
  const response = await fetchRemote('SERVICE', url, init, execution);
  let held = 0;
  const body = bodyOf('SERVICE', url, response, (bytes) => {
    held += bytes * HELD_BYTES_PER_BYTE;
    execution.memory.take(bytes * HELD_BYTES_PER_BYTE);
  });
  try {
    return await readSolutions(await decodeText(body));
  } catch (cause) {
    throw remoteFailure('SERVICE', url, cause);
  } finally {
    execution.memory.give(held);
  }
}

/** An endpoint may undo `\u` escapes before it parses, so an IRI that needs them could end its brackets. */
function isSendable(text: TermText): boolean {
  if (isIri(text)) return isAbsoluteIri(iriOf(text));
  return !isBlank(text) && !/\\u/i.test(text);
}

/** Sends the terms that are already bound along with the pattern, and asks once for each combination of them. */
export function service(
  { endpoint, silent, pattern, variables }: AlgebraOf<'service'>,
  frame: Frame,
): Operator {
  const { execution } = frame;
  const { row, terms, request } = execution;
  const endpointSlot = frame.slots.of(endpoint);
  const slots = frame.slots.ofEach(variables);
  const answers = new Map<string, Relation>();

  function valuesClause(): string {
    const sent = slots.flatMap((slot, column) =>
      row[slot] !== NO_TERM && isSendable(terms.text(row[slot]))
        ? [[variables[column], terms.text(row[slot])]]
        : [],
    );
    return sent.map(([variable, text]) => `VALUES ${variable} { ${text} } `).join('');
  }

  function* solutions(values: string): Task<(TermText | undefined)[][]> {
    const url = row[endpointSlot] === NO_TERM ? undefined : terms.term(row[endpointSlot]).iri;
    if (url === undefined)
      throw remoteFailure('SERVICE', endpoint, 'no pattern before it binds that to an IRI');
    const answer = yield* awaited(ask(url, `SELECT * WHERE { ${values}${pattern} }`, execution));
    const prefix = request.newLabel();
    return answer.map((solution) =>
      variables.map((variable) => {
        const text = solution.get(variable.slice(1));
        return text !== undefined && isBlank(text) ? blankTerm(prefix + labelOf(text)) : text;
      }),
    );
  }

  function* answerTo(values: string): Task<Relation> {
    try {
      return yield* Relation.of(yield* solutions(values), slots, execution);
    } catch (error) {
      if (!silent || !isSilenced(error)) throw error;
      return yield* Relation.of([[]], [], execution);
    }
  }

  return function* () {
    const values = valuesClause();
    const key = `${row[endpointSlot]} ${values}`;
    let answer = answers.get(key);
    if (!answer) {
      execution.memory.take(2 * key.length);
      answers.set(key, (answer = yield* answerTo(values)));
    }
    yield* answer.join();
  };
}
