/** Fuseki's names for what a dataset offers, where, and by which methods. The empty name is the bare dataset URL. */
export const OPERATIONS = {
  query: { description: 'SPARQL Query', endpoints: ['', 'query', 'sparql'], methods: 'GET, HEAD, POST' },
  update: { description: 'SPARQL Update', endpoints: ['', 'update'], methods: 'POST, PATCH' },
  'gsp-rw': {
    description: 'Graph Store Protocol',
    endpoints: ['', 'data', 'upload'],
    methods: 'GET, HEAD, POST, PUT, DELETE',
  },
  'gsp-r': { description: 'Graph Store Protocol (Read)', endpoints: ['get'], methods: 'GET, HEAD' },
  patch: { description: 'RDF Patch', endpoints: ['', 'patch'], methods: 'POST, PATCH' },
};

export type Operation = keyof typeof OPERATIONS;

export const OPERATION_OF_ENDPOINT = Object.fromEntries(
  Object.entries(OPERATIONS).flatMap(([operation, { endpoints }]) =>
    endpoints.filter(Boolean).map((endpoint) => [endpoint, operation as Operation]),
  ),
);
