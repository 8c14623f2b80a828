import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Names } from '../rdf/names.js';
import type { DatasetApi, Status } from '../server/index.js';

/** The dataset that the user is looking at. */
export interface OpenDataset {
  readonly name: string;
  readonly api: DatasetApi;
  readonly status: Status;
  readonly names: Names;
}

export const DatasetContext = createContext<OpenDataset | undefined>(undefined);

export function useDataset(): OpenDataset {
  const dataset = useContext(DatasetContext);
  if (!dataset) throw new Error('This part of the console needs a dataset.');
  return dataset;
}
