import { CorollaryError, formatOfMediaType, parseMediaType, RDF_PATCH_MEDIA_TYPE } from '#rdf';
import { applyJsonChange, applyPatch, applyUpdate } from './changes.js';
import { applyDefinitionChange } from './definitions.js';
import { dropGraph, loadDocuments } from './documents.js';
import { readUpload } from './multipart.js';
import type { WriteRequest } from './protocol.js';
import { ingestRecords } from './records.js';
import { restoreBackup } from './restore.js';
import type { Transaction } from './transaction.js';
import { takeOptions } from './write-options.js';

/** No patch begins with a brace, so a JSON change that lacks its type can't be mistaken. */
function looksLikeJson(body: readonly Uint8Array[]): boolean {
  return /^\s*\{/.test(Buffer.from(body.at(0)?.subarray(0, 64) ?? []).toString());
}

/** Applies a write's body to the open transaction. Returns `aborted` where the write takes itself back. */
export async function applyWrite(
  transaction: Transaction,
  { channel, contentType, body }: WriteRequest,
): Promise<'applied' | 'aborted'> {
  const { mode, graph } = transaction.options;
  const { type, parameters } = parseMediaType(
    contentType ?? (looksLikeJson(body) ? 'application/json' : RDF_PATCH_MEDIA_TYPE),
  );
  const { charset } = parameters;
  const format = formatOfMediaType(type);
  const isChange = ['application/json', 'application/sparql-update', RDF_PATCH_MEDIA_TYPE].includes(type);

  if (channel === 'admin') {
    if (mode === 'restore') takeOptions(transaction, 'mode', 'skipInvalid');
    else takeOptions(transaction, mode === 'refresh-ontologies' ? 'mode' : 'base');
    if (mode === 'restore') await restoreBackup(transaction, body);
    else if (mode !== 'refresh-ontologies')
      await applyDefinitionChange(transaction, await transaction.text(body, charset));
  } else if (mode === 'restore' || mode === 'refresh-ontologies') {
    throw new CorollaryError(
      'forbidden',
      'admin-only',
      `The mode "${mode}" is for the subject corollary.admin.<dataset>.`,
    );
  } else if (mode === 'records') {
    takeOptions(transaction, 'mode', 'ifMatch');
    await ingestRecords(transaction, await transaction.text(body, charset));
  } else if (mode === 'drop') {
    takeOptions(transaction, 'mode', 'graph');
    dropGraph(transaction);
  } else if (isChange && (graph !== undefined || mode === 'replace')) {
    const message = `The options "graph" and "mode" are for RDF documents. A body of type ${type} names its own graphs.`;
    throw new CorollaryError('invalid', 'invalid-parameter', message);
  } else if (type === RDF_PATCH_MEDIA_TYPE) {
    takeOptions(transaction);
    if (await applyPatch(transaction, body, charset)) return 'aborted';
  } else if (type === 'application/json') {
    takeOptions(transaction, 'base');
    await applyJsonChange(transaction, await transaction.text(body, charset));
  } else if (type === 'application/sparql-update') {
    takeOptions(transaction, 'base', 'infer', 'using-graph-uri', 'using-named-graph-uri');
    await applyUpdate(transaction, await transaction.text(body, charset));
  } else if (type === 'multipart/form-data') {
    const upload = await readUpload(contentType ?? '', body);
    if (graph !== undefined && (upload.graph ?? graph) !== graph) {
      const detail =
        'The form\'s field "graph" was ignored, since the request names another graph. Leave out one of the two.';
      transaction.warnings.add({ code: 'ignored-option', detail });
    }
    await loadDocuments(transaction, upload.documents, graph ?? upload.graph);
  } else if (format) {
    await loadDocuments(transaction, [{ format, charset, body }], graph);
  } else {
    const message = `A write can't have the type ${JSON.stringify(type)}. Use ${RDF_PATCH_MEDIA_TYPE}, application/json, application/sparql-update or an RDF format.`;
    throw new CorollaryError('unsupported', 'unsupported-media-type', message);
  }
  return 'applied';
}
