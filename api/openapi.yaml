openapi: 3.1.0
info:
  title: Corollary
  version: 0.1.0
  summary: Exact, incremental reasoning over RDF.
  description: >-
    A write is one transaction, and is answered after its commit. A read sees every write that was acknowledged
    before it. Where the server has tokens, an operation needs the role that its `security` names. Every GET also
    answers HEAD. Any success may have the header `Corollary-Warnings`, as for a parameter that was ignored.
  license: { name: Apache-2.0, identifier: Apache-2.0 }
servers:
  - url: http://127.0.0.1:3030
tags:
  - { name: Datasets }
  - { name: SPARQL, description: The SPARQL 1.1 Protocol. }
  - { name: Data, description: The Graph Store Protocol and RDF Patch. }
  - { name: Rules }
  - { name: Feeds }
  - { name: Registry, description: 'Prefixes, ontologies and JSON-LD contexts, shared by all datasets.' }
  - { name: Records, description: 'JSON-LD documents with history, on the routes of LOD Gateway.' }
  - { name: Server }
  - { name: Console }

components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, description: A token of `COROLLARY_TOKENS`. }
    basic: { type: http, scheme: basic, description: 'The same token as the password, with any user name.' }

  parameters:
    dataset:
      {
        name: dataset,
        in: path,
        required: true,
        schema: { $ref: '#/components/schemas/DatasetName' },
        example: shop,
      }
    recordId:
      name: id
      in: path
      required: true
      description: Relative to the setting `baseUrl`, with its slashes as they are. An absolute id is percent-encoded.
      schema: { type: string }
      example: ada
    recordType: { name: type, in: path, required: true, schema: { type: string }, example: Person }
    page: { name: page, in: path, required: true, schema: { type: integer, minimum: 1 }, example: 1 }
    version: { name: version, in: path, required: true, schema: { type: string, format: uuid } }
    query:
      {
        name: query,
        in: query,
        required: true,
        schema: { type: string },
        example: 'SELECT * { ?s ?p ?o } LIMIT 10',
      }
    infer:
      {
        name: infer,
        in: query,
        description: Whether deductions match.,
        schema: { type: boolean, default: true },
      }
    addDeductions:
      {
        name: infer,
        in: query,
        description: Whether to add the deductions.,
        schema: { type: boolean, default: false },
      }
    timeout:
      {
        name: timeout,
        in: query,
        description: "Seconds, up to the server's limit.",
        schema: { type: number },
      }
    output:
      name: output
      in: query
      description: Overrides `Accept`.
      schema: { type: string, examples: [json, xml, csv, tsv, text, ttl, nt, json-ld, trig, n-quads] }
    defaultGraphs: { name: default-graph-uri, in: query, schema: { $ref: '#/components/schemas/Iris' } }
    namedGraphs: { name: named-graph-uri, in: query, schema: { $ref: '#/components/schemas/Iris' } }
    graph:
      name: graph
      in: query
      description: An IRI or `default`; for a read also `union`. Without it, the whole dataset.
      schema: { type: string }
    base: { name: base, in: query, description: The base of relative IRIs., schema: { type: string } }
    skipInvalid:
      name: skipInvalid
      in: query
      description: For N-Triples and N-Quads, loads the good lines and lists the others.
      schema: { type: boolean, default: false }
    dryRun:
      name: dryRun
      in: query
      description: Answers 200 with the change that the write would make, and keeps nothing.
      schema: { type: boolean, default: false }
    idempotencyKey:
      name: Idempotency-Key
      in: header
      description: A repeat within the idempotency window gets the first outcome, and changes nothing.
      schema: { type: string, minLength: 1, maxLength: 256 }
    ifRevision:
      name: Corollary-If-Revision
      in: header
      description: 412 if a commit after this revision changed anything but the clock.
      schema: { type: integer, minimum: 0 }
    prefer:
      name: Prefer
      in: header
      description: With `respond-async`, 202 as soon as the write is durable.
      schema: { type: string, examples: [respond-async] }
    lastEventId:
      { name: Last-Event-ID, in: header, description: Resumes an event stream., schema: { type: string } }
    jsonLdContext:
      name: JsonLdContext
      in: header
      description: A context, as JSON or a URL, to compact JSON-LD with instead of the registry's.
      schema: { type: string }
    functionIri: { name: iri, in: query, required: true, schema: { type: string }, example: 'urn:square' }
    documentUrl:
      {
        name: url,
        in: query,
        required: true,
        schema: { type: string },
        example: 'https://example.org/context',
      }
    hierarchyIri:
      name: iri
      in: query
      description: An IRI, or a name with a registered prefix. Without it, only the roots are given.
      schema: { type: string }

  headers:
    Revision:
      description: The revision that was read, or that the write made.
      required: true
      schema: { type: integer, minimum: 0 }
    Location: { required: true, schema: { type: string } }
    Warnings:
      description: Only where there are any. They are ASCII JSON, cut to 3,000 bytes.
      schema:
        {
          type: string,
          contentMediaType: application/json,
          contentSchema: { $ref: '#/components/schemas/Warnings' },
        }

  requestBodies:
    Query:
      required: true
      content:
        application/sparql-query: { schema: { type: string }, example: 'SELECT * { ?s ?p ?o } LIMIT 10' }
        application/x-www-form-urlencoded:
          schema: { type: object, required: [query], properties: { query: { type: string } } }
          example: { query: 'SELECT * { ?s ?p ?o } LIMIT 10' }
    Update:
      required: true
      content:
        application/sparql-update:
          { schema: { type: string }, example: 'INSERT DATA { <urn:a> <urn:p> <urn:b> }' }
        application/x-www-form-urlencoded:
          schema: { type: object, required: [update], properties: { update: { type: string } } }
          example: { update: 'INSERT DATA { <urn:a> <urn:p> <urn:b> }' }
    Patch:
      required: true
      content:
        application/rdf-patch: { schema: { type: string }, example: 'A <urn:a> <urn:p> <urn:b> .' }
        application/json:
          schema:
            description: Each side is Turtle or TriG text, or JSON-LD. Deletes go first.
            type: object
            properties: { delete: { type: [string, object, array] }, add: { type: [string, object, array] } }
          example: { delete: '<urn:a> <urn:p> <urn:c> .', add: '<urn:a> <urn:p> <urn:b> .' }
    Rdf:
      description: It may be gzipped.
      required: true
      content:
        text/turtle: { example: '<urn:a> <urn:p> <urn:b> .' }
        application/trig: {}
        application/n-triples: {}
        application/n-quads: {}
        application/rdf+xml: {}
        application/ld+json: { example: { '@id': 'urn:a', 'urn:p': { '@id': 'urn:b' } } }
        multipart/form-data:
          schema:
            type: object
            properties:
              graph: { type: string }
              file: { type: array, items: { type: string, contentMediaType: application/octet-stream } }

  responses:
    Problem:
      description: What went wrong, and what to do about it.
      content: { application/problem+json: { schema: { $ref: '#/components/schemas/Problem' } } }
    Written:
      description: The receipt of the commit, or the change of a dry run. 201 where it made a graph, rule file or function.
      headers: &revision
        Corollary-Revision: { $ref: '#/components/headers/Revision' }
        Corollary-Warnings: { $ref: '#/components/headers/Warnings' }
      content:
        application/json:
          schema:
            { oneOf: [{ $ref: '#/components/schemas/Receipt' }, { $ref: '#/components/schemas/Change' }] }
    Pending:
      description: The write is durable, and has no outcome yet. Ask `location` for it.
      content:
        application/json:
          schema:
            type: object
            required: [status, location]
            properties: { status: { const: pending }, location: { type: string } }
    Committed: { description: Committed., headers: *revision }
    Results:
      description: A table for SELECT and ASK; RDF for CONSTRUCT and DESCRIBE.
      headers: *revision
      content:
        application/sparql-results+json: { schema: { $ref: '#/components/schemas/Results' } }
        application/sparql-results+xml: {}
        text/csv: {}
        text/tab-separated-values: {}
        text/plain: {}
        text/turtle: {}
        application/trig: {}
        application/n-triples: {}
        application/n-quads: {}
        application/rdf+xml: {}
        application/ld+json: {}
    Rdf:
      description: The triples of a graph, or the quads of the dataset.
      headers: *revision
      content: &rdf
        text/turtle: {}
        application/trig: {}
        application/n-triples: {}
        application/n-quads: {}
        application/rdf+xml: {}
        application/ld+json: {}
    Dataset:
      description: The dataset.
      content: { application/json: { schema: { $ref: '#/components/schemas/Dataset' } } }
    Record:
      description: The document, or its triples.
      headers: *revision
      content:
        application/ld+json: {}
        application/json: {}
        text/turtle: {}
        application/trig: {}
        application/n-triples: {}
        application/n-quads: {}
        application/rdf+xml: {}
    Activities:
      description: An Activity Streams collection, a page of 100 of its activities, or one activity.
      content:
        application/json:
          schema:
            type: object
            required: [id, type]
            properties:
              id: { type: string }
              type: { enum: [OrderedCollection, OrderedCollectionPage, Create, Update, Delete] }
              '@context': { type: string }
              summary: { type: string }
              first: { type: object }
              last: { type: object }
              prev: { type: object }
              next: { type: object }
              partOf: { type: object }
              created: { type: string, format: date-time }
              endTime: { type: string, format: date-time }
              object: { type: object, description: The record's `id` and `type`. }
              totalItems: { type: integer }
              orderedItems: { type: array, items: { type: object } }
    Started:
      description: The task has started.
      headers: &location { Location: { $ref: '#/components/headers/Location' } }
      content:
        application/json:
          schema:
            type: object
            required: [taskId]
            properties: { taskId: { type: string }, requestId: { type: integer } }
    Context:
      description: The merged context.
      content:
        application/ld+json: { schema: { type: object, required: ['@context'] } }
    ToConsole: { description: To the matching view of the console., headers: *location }

  schemas:
    DatasetName: { type: string, pattern: '^[A-Za-z0-9_-]{1,64}$' }
    Iris: { type: array, items: { type: string } }
    Problem:
      description: RFC 9457.
      type: object
      required: [title, status, code, detail]
      properties:
        title: { type: string }
        status: { type: integer }
        code: { type: string, description: 'Stable, for programs to match on.' }
        detail: { type: string }
        line: { type: integer }
        column: { type: integer }
        location:
          { type: string, description: 'For `write-pending`: where the outcome of the write will be.' }
        violations: { type: array, items: { $ref: '#/components/schemas/Violation' } }
        triple: { type: string }
        candidates: { type: array, items: { $ref: '#/components/schemas/Candidate' } }
    Counts:
      type: object
      required: [added, removed]
      properties: { added: { type: integer }, removed: { type: integer } }
    Warnings:
      description: What was done otherwise than it was probably meant. Only where there are any.
      type: array
      maxItems: 20
      items:
        type: object
        required: [code, detail]
        properties:
          code: { type: string, description: 'Stable, for programs to match on.' }
          detail: { type: string }
          line: { type: integer }
          column: { type: integer }
          count: { type: integer, description: 'How many like ones it stands for, if more than one.' }
    Receipt:
      type: object
      required: [revision, asserted, inferred]
      properties:
        revision: { type: integer }
        asserted: { $ref: '#/components/schemas/Counts' }
        inferred: { $ref: '#/components/schemas/Counts' }
        count: { type: integer, description: The statements of a document that were read. }
        tripleCount: { type: integer }
        quadCount: { type: integer }
        skipped:
          type: array
          items: { type: object, properties: { line: { type: integer }, detail: { type: string } } }
        warnings: { $ref: '#/components/schemas/Warnings' }
        statusCode: { type: integer, description: For an update that was sent as a form. }
        message: { type: string }
    Lines:
      description: Lines of N-Quads. A deduction has no graph term.
      type: object
      required: [added, removed]
      properties:
        added: { type: array, items: { type: string } }
        removed: { type: array, items: { type: string } }
    Change:
      type: object
      required: [revision, time, writeId, asserted, inferred]
      properties:
        revision: { type: integer }
        time: { type: string, format: date-time }
        writeId: { type: string }
        asserted: { $ref: '#/components/schemas/Lines' }
        inferred: { $ref: '#/components/schemas/Lines' }
        definition: { type: object, description: 'What changed of the settings, rules, functions and clock.' }
        warnings: { $ref: '#/components/schemas/Warnings' }
        counts:
          description: With `lines`, how long the whole lists are.
          type: object
          properties:
            asserted: { $ref: '#/components/schemas/Counts' }
            inferred: { $ref: '#/components/schemas/Counts' }
    Rejection:
      type: object
      required: [revision, time, writeId, problem]
      properties:
        revision: { type: integer }
        time: { type: string, format: date-time }
        writeId: { type: string }
        problem: { $ref: '#/components/schemas/Problem' }
    Results:
      description: https://www.w3.org/TR/sparql11-results-json/
      type: object
      required: [head]
      properties:
        head: { type: object, properties: { vars: { type: array, items: { type: string } } } }
        results: { type: object, properties: { bindings: { type: array, items: { type: object } } } }
        boolean: { type: boolean }
    Settings:
      type: object
      properties:
        regime: { enum: [none, rdfs, owl-rl], default: none }
        trivia:
          { type: boolean, default: false, description: "Whether readers see a regime's trivial deductions." }
        unionDefaultGraph:
          description: The named graphs that join the default graph.
          oneOf: [{ type: boolean }, { $ref: '#/components/schemas/Iris' }]
          default: true
        validation:
          description: '`valid` rejects a write that adds an error; `clean` also one that adds a warning.'
          enum: [none, valid, clean]
          default: none
        ontologies:
          {
            type: array,
            items: { type: string },
            default: [],
            description: Registered prefixes to reason with.,
          }
        baseUrl: { type: string, description: The base of relative IRIs and record ids. Fixed at creation. }
        baseGraph: { type: [string, 'null'], default: null, description: The id of the base graph's record. }
        clockInterval: { type: number, default: 60, description: Seconds between the ticks that `now` reads. }
        maxDerived:
          { type: [integer, 'null'], default: null, description: The most facts that one write may derive. }
        maxSeconds: { type: number, default: 300, description: The most time that one write may take. }
    Dataset:
      type: object
      required: [name, id, createdAt, ds.name, ds.state, ds.services]
      properties:
        name: { $ref: '#/components/schemas/DatasetName' }
        id: { type: string, description: Changes when the dataset is deleted and made again. }
        createdAt: { type: string, format: date-time }
        ds.name: { type: string }
        ds.state: { type: boolean, description: False while it is offline. }
        ds.services: { type: array, items: { type: object } }
    Proof:
      type: object
      required: [triple, asserted, premises]
      properties:
        triple:
          { type: string, description: 'A line of N-Triples, or for an internal step the clause that holds.' }
        asserted: { type: boolean }
        rule: { type: string }
        premises: { type: array, items: { $ref: '#/components/schemas/Proof' } }
        conditions: { type: array, items: { type: string }, description: The builtins that passed. }
        internal: { const: true }
        lemma: { type: integer, description: The step is proved by this entry of the root's `lemmas`. }
        lemmas: { type: array, items: { $ref: '#/components/schemas/Proof' } }
    Candidate:
      description: A rule that could give a triple, with its nearest match.
      type: object
      required: [rule, matched, missing, blockedBy]
      properties:
        rule: { type: string }
        matched: { type: array, items: { type: string } }
        missing: { type: array, items: { type: string } }
        blockedBy: { type: array, items: { type: string } }
    Violation:
      type: object
      required: [severity, rule, message, type, terms, proof]
      properties:
        severity: { enum: [error, warning] }
        rule: { type: string }
        message: { type: string }
        type: { type: string }
        terms: { type: array, items: { type: string } }
        proof: { $ref: '#/components/schemas/Proof' }
    RuleSet:
      type: object
      required: [name, rules]
      properties:
        name: { type: string }
        syntax: { enum: [jena, n3] }
        rules:
          type: array
          items:
            type: object
            required: [name, firings, deductions]
            properties: { name: { type: string }, firings: { type: integer }, deductions: { type: integer } }
    Function:
      type: object
      required: [parameters, expression]
      properties:
        iri: { type: string }
        parameters: { type: array, items: { type: string } }
        expression: { type: string }
    Relatives:
      type: object
      required: [roots]
      properties:
        roots: { $ref: '#/components/schemas/Iris' }
        parents: { $ref: '#/components/schemas/Iris' }
        children: { $ref: '#/components/schemas/Iris' }
        ancestors: { $ref: '#/components/schemas/Iris' }
        descendants: { $ref: '#/components/schemas/Iris' }
        equivalents: { $ref: '#/components/schemas/Iris' }
        declaredProperties: { $ref: '#/components/schemas/Iris' }
    Ontology:
      type: object
      required: [prefix, namespace, triples]
      properties:
        prefix: { type: string }
        namespace: { type: string }
        triples: { type: integer }
        owl: { type: string }
        jsonldContext: { type: [object, array, string] }
        warnings: { $ref: '#/components/schemas/Warnings' }
    Document:
      type: object
      required: [url, mediaType, bytes]
      properties: { url: { type: string }, mediaType: { type: string }, bytes: { type: integer } }
    Task:
      type: object
      required: [task, taskId, started]
      properties:
        task: { type: string }
        taskId: { type: string }
        started: { type: string, format: date-time }
        finished: { type: string, format: date-time }
        success: { type: boolean }
        error: { type: string }

  # Parts that many operations share, as YAML anchors.
  x-shared:
    - &read [{ bearer: [read] }, { basic: [read] }]
    - &write [{ bearer: [write] }, { basic: [write] }]
    - &admin [{ bearer: [admin] }, { basic: [admin] }]
    - &problem { $ref: '#/components/responses/Problem' }
    - &dataset { $ref: '#/components/parameters/dataset' }
    - &dryRun { $ref: '#/components/parameters/dryRun' }
    - &key { $ref: '#/components/parameters/idempotencyKey' }
    - &ifRevision { $ref: '#/components/parameters/ifRevision' }
    - &prefer { $ref: '#/components/parameters/prefer' }
    - &base { $ref: '#/components/parameters/base' }
    - &graph { $ref: '#/components/parameters/graph' }
    - &infer { $ref: '#/components/parameters/infer' }
    - &output { $ref: '#/components/parameters/output' }
    - &context { $ref: '#/components/parameters/jsonLdContext' }
    - &defaultGraphs { $ref: '#/components/parameters/defaultGraphs' }
    - &namedGraphs { $ref: '#/components/parameters/namedGraphs' }
    - &writeOptions [*dryRun, *key, *ifRevision, *prefer]
    - &written
      '200': { $ref: '#/components/responses/Written' }
      '201': { $ref: '#/components/responses/Written' }
      '202': { $ref: '#/components/responses/Pending' }
      default: *problem
    - &writtenQuietly
      '200': { $ref: '#/components/responses/Written' }
      '202': { $ref: '#/components/responses/Pending' }
      '204': { $ref: '#/components/responses/Committed' }
      default: *problem
    - &activities { '200': { $ref: '#/components/responses/Activities' }, default: *problem }
    - &started { '200': { $ref: '#/components/responses/Started' }, default: *problem }

security: *read

paths:
  /$/datasets:
    get:
      operationId: listDatasets
      tags: [Datasets]
      summary: List the datasets
      responses:
        '200':
          description: All of them.
          content:
            application/json:
              schema:
                type: object
                required: [datasets]
                properties:
                  datasets: { type: array, items: { $ref: '#/components/schemas/Dataset' } }
        default: *problem
    post:
      operationId: createDataset
      tags: [Datasets]
      summary: Create a dataset
      security: *admin
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [{ $ref: '#/components/schemas/Settings' }]
              type: object
              required: [name]
              properties: { name: { $ref: '#/components/schemas/DatasetName' } }
            example: { name: shop, regime: rdfs }
          application/x-www-form-urlencoded:
            schema:
              type: object
              required: [dbName]
              properties:
                dbName: { type: string }
                dbType: { enum: [mem, tdb, tdb1, tdb2] }
            example: { dbName: archive, dbType: tdb2 }
      responses: { '200': { $ref: '#/components/responses/Dataset' }, default: *problem }
  /$/datasets/{dataset}:
    parameters: [*dataset]
    get:
      operationId: describeDataset
      tags: [Datasets]
      summary: Describe a dataset
      responses: { '200': { $ref: '#/components/responses/Dataset' }, default: *problem }
    post:
      operationId: setDatasetState
      tags: [Datasets]
      summary: 'Take a dataset offline, or bring it back'
      security: *admin
      parameters:
        - { name: state, in: query, required: true, schema: { enum: [active, offline] }, example: active }
      responses: { '200': { $ref: '#/components/responses/Dataset' }, default: *problem }
    delete:
      operationId: deleteDataset
      tags: [Datasets]
      summary: Delete a dataset with its streams
      security: *admin
      responses:
        '200':
          description: Deleted.
        default: *problem
  /{dataset}/settings:
    parameters: [*dataset]
    get:
      operationId: getSettings
      tags: [Datasets]
      summary: Read the settings
      responses:
        '200':
          description: All of them.
          headers: *revision
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Settings' }
        default: *problem
    patch:
      operationId: changeSettings
      tags: [Datasets]
      summary: Change some settings
      security: *admin
      parameters: *writeOptions
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Settings' }
            example: { regime: owl-rl }
      responses: *written
  /{dataset}/status:
    parameters: [*dataset]
    get:
      operationId: getStatus
      tags: [Datasets]
      summary: Count the facts and deductions
      responses:
        '200':
          description: '`lag` counts the writes that readers do not see yet.'
          content:
            application/json:
              schema:
                type: object
                required: [status, revision, asserted, inferred, lag]
                properties:
                  status: { const: healthy }
                  revision: { type: integer }
                  asserted: { type: integer }
                  inferred: { type: integer }
                  lag: { type: integer }
        default: *problem
  /{dataset}/backup:
    parameters: [*dataset]
    get:
      operationId: getBackup
      tags: [Datasets]
      summary: Stream a backup
      responses:
        '200':
          description: 'The facts, with rules, settings and functions in comments.'
          headers: *revision
          content:
            application/n-quads: {}
        default: *problem
    put:
      operationId: restoreBackup
      tags: [Datasets]
      summary: Make the dataset what a backup holds
      security: *admin
      parameters: *writeOptions
      requestBody:
        required: true
        content:
          application/n-quads:
            example: '<urn:a> <urn:p> <urn:b> .'
      responses: *written
  /{dataset}/writes/{sequence}:
    parameters:
      - *dataset
      - { name: sequence, in: path, required: true, schema: { type: integer, minimum: 1 }, example: 1 }
    get:
      operationId: getOutcome
      tags: [Data]
      summary: Get the receipt or the problem of an earlier write
      parameters:
        - name: id
          in: query
          description: The write's id. It is needed only where NATS has lost writes and given a sequence out twice.
          schema: { type: string }
      responses: *written
  /{dataset}/sparql:
    parameters: [*dataset]
    get:
      operationId: query
      tags: [SPARQL]
      summary: Run a query
      description: 'With no parameters at all, it describes the service.'
      parameters: &queryInUrl
        - { $ref: '#/components/parameters/query' }
        - *infer
        - { $ref: '#/components/parameters/timeout' }
        - *output
        - *defaultGraphs
        - *namedGraphs
        - *context
      responses: { '200': { $ref: '#/components/responses/Results' }, default: *problem }
    post:
      operationId: postQuery
      tags: [SPARQL]
      summary: Run a query that is in the body
      parameters: &queryOptions
        - *infer
        - { $ref: '#/components/parameters/timeout' }
        - *output
        - *defaultGraphs
        - *namedGraphs
        - *context
      requestBody: { $ref: '#/components/requestBodies/Query' }
      responses: { '200': { $ref: '#/components/responses/Results' }, default: *problem }
  /{dataset}/query:
    parameters: [*dataset]
    get:
      operationId: queryAlias
      tags: [SPARQL]
      summary: The same as /sparql
      parameters: *queryInUrl
      responses: { '200': { $ref: '#/components/responses/Results' }, default: *problem }
    post:
      operationId: postQueryAlias
      tags: [SPARQL]
      summary: The same as /sparql
      parameters: *queryOptions
      requestBody: { $ref: '#/components/requestBodies/Query' }
      responses: { '200': { $ref: '#/components/responses/Results' }, default: *problem }
  /{dataset}/update:
    parameters: [*dataset]
    post:
      operationId: update
      tags: [SPARQL]
      summary: Apply an update
      description: 'A direct update gets 204, and a form a receipt.'
      security: *write
      parameters: &updateOptions
        - *infer
        - *base
        - { name: using-graph-uri, in: query, schema: { $ref: '#/components/schemas/Iris' } }
        - { name: using-named-graph-uri, in: query, schema: { $ref: '#/components/schemas/Iris' } }
        - *dryRun
        - *key
        - *ifRevision
        - *prefer
      requestBody: { $ref: '#/components/requestBodies/Update' }
      responses: *writtenQuietly
    patch:
      operationId: updateByPatch
      tags: [SPARQL]
      summary: The same as POST
      security: *write
      parameters: *updateOptions
      requestBody: { $ref: '#/components/requestBodies/Update' }
      responses: *writtenQuietly
  /{dataset}/patch:
    parameters: [*dataset]
    post:
      operationId: patch
      tags: [Data]
      summary: Delete and add quads
      security: *write
      parameters: &patchOptions [*base, *dryRun, *key, *ifRevision, *prefer]
      requestBody: { $ref: '#/components/requestBodies/Patch' }
      responses: *written
    patch:
      operationId: patchByPatch
      tags: [Data]
      summary: The same as POST
      security: *write
      parameters: *patchOptions
      requestBody: { $ref: '#/components/requestBodies/Patch' }
      responses: *written
  /{dataset}/data:
    parameters: [*dataset]
    get:
      operationId: getData
      tags: [Data]
      summary: 'Read a graph, or the dataset'
      parameters: &readOptions
        - *graph
        - { $ref: '#/components/parameters/addDeductions' }
        - *output
        - *context
      responses: { '200': { $ref: '#/components/responses/Rdf' }, default: *problem }
    post:
      operationId: addData
      tags: [Data]
      summary: Add RDF
      security: *write
      parameters: &loadOptions
        - *graph
        - *base
        - { $ref: '#/components/parameters/skipInvalid' }
        - *dryRun
        - *key
        - *ifRevision
        - *prefer
      requestBody: { $ref: '#/components/requestBodies/Rdf' }
      responses: *written
    put:
      operationId: replaceData
      tags: [Data]
      summary: 'Replace a graph, or the dataset'
      security: *write
      parameters: *loadOptions
      requestBody: { $ref: '#/components/requestBodies/Rdf' }
      responses: *written
    delete:
      operationId: deleteGraph
      tags: [Data]
      summary: Delete a graph
      security: *write
      parameters: &deleteOptions
        - {
            name: graph,
            in: query,
            required: true,
            description: An IRI or `default`.,
            schema: { type: string },
            example: default,
          }
        - *dryRun
        - *key
        - *ifRevision
        - *prefer
      responses: *writtenQuietly
  /{dataset}/data/{path}:
    parameters:
      - *dataset
      - {
          name: path,
          in: path,
          required: true,
          description: The request's own URL names the graph.,
          schema: { type: string },
          example: people,
        }
    get:
      operationId: getDataAtUrl
      tags: [Data]
      summary: Read the graph
      parameters:
        - { $ref: '#/components/parameters/addDeductions' }
        - *output
        - *context
      responses: { '200': { $ref: '#/components/responses/Rdf' }, default: *problem }
    post:
      operationId: addDataAtUrl
      tags: [Data]
      summary: Add RDF
      security: *write
      parameters:
        - *base
        - { $ref: '#/components/parameters/skipInvalid' }
        - *dryRun
        - *key
        - *ifRevision
        - *prefer
      requestBody: { $ref: '#/components/requestBodies/Rdf' }
      responses: *written
    put:
      operationId: replaceDataAtUrl
      tags: [Data]
      summary: Replace the graph
      security: *write
      parameters:
        - *base
        - { $ref: '#/components/parameters/skipInvalid' }
        - *dryRun
        - *key
        - *ifRevision
        - *prefer
      requestBody: { $ref: '#/components/requestBodies/Rdf' }
      responses: *written
    delete:
      operationId: deleteGraphAtUrl
      tags: [Data]
      summary: Delete the graph
      security: *write
      parameters: *writeOptions
      responses: *writtenQuietly
  /{dataset}/upload:
    parameters: [*dataset]
    post:
      operationId: upload
      tags: [Data]
      summary: The same as /data
      security: *write
      parameters: *loadOptions
      requestBody: { $ref: '#/components/requestBodies/Rdf' }
      responses: *written
    put:
      operationId: uploadReplacing
      tags: [Data]
      summary: The same as /data
      security: *write
      parameters: *loadOptions
      requestBody: { $ref: '#/components/requestBodies/Rdf' }
      responses: *written
    delete:
      operationId: deleteUploaded
      tags: [Data]
      summary: The same as /data
      security: *write
      parameters: *deleteOptions
      responses: *writtenQuietly
  /{dataset}/get:
    parameters: [*dataset]
    get:
      operationId: getDataAlias
      tags: [Data]
      summary: The same as /data
      parameters: *readOptions
      responses: { '200': { $ref: '#/components/responses/Rdf' }, default: *problem }
  /{dataset}:
    parameters: [*dataset]
    get:
      operationId: readDataset
      tags: [SPARQL]
      summary: 'Run a query, or without one read as /data does'
      parameters:
        - { name: query, in: query, schema: { type: string } }
        - *graph
        - *infer
        - { $ref: '#/components/parameters/timeout' }
        - *output
        - *defaultGraphs
        - *namedGraphs
        - *context
      responses: { '200': { $ref: '#/components/responses/Results' }, default: *problem }
    post:
      operationId: postToDataset
      tags: [Data]
      summary: Add RDF
      description: 'It also takes the bodies of /sparql, /update and /patch, and then acts as they do.'
      security: *write
      parameters: *loadOptions
      requestBody: { $ref: '#/components/requestBodies/Rdf' }
      responses: *written
    put:
      operationId: putDataset
      tags: [Data]
      summary: The same as /data
      security: *write
      parameters: *loadOptions
      requestBody: { $ref: '#/components/requestBodies/Rdf' }
      responses: *written
    patch:
      operationId: patchDataset
      tags: [Data]
      summary: The same as /patch
      security: *write
      parameters: *patchOptions
      requestBody:
        required: true
        content:
          application/rdf-patch:
            schema: { type: string }
            example: 'A <urn:a> <urn:p> <urn:b> .'
      responses: *written
    delete:
      operationId: deleteFromDataset
      tags: [Data]
      summary: The same as /data
      security: *write
      parameters: *deleteOptions
      responses: *writtenQuietly
  /{dataset}/rules:
    parameters: [*dataset]
    get:
      operationId: listRules
      tags: [Rules]
      summary: 'List the rules, with their firings and deductions'
      parameters:
        - name: filesOnly
          in: query
          description: Lists only the files, each with no `rules`. This counts nothing, and so is quick at any size.
          schema: { type: boolean, default: false }
      responses:
        '200':
          description: 'By file, and by regime.'
          headers: *revision
          content:
            application/json:
              schema:
                type: object
                required: [files, regimes]
                properties:
                  files: { type: array, items: { $ref: '#/components/schemas/RuleSet' } }
                  regimes: { type: array, items: { $ref: '#/components/schemas/RuleSet' } }
        default: *problem
  /{dataset}/rules/{file}:
    parameters:
      - *dataset
      - {
          name: file,
          in: path,
          required: true,
          description: A name that ends in `.n3` means Notation3.,
          schema: { type: string },
          example: main,
        }
    get:
      operationId: getRules
      tags: [Rules]
      summary: Read a rule file
      responses:
        '200':
          description: As it was put.
          headers: *revision
          content:
            text/plain: {}
            text/n3: {}
        default: *problem
    put:
      operationId: putRules
      tags: [Rules]
      summary: Add or replace a rule file
      security: *admin
      parameters: *writeOptions
      requestBody:
        required: true
        content:
          text/n3:
            example: '{ ?a <urn:p> ?b } => { ?b <urn:q> ?a } .'
          text/plain:
            example: '[inverse: (?a <urn:p> ?b) -> (?b <urn:q> ?a)]'
      responses: *written
    delete:
      operationId: deleteRules
      tags: [Rules]
      summary: Delete a rule file
      security: *admin
      parameters: *writeOptions
      responses: *written
  /{dataset}/functions:
    parameters: [*dataset]
    get:
      operationId: getFunctions
      tags: [SPARQL]
      summary: 'List the functions, or read one'
      parameters:
        - { name: iri, in: query, schema: { type: string } }
      responses:
        '200':
          description: 'All of them, or with `iri` that one.'
          headers: *revision
          content:
            application/json:
              schema:
                {
                  oneOf:
                    [
                      {
                        type: object,
                        required: [functions],
                        properties:
                          { functions: { type: array, items: { $ref: '#/components/schemas/Function' } } },
                      },
                      { $ref: '#/components/schemas/Function' },
                    ],
                }
        default: *problem
    put:
      operationId: putFunction
      tags: [SPARQL]
      summary: Define a function
      security: *admin
      parameters: &functionOptions
        - { $ref: '#/components/parameters/functionIri' }
        - *dryRun
        - *key
        - *ifRevision
        - *prefer
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Function' }
            example: { parameters: [x], expression: '?x * ?x' }
      responses: *written
    delete:
      operationId: deleteFunction
      tags: [SPARQL]
      summary: Delete a function
      security: *admin
      parameters: *functionOptions
      responses: *written
  /{dataset}/explain:
    parameters: [*dataset]
    get:
      operationId: explain
      tags: [Rules]
      summary: Prove a triple
      description: 'Terms are as in N-Triples or Turtle. A triple that does not hold gets 404, with `candidates`.'
      parameters:
        - { name: s, in: query, required: true, schema: { type: string }, example: '<urn:b>' }
        - { name: p, in: query, required: true, schema: { type: string }, example: '<urn:q>' }
        - { name: o, in: query, required: true, schema: { type: string }, example: '<urn:a>' }
      responses:
        '200':
          description: The proof.
          headers: *revision
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Proof' }
        default: *problem
  /{dataset}/validate:
    parameters: [*dataset]
    get:
      operationId: validate
      tags: [Rules]
      summary: List the violations
      responses:
        '200':
          description: '`valid` means no errors, and `clean` no warnings either.'
          headers: *revision
          content:
            application/json:
              schema:
                type: object
                required: [valid, clean, violations]
                properties:
                  valid: { type: boolean }
                  clean: { type: boolean }
                  violations: { type: array, items: { $ref: '#/components/schemas/Violation' } }
        default: *problem
  /{dataset}/$/check:
    parameters: [*dataset]
    get:
      operationId: check
      tags: [Datasets]
      summary: Compare what the dataset has stored with itself, and with a fresh computation
      description: It changes nothing, and the dataset serves meanwhile.
      security: *admin
      responses:
        '200':
          description: A sound dataset has no findings.
          headers: *revision
          content:
            application/json:
              schema:
                type: object
                required: [revision, findings, notes]
                properties:
                  revision: { type: integer }
                  findings: &findings
                    type: array
                    items:
                      type: object
                      required: [code, detail]
                      properties: { code: { type: string }, detail: { type: string } }
                  notes: &sentences { type: array, items: { type: string } }
        default: *problem
  /{dataset}/$/repair:
    parameters: [*dataset]
    post:
      operationId: repair
      tags: [Datasets]
      summary: Mend what a check finds
      description: It leaves a sound dataset as it is, and can be repeated.
      security: *admin
      responses:
        '200':
          description: '`findings` are from before, and `remaining` from after. `lost` says what is gone for good.'
          headers: *revision
          content:
            application/json:
              schema:
                type: object
                required: [revision, findings, notes, repairs, lost, remaining]
                properties:
                  revision: { type: integer }
                  findings: *findings
                  notes: *sentences
                  repairs: *sentences
                  lost: *sentences
                  remaining: *findings
        default: *problem
  /{dataset}/schema/classes:
    parameters: [*dataset]
    get:
      operationId: getClasses
      tags: [Registry]
      summary: Read the hierarchy of classes
      parameters:
        - { $ref: '#/components/parameters/hierarchyIri' }
        - {
            name: direct,
            in: query,
            description: Leaves out inherited properties.,
            schema: { type: boolean },
          }
      responses:
        '200':
          description: Parents and children are the direct ones.
          headers: *revision
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Relatives' }
        default: *problem
  /{dataset}/schema/properties:
    parameters: [*dataset]
    get:
      operationId: getProperties
      tags: [Registry]
      summary: Read the hierarchy of properties
      parameters:
        - { $ref: '#/components/parameters/hierarchyIri' }
      responses:
        '200':
          description: Parents and children are the direct ones.
          headers: *revision
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Relatives' }
        default: *problem
  /{dataset}/changes:
    parameters: [*dataset]
    get:
      operationId: getChanges
      tags: [Feeds]
      summary: Read or follow the commits
      description: 410 where the log no longer holds `since`.
      parameters:
        - {
            name: since,
            in: query,
            description: 'The last revision seen. By default 0, or for a stream the current one.',
            schema: { type: integer },
          }
        - { name: limit, in: query, description: Commits on a page., schema: { type: integer, default: 100 } }
        - { name: rejections, in: query, description: Adds the rejected writes., schema: { type: boolean } }
        - {
            name: lines,
            in: query,
            description: 'Keeps so many lines of each list, and adds `counts`.',
            schema: { type: integer },
          }
        - {
            name: subject,
            in: query,
            description: Keeps the lines with one of these.,
            schema: { $ref: '#/components/schemas/Iris' },
          }
        - {
            name: predicate,
            in: query,
            description: Keeps the lines with one of these.,
            schema: { $ref: '#/components/schemas/Iris' },
          }
        - {
            name: graph,
            in: query,
            description: Keeps the lines with one of these.,
            schema: { $ref: '#/components/schemas/Iris' },
          }
        - { $ref: '#/components/parameters/lastEventId' }
      responses:
        '200':
          description: 'A page, or `commit` and `rejection` events without end.'
          content:
            application/json:
              schema:
                type: object
                required: [changes, next]
                properties:
                  changes: { type: array, items: { $ref: '#/components/schemas/Change' } }
                  rejections: { type: array, items: { $ref: '#/components/schemas/Rejection' } }
                  next: { type: integer, description: The next `since`. }
            application/rdf-patch: {}
            text/event-stream: {}
        default: *problem
  /{dataset}/live:
    parameters: [*dataset]
    get:
      operationId: live
      tags: [Feeds]
      summary: Follow the answers of a SELECT
      parameters:
        - { $ref: '#/components/parameters/query' }
        - *infer
        - *defaultGraphs
        - *namedGraphs
        - { $ref: '#/components/parameters/lastEventId' }
      responses:
        '200':
          description: 'A `snapshot` event of SPARQL JSON results, then a `delta` for each commit that changes them. A `failure` ends it.'
          content:
            text/event-stream: {}
        default: *problem
    post:
      operationId: postLive
      tags: [Feeds]
      summary: 'The same, with the query in the body'
      parameters:
        - *infer
        - *defaultGraphs
        - *namedGraphs
        - { $ref: '#/components/parameters/lastEventId' }
      requestBody: { $ref: '#/components/requestBodies/Query' }
      responses:
        '200':
          description: 'A `snapshot` event of SPARQL JSON results, then a `delta` for each commit that changes them. A `failure` ends it.'
          content:
            text/event-stream: {}
        default: *problem
  /$/ontologies:
    get:
      operationId: listOntologies
      tags: [Registry]
      summary: List the ontologies
      responses:
        '200':
          description: In order of registration.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Ontology' } }
        default: *problem
    post:
      operationId: registerOntology
      tags: [Registry]
      summary: 'Register a prefix, with its ontology and context'
      description: '409 if the prefix or the namespace is taken, or the context conflicts.'
      security: *admin
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [prefix, namespace]
              properties:
                prefix: { type: string }
                namespace: { type: string }
                owl: { type: string, description: 'RDF text, or its URL.' }
                jsonldContext: { type: [object, array, string] }
                overwrite: { type: boolean }
            example: { prefix: ship, namespace: 'http://example.org/ship#' }
      responses:
        '201':
          description: Registered.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Ontology' }
        default: *problem
  /$/ontologies/{prefix}:
    parameters:
      - { name: prefix, in: path, required: true, schema: { type: string }, example: ship }
    get:
      operationId: getOntology
      tags: [Registry]
      summary: Read a registration
      responses:
        '200':
          description: As it was registered.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Ontology' }
        default: *problem
    delete:
      operationId: deleteOntology
      tags: [Registry]
      summary: Remove a registration
      security: *admin
      responses:
        '204':
          description: Removed.
        default: *problem
  /$/prefixes:
    get:
      operationId: getPrefixes
      tags: [Registry]
      summary: 'List the prefixes, or find that of an IRI'
      parameters:
        - { name: iri, in: query, schema: { type: string } }
      responses:
        '200':
          description: 'Namespaces by prefix; with `iri`, its `prefix` and `namespace`.'
          content:
            application/json:
              schema: { type: object, additionalProperties: { type: string } }
            text/plain: {}
        default: *problem
  /$/context.jsonld:
    get:
      operationId: getContext
      tags: [Registry]
      summary: Read the merged context
      description: '`Content-Location` names this version.'
      responses: { '200': { $ref: '#/components/responses/Context' }, default: *problem }
  /$/contexts/{context}.jsonld:
    parameters:
      - { name: context, in: path, required: true, schema: { type: string } }
    get:
      operationId: getContextVersion
      tags: [Registry]
      summary: Read a version of the merged context
      responses: { '200': { $ref: '#/components/responses/Context' }, default: *problem }
  /$/documents:
    get:
      operationId: getDocuments
      tags: [Registry]
      summary: 'List the local documents, or read one'
      parameters:
        - { name: url, in: query, schema: { type: string } }
      responses:
        '200':
          description: 'The list; with `url`, that document in its own type.'
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Document' } }
            '*/*': {}
        default: *problem
    put:
      operationId: putDocument
      tags: [Registry]
      summary: Keep a local copy of a context or an ontology
      security: *admin
      parameters:
        - { $ref: '#/components/parameters/documentUrl' }
      requestBody:
        required: true
        content:
          application/ld+json:
            example: { '@context': { name: 'https://schema.org/name' } }
          '*/*':
            schema: { type: string }
      responses:
        '2XX':
          description: Kept. 201 if it is new.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Document' }
        default: *problem
    delete:
      operationId: deleteDocument
      tags: [Registry]
      summary: Remove a local document
      security: *admin
      parameters:
        - { $ref: '#/components/parameters/documentUrl' }
      responses:
        '204':
          description: Removed.
        default: *problem
  /{dataset}/ingest:
    parameters: [*dataset]
    post:
      operationId: ingest
      tags: [Records]
      summary: 'Store, refresh or delete records'
      security: *write
      parameters:
        - {
            name: If-Match,
            in: header,
            description: 'For one line: the ETag that its record must have.',
            schema: { type: string },
          }
        - *dryRun
        - *key
        - *ifRevision
        - *prefer
      requestBody:
        required: true
        content:
          application/x-ndjson:
            schema: { type: string, description: One JSON object on each line. }
            example: '{"@context": {"@vocab": "http://example.org/"}, "@id": "ada", "@type": "Person"}'
      responses:
        '200':
          description: 'The result for each id, or the change of a dry run.'
          headers: *revision
          content:
            application/json:
              schema:
                {
                  anyOf:
                    [
                      { type: object, additionalProperties: { type: string } },
                      { $ref: '#/components/schemas/Change' },
                    ],
                }
        '202': { $ref: '#/components/responses/Pending' }
        default: *problem
  /{dataset}/{id}:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/recordId' }
    get:
      operationId: getRecord
      tags: [Records]
      summary: Read a record
      description: An id that ends in `*` lists the records whose ids begin so.
      parameters:
        - {
            name: format,
            in: query,
            description: Overrides `Accept`.,
            schema: { enum: [json-ld, json, nt, turtle, n3, xml, nquads, trig] },
          }
        - { $ref: '#/components/parameters/addDeductions' }
        - { name: force-plain-text, in: query, schema: { type: boolean } }
        - { name: page, in: query, description: For a listing., schema: { type: integer } }
        - { name: Accept-Datetime, in: header, schema: { type: string } }
        - { name: If-None-Match, in: header, schema: { type: string } }
        - *context
      responses:
        '200': { $ref: '#/components/responses/Record' }
        '302': { description: To the version of `Accept-Datetime`., headers: *location }
        '304': { description: It has the ETag of `If-None-Match`. }
        default: *problem
  /{dataset}/activity-stream:
    parameters: [*dataset]
    get:
      operationId: getActivities
      tags: [Records]
      summary: The history of all records
      responses: *activities
  /{dataset}/activity-stream/page/{page}:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/page' }
    get:
      operationId: getActivitiesPage
      tags: [Records]
      summary: A page of the history of all records
      responses: *activities
  /{dataset}/activity-stream/type/{type}:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/recordType' }
    get:
      operationId: getTypeActivities
      tags: [Records]
      summary: The history of the records of a type
      responses: *activities
  /{dataset}/activity-stream/type/{type}/page/{page}:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/recordType' }
      - { $ref: '#/components/parameters/page' }
    get:
      operationId: getTypeActivitiesPage
      tags: [Records]
      summary: A page of the history of the records of a type
      responses: *activities
  /{dataset}/{id}/activity-stream:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/recordId' }
    get:
      operationId: getRecordActivities
      tags: [Records]
      summary: The history of one record
      responses: *activities
  /{dataset}/{id}/activity-stream/page/{page}:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/recordId' }
      - { $ref: '#/components/parameters/page' }
    get:
      operationId: getRecordActivitiesPage
      tags: [Records]
      summary: A page of the history of one record
      responses: *activities
  /{dataset}/activity-stream/{version}:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/version' }
    get:
      operationId: getActivity
      tags: [Records]
      summary: Read one activity
      responses: *activities
  /{dataset}/-tm-/{id}:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/recordId' }
    get:
      operationId: getTimeMap
      tags: [Records]
      summary: List a record's versions
      responses:
        '200':
          description: 'A Memento time map, newest first.'
          content:
            application/json:
              schema: { type: array, items: { type: object } }
            application/link-format: {}
        default: *problem
  /{dataset}/-VERSION-/{version}:
    parameters:
      - *dataset
      - { $ref: '#/components/parameters/version' }
    get:
      operationId: getVersion
      tags: [Records]
      summary: Read a version of a record
      description: Public reads do not reach it.
      parameters:
        - {
            name: format,
            in: query,
            description: Overrides `Accept`.,
            schema: { enum: [json-ld, json, nt, turtle, n3, xml, nquads, trig] },
          }
      responses: { '200': { $ref: '#/components/responses/Record' }, default: *problem }
  /{dataset}/health:
    parameters: [*dataset]
    get:
      operationId: getRecordsHealth
      tags: [Records]
      summary: Check Postgres and the query service
      responses:
        '200':
          description: OK.
          content:
            text/plain: {}
        default: *problem
  /{dataset}/dashboard:
    parameters: [*dataset]
    get:
      operationId: getDashboard
      tags: [Records]
      summary: Count the records by type
      description: 'Any other request is led to the console, and needs no token.'
      responses:
        '200':
          description: 'For `Accept: application/json`.'
          headers: *revision
          content:
            application/json:
              schema:
                type: object
                required: [records, activities, types]
                properties:
                  records: { type: integer }
                  activities: { type: integer }
                  types:
                    {
                      type: array,
                      items:
                        {
                          type: object,
                          properties: { type: { type: [string, 'null'] }, records: { type: integer } },
                        },
                    }
        '302': { $ref: '#/components/responses/ToConsole' }
        default: *problem
  /{dataset}/sparql-ui:
    parameters: [*dataset]
    get:
      operationId: openQueryView
      tags: [Console]
      summary: Go to the console's query editor
      security: []
      responses: { '302': { $ref: '#/components/responses/ToConsole' }, default: *problem }
  /:
    get:
      operationId: openConsole
      tags: [Console]
      summary: The console
      security: []
      responses:
        '200':
          description: Its page.
          content:
            text/html: {}
        default: *problem
  /$/console/{asset}:
    parameters:
      - {
          name: asset,
          in: path,
          required: true,
          schema: { enum: [console.js, console.css, icon.svg, licences.txt] },
          example: console.css,
        }
    get:
      operationId: getConsoleFile
      tags: [Console]
      summary: A file of the console
      security: []
      responses:
        '200':
          description: The file.
          content:
            text/javascript: {}
            text/css: {}
            image/svg+xml: {}
            text/plain: {}
        default: *problem
  /$/access:
    get:
      operationId: getAccess
      tags: [Console]
      summary: Find the request's role
      security: []
      responses:
        '200':
          description: The most that it may do.
          content:
            application/json:
              schema:
                type: object
                required: [role]
                properties:
                  role: { enum: [none, read, write, admin] }
        default: *problem
  /$/syntax/{language}:
    parameters:
      - {
          name: language,
          in: path,
          required: true,
          schema: { enum: [query, update, jena, n3] },
          example: query,
        }
    post:
      operationId: checkSyntax
      tags: [Console]
      summary: Parse a text without running it
      requestBody:
        required: true
        content:
          text/plain:
            schema: { type: string, maxLength: 100000 }
            example: 'SELECT * { ?s ?p }'
      responses:
        '200':
          description: Empty if it parses.
          content:
            application/json:
              schema:
                type: object
                properties:
                  problem: { $ref: '#/components/schemas/Problem' }
        default: *problem
  /$/openapi.json:
    get:
      operationId: getOpenApi
      tags: [Server]
      summary: This document
      security: []
      responses:
        '200':
          description: With the URL of this server.
          content:
            application/json:
              schema: { type: object }
        default: *problem
  /$/asyncapi.json:
    get:
      operationId: getAsyncApi
      tags: [Server]
      summary: The AsyncAPI document of the NATS subjects
      security: []
      responses:
        '200':
          description: The document.
          content:
            application/json:
              schema: { type: object }
        default: *problem
  /$/health/live:
    get:
      operationId: isLive
      tags: [Server]
      summary: Whether the process runs
      security: []
      responses:
        '200':
          description: It does.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: { const: live }
        default: *problem
  /$/health/ready:
    get:
      operationId: isReady
      tags: [Server]
      summary: Whether it can take requests
      security: []
      responses:
        '200':
          description: It can.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: { const: ready }
        default: *problem
  /$/metrics:
    get:
      operationId: getMetrics
      tags: [Server]
      summary: The metrics of the ingest process
      responses:
        '200':
          description: In Prometheus's format.
          content:
            text/plain: {}
        default: *problem
  /$/ping:
    get:
      operationId: ping
      tags: [Server]
      summary: Get the time
      description: 'As in Fuseki, any method will do.'
      security: []
      responses:
        '200':
          description: The time.
          content:
            text/plain: {}
        default: *problem
  /$/server:
    get:
      operationId: describeServer
      tags: [Server]
      summary: Describe the server
      description: 'As in Fuseki, any method will do.'
      responses: &server
        '200':
          description: The server.
          content:
            application/json:
              schema:
                type: object
                required: [version, startDateTime, uptime, datasets]
                properties:
                  version: { type: string }
                  startDateTime: { type: string }
                  uptime: { type: integer }
                  datasets: { type: array, items: { $ref: '#/components/schemas/Dataset' } }
        default: *problem
  /$/status:
    get:
      operationId: describeServerAlias
      tags: [Server]
      summary: The same as /$/server
      description: 'As in Fuseki, any method will do.'
      responses: *server
  /$/stats:
    get:
      operationId: getStatistics
      tags: [Server]
      summary: Count the requests
      description: 'As in Fuseki, any method will do.'
      responses: &statistics
        '200':
          description: 'By dataset, since this ingest process started.'
          content:
            application/json:
              schema:
                type: object
                required: [datasets]
                properties:
                  datasets: { type: object, additionalProperties: { type: object } }
        default: *problem
  /$/stats/{dataset}:
    parameters: [*dataset]
    get:
      operationId: getDatasetStatistics
      tags: [Server]
      summary: Count a dataset's requests
      description: 'As in Fuseki, any method will do.'
      responses: *statistics
  /$/backup/{dataset}:
    parameters: [*dataset]
    post:
      operationId: startBackup
      tags: [Server]
      summary: Store a backup on the server
      security: *admin
      responses: *started
  /$/backups-list:
    get:
      operationId: listBackups
      tags: [Server]
      summary: List the stored backups
      description: 'As in Fuseki, any method will do.'
      security: *admin
      responses:
        '200':
          description: Their names.
          content:
            application/json:
              schema:
                type: object
                required: [backups]
                properties:
                  backups: { type: array, items: { type: string } }
        default: *problem
  /$/backups/{name}:
    post:
      operationId: startBackupAlias
      tags: [Server]
      summary: The same as /$/backup
      security: *admin
      parameters:
        - {
            name: name,
            in: path,
            required: true,
            description: A dataset.,
            schema: { type: string },
            example: shop,
          }
      responses: *started
    get:
      operationId: downloadBackup
      tags: [Server]
      summary: Download a stored backup
      security: *admin
      parameters: &backupName
        - {
            name: name,
            in: path,
            required: true,
            description: One of /$/backups-list.,
            schema: { type: string },
          }
      responses:
        '200':
          description: Gzipped N-Quads.
          content:
            application/gzip: {}
        default: *problem
    delete:
      operationId: deleteBackup
      tags: [Server]
      summary: Delete a stored backup
      security: *admin
      parameters: *backupName
      responses:
        '200':
          description: Deleted.
        default: *problem
  /$/compact/{dataset}:
    parameters: [*dataset]
    post:
      operationId: compact
      tags: [Server]
      summary: 'Take a snapshot, and trim the log'
      security: *admin
      responses: *started
  /$/sleep:
    post:
      operationId: sleep
      tags: [Server]
      summary: Start a task that does nothing
      security: *admin
      parameters:
        - {
            name: interval,
            in: query,
            description: Milliseconds.,
            schema: { type: integer, maximum: 20000, default: 5000 },
            example: 1,
          }
      responses: *started
  /$/tasks:
    get:
      operationId: listTasks
      tags: [Server]
      summary: List the recent tasks
      security: *admin
      responses:
        '200':
          description: Running and finished.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Task' } }
        default: *problem
  /$/tasks/{task}:
    parameters:
      - { name: task, in: path, required: true, schema: { type: string }, example: '1' }
    get:
      operationId: getTask
      tags: [Server]
      summary: Read a task
      security: *admin
      responses:
        '200':
          description: The task.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Task' }
        default: *problem
