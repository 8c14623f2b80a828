import { checkDatasetName, Metadata, persist, Stream, type Bus, type Dataset } from '#events/client';

/** Reading a log takes only the name and the id. The stream has both, so a client needs no access to the catalog. */
export async function findDataset(bus: Bus, name: string): Promise<Dataset> {
  const stream = Stream.log(checkDatasetName(name));
  const { config } = await persist(() => bus.manager.streams.info(stream));
  return { name, id: config.metadata?.[Metadata.id] } as Dataset;
}
