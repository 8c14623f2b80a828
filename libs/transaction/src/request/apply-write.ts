import { CorollaryError, formatOfMediaType, parseMediaType, RDF_PATCH_MEDIA_TYPE } from '#rdf';
import { ingestRecords } from '#records';
import { applyPatch } from '../patch.js';
import { applyJsonChange, applyUpdateText } from './changes.js';
import { applyDefinitionChange } from './definitions.js';
import { dropGraph, loadDocuments } from './documents.js';
import { readUpload } from './multipart.js';
import { restoreBackup } from './restore.js';
import { takeOptions } from './write-options.js';
import type { Write, WriteRequest } from './write.js';

/** No patch begins with a brace, so a JSON change that lacks its type can't be mistaken. */
function looksLikeJson(body: readonly Uint8Array[]): boolean {
  return /^\s*\{/.test(Buffer.from(body.at(0)?.subarray(0, 64) ?? []).toString());
}

/** Applies a request's body, by its subject, its options and its content type. */
export async function applyWrite(write: Write, { channel, contentType, body }: WriteRequest): Promise<void> {
  const { mode, graph } = write.options;
  const { type, parameters } = parseMediaType(
    contentType ?? (looksLikeJson(body) ? 'application/json' : RDF_PATCH_MEDIA_TYPE),
  );
  const { charset } = parameters;
  const format = formatOfMediaType(type);
  const isChange = ['application/json', 'application/sparql-update', RDF_PATCH_MEDIA_TYPE].includes(type);

  if (channel === 'admin') {
    if (mode === 'restore') takeOptions(write, 'mode', 'skipInvalid');
    else takeOptions(write, mode === 'refresh-ontologies' ? 'mode' : 'base');
    if (mode === 'restore') await restoreBackup(write, body);
    else if (mode !== 'refresh-ontologies')
      await applyDefinitionChange(write, await write.text(body, charset));
  } else if (mode === 'restore' || mode === 'refresh-ontologies') {
    throw new CorollaryError(
      'forbidden',
      'admin-only',
      `The mode "${mode}" is for the subject corollary.admin.<dataset>.`,
    );
  } else if (mode === 'records') {
    takeOptions(write, 'mode', 'ifMatch');
    write.ingested = await ingestRecords(write, await write.text(body, charset));
  } else if (mode === 'drop') {
    takeOptions(write, 'mode', 'graph');
    dropGraph(write);
  } else if (isChange && (graph !== undefined || mode === 'replace')) {
    const message = `The options "graph" and "mode" are for RDF documents. A body of type ${type} names its own graphs.`;
    throw new CorollaryError('invalid', 'invalid-parameter', message);
  } else if (type === RDF_PATCH_MEDIA_TYPE) {
    takeOptions(write);
    await applyPatch(write, body, charset);
  } else if (type === 'application/json') {
    takeOptions(write, 'base');
    await applyJsonChange(write, await write.text(body, charset));
  } else if (type === 'application/sparql-update') {
    takeOptions(write, 'base', 'infer', 'using-graph-uri', 'using-named-graph-uri');
    await applyUpdateText(write, await write.text(body, charset));
  } else if (type === 'multipart/form-data') {
    const upload = await readUpload(contentType ?? '', body);
    if (graph !== undefined && (upload.graph ?? graph) !== graph) {
      const detail =
        'The form\'s field "graph" was ignored, since the request names another graph. Leave out one of the two.';
      write.warnings.add({ code: 'ignored-option', detail });
    }
    await loadDocuments(write, upload.documents, graph ?? upload.graph);
  } else if (format) {
    await loadDocuments(write, [{ format, charset, body }], graph);
  } else {
    const message = `A write can't have the type ${JSON.stringify(type)}. Use ${RDF_PATCH_MEDIA_TYPE}, application/json, application/sparql-update or an RDF format.`;
    throw new CorollaryError('unsupported', 'unsupported-media-type', message);
  }
}
