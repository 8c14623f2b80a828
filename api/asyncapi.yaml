asyncapi: 3.0.0
info:
  title: Corollary
  version: 0.1.0
  description: >-
    Any JetStream client can write to a dataset and follow its outcomes. Each write gets exactly one outcome, in the
    order of the write stream. The operations here are Corollary's: it receives writes, and sends outcomes. The
    subjects `corollary.ask.<dataset>` and `corollary.registry` are for the services alone.
  license: { name: Apache-2.0 }
servers:
  local: { host: '127.0.0.1:4222', protocol: nats, description: The NATS server of `corollary serve`. }

channels:
  write:
    address: corollary.write.{dataset}
    description: Changes to the data. JetStream's acknowledgement means that a write is durable.
    x-stream: COROLLARY_WRITES_{dataset}
    parameters: &parameters
      dataset: { description: '1 to 64 of A-Z, a-z, 0-9, _ and -.', examples: [shop] }
    messages:
      patch: { $ref: '#/components/messages/patch' }
      jsonChange: { $ref: '#/components/messages/jsonChange' }
      update: { $ref: '#/components/messages/update' }
      document: { $ref: '#/components/messages/document' }
      records: { $ref: '#/components/messages/records' }
  admin:
    address: corollary.admin.{dataset}
    description: Changes to rules, settings and functions. The write subject refuses these.
    x-stream: COROLLARY_WRITES_{dataset}
    parameters: *parameters
    messages:
      definition: { $ref: '#/components/messages/definition' }
  commit:
    address: corollary.commit.{dataset}
    description: Read it through a JetStream consumer. A core subscriber also sees publishes that the stream refused.
    x-stream: COROLLARY_LOG_{dataset}
    parameters: *parameters
    messages:
      commit: { $ref: '#/components/messages/commit' }
  reject:
    address: corollary.reject.{dataset}
    description: It shares a stream with the commits, so revisions have gaps where writes were rejected.
    x-stream: COROLLARY_LOG_{dataset}
    parameters: *parameters
    messages:
      rejection: { $ref: '#/components/messages/rejection' }

operations:
  receiveWrite: { action: receive, channel: { $ref: '#/channels/write' } }
  receiveDefinition: { action: receive, channel: { $ref: '#/channels/admin' } }
  sendCommit: { action: send, channel: { $ref: '#/channels/commit' } }
  sendRejection: { action: send, channel: { $ref: '#/channels/reject' } }

