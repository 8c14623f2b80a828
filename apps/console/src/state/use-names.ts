import { declaredPrefixes, iriOf, type Prefixes } from '#rdf/portable';
import { useMemo } from 'preact/hooks';
import { Names, schemeVariants } from '../rdf/names.js';
import { registry, writes, type DatasetApi } from '../server/index.js';
import { useCell, type Cell } from './cell.js';
import { storedCell } from './stored.js';
import { useLoad } from './use-load.js';

const SOME_PROPERTIES = 'SELECT DISTINCT ?p { { SELECT ?p { ?s ?p ?o } LIMIT 20000 } }';

/** A dataset keeps no prefixes, so the browser remembers those of the files that it uploaded. */
export function uploadedPrefixes(dataset: string): Cell<Prefixes> {
  return storedCell(`prefixes ${dataset}`, {});
}

/** The prefixes that the user is likely to know a dataset's IRIs by. */
export function useNames(api: DatasetApi): Names {
  const version = useCell(writes);
  const uploaded = useCell(uploadedPrefixes(api.name));
  const registered = useLoad((signal) => registry.prefixes(signal), [], version).value;
  const ofRules = useLoad(
    async (signal) => declaredPrefixes((await api.ruleFiles(signal)).map(({ text }) => text).join('\n')),
    [api.name],
    version,
  ).value;
  const variants = useLoad(
    async (signal) => schemeVariants((await api.select(SOME_PROPERTIES, { signal })).rows.flat().map(iriOf)),
    [api.name],
    version,
  ).value;
  return useMemo(
    () => new Names(registered ?? {}, { ...variants, ...uploaded, ...ofRules }),
    [JSON.stringify([registered, variants, uploaded, ofRules])],
  );
}
