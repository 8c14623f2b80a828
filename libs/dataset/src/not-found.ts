import { CorollaryError } from '#rdf';

export function unknownGraph(iri: string): CorollaryError {
  return new CorollaryError(
    'not-found',
    'unknown-graph',
    `There is no graph <${iri}>. A graph exists while it holds a triple.`,
  );
}

export function unknownRuleFile(name: string): CorollaryError {
  const message = `There is no rule file ${JSON.stringify(name)}. The dataset's /rules lists them.`;
  return new CorollaryError('not-found', 'unknown-rules', message);
}

export function unknownFunction(iri: string): CorollaryError {
  return new CorollaryError(
    'not-found',
    'unknown-function',
    `There is no function <${iri}>. The dataset's /functions lists them.`,
  );
}