components:
  messages:
    patch:
      summary: RDF Patch. A blank node label names the stored node.
      contentType: application/rdf-patch
      headers: &writeHeaders { $ref: '#/components/schemas/writeHeaders' }
      correlationId: &writeId { location: '$message.header#/Nats-Msg-Id' }
      payload: { type: string }
      examples:
        - headers: { Nats-Msg-Id: order-17 }
          payload: A <urn:a> <urn:p> <urn:b> .
    jsonChange:
      summary: Each side is Turtle or TriG text, or JSON-LD. Deletes go first.
      contentType: application/json
      headers: *writeHeaders
      correlationId: *writeId
      payload:
        type: object
        properties: { delete: { type: [string, object, array] }, add: { type: [string, object, array] } }
        additionalProperties: false
      examples:
        - payload: { delete: '<urn:a> <urn:p> <urn:b> .', add: '<urn:a> <urn:p> <urn:c> .' }
    update:
      summary: SPARQL Update.
      contentType: application/sparql-update
      headers: *writeHeaders
      correlationId: *writeId
      payload: { type: string }
      examples:
        - payload: INSERT { ?o <urn:p> ?s } WHERE { ?s <urn:p> ?o }
    document:
      summary: An RDF document, in Turtle or any other format that `Content-Type` names.
      contentType: text/turtle
      headers: *writeHeaders
      correlationId: *writeId
      payload: { type: string }
      examples:
        - headers: { Corollary-Options: 'graph=urn:g&mode=replace' }
          payload: <urn:a> <urn:p> 1 .
    records:
      summary: One JSON or JSON-LD record on each line.
      contentType: application/x-ndjson
      headers: *writeHeaders
      correlationId: *writeId
      payload: { type: string }
      examples:
        - headers: { Corollary-Options: mode=records }
          payload: '{"@context": {"@vocab": "http://example.org/"}, "@id": "ada", "name": "Ada"}'
    definition:
      summary: One transaction. Each part is optional, and `null` removes a rule file or a function.
      contentType: application/json
      headers: *writeHeaders
      correlationId: *writeId
      payload:
        type: object
        properties:
          settings: { type: object, description: 'Any of those of `/{dataset}/settings`.' }
          rules:
            type: object
            additionalProperties:
              type: [object, 'null']
              required: [text]
              properties: { text: { type: string }, syntax: { enum: [jena, n3], default: jena } }
          functions:
            type: object
            additionalProperties:
              type: [object, 'null']
              required: [parameters, expression]
              properties:
                { parameters: { type: array, items: { type: string } }, expression: { type: string } }
      examples:
        - payload:
            settings: { regime: rdfs }
            rules: { main: { text: '[inverse: (?a <urn:p> ?b) -> (?b <urn:q> ?a)]' } }
            functions: { 'urn:square': { parameters: [x], expression: '?x * ?x' } }
    commit:
      summary: The net change as RDF Patch, deletions first, with deductions in the graph `urn:corollary:inferred`.
      contentType: application/rdf-patch
      headers: &outcomeHeaders { $ref: '#/components/schemas/outcomeHeaders' }
      correlationId: &outcomeId { location: '$message.header#/Corollary-Write-Id' }
      payload: { type: string }
    rejection:
      summary: Why a write was refused. Nothing of it was applied.
      contentType: application/problem+json
      headers: *outcomeHeaders
      correlationId: *outcomeId
      payload:
        type: object
        required: [title, status, code, detail]
        properties:
          title: { type: string }
          status: { type: integer }
          code: { type: string }
          detail: { type: string }
          line: { type: integer }
          column: { type: integer }

  schemas:
    writeHeaders:
      type: object
      properties:
        Content-Type: { type: string, default: application/rdf-patch, description: The body may be gzipped. }
        Nats-Msg-Id: { type: string, maxLength: 256, description: The write's id and idempotency key. }
        Corollary-If-Revision:
          type: string
          pattern: '^\d+$'
          description: Reject the write if anything but the clock changed after this revision.
        Corollary-Options:
          type: string
          description: >-
            A URL query string of `graph`, `mode` (`add`, `replace`, `drop`, `records`), `ifMatch`, `base`, `infer`,
            `skipInvalid`, `using-graph-uri` and `using-named-graph-uri`.
        Corollary-Warnings:
          type: string
          description: >-
            Set by ingest: the request's `unknown-option` and `ignored-option` warnings as JSON, for the receipt.
        Corollary-Placeholder:
          type: string
          description: Set by the reasoner, on an empty message that fills the place of a write which NATS has lost.
        Corollary-Body:
          type: string
          description: '`COROLLARY_UPLOADS_<dataset>/<object>`, for a body that is in the Object Store.'
        traceparent: { type: string }
        tracestate: { type: string }
    outcomeHeaders:
      description: With those of CloudEvents, in binary mode.
      type: object
      required:
        - Content-Type
        - Corollary-Revision
        - Corollary-Write-Id
        - Corollary-Write-Sequence
        - Corollary-Dataset-Id
        - Corollary-Format
        - traceparent
        - ce-specversion
        - ce-type
        - ce-source
        - ce-subject
        - ce-id
        - ce-time
        - ce-datacontenttype
      properties:
        Content-Type: { type: string }
        Corollary-Revision:
          { type: string, pattern: '^\d+$', description: The outcome's sequence in its stream. }
        Corollary-Write-Id: { type: string, description: "The write's `Nats-Msg-Id`, or `write-<sequence>`." }
        Corollary-Write-Sequence:
          { type: string, pattern: '^\d+$', description: The write's sequence in its stream. }
        Corollary-Write-Stamp:
          type: string
          pattern: '^\d+@\d+$'
          description: >-
            The write's own sequence, and the microsecond at which its stream took it. That sequence is below
            `Corollary-Write-Sequence` only where NATS has lost writes and given it out twice.
        Corollary-Unprompted:
          type: string
          description: Present on a commit that no write asked for. Its write headers repeat those of the last write.
        Corollary-Receipt:
          {
            type: string,
            description: "A commit's counts, and its `warnings` where there are any, as ASCII JSON.",
          }
        Corollary-Dataset-Id: { type: string, description: Changes when a dataset is deleted and made again. }
        Corollary-Body:
          { type: string, description: '`<bucket>/<object>`, where the body is too large for a message.' }
        Corollary-Format: { const: '1', description: The version of this envelope. }
        traceparent: { type: string }
        tracestate: { type: string }
        ce-specversion: { const: '1.0' }
        ce-type: { enum: [corollary.commit, corollary.reject] }
        ce-source: { type: string, pattern: '^urn:corollary:dataset:' }
        ce-subject: { type: string, description: The dataset's name. }
        ce-id: { type: string, description: The revision. }
        ce-time: { type: string, format: date-time }
        ce-datacontenttype: { type: string }
