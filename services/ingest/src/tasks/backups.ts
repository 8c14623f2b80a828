import { createGzip } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import { Bucket, Bus, ObjectBucket, transformed } from '#events';
import { CorollaryError } from '#rdf';
import { Forwarder } from '../forwarding/forwarder.js';

/** The backups that Fuseki would keep in a folder. They are in the Object Store, since ingest has no disk. */
@Injectable()
export class Backups {
  private readonly bucket: ObjectBucket;

  constructor(
    bus: Bus,
    private readonly forwarder: Forwarder,
  ) {
    this.bucket = new ObjectBucket(bus, Bucket.backups);
  }

  async take(dataset: string, authorization: string | undefined, signal: AbortSignal): Promise<void> {
    await this.bucket.create();
    const stamp = new Date().toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '-');
    const response = await this.forwarder.query.get(`/${dataset}/backup`, authorization, signal);
    let name = `${dataset}_${stamp}.nq.gz`;
    for (let copy = 2; await this.bucket.find(name); copy++) name = `${dataset}_${stamp}_${copy}.nq.gz`;
    await this.bucket.put(name, transformed(response, createGzip()));
  }

  async list(): Promise<string[]> {
    await this.bucket.create();
    return (await this.bucket.names()).sort();
  }

  async read(name: string): Promise<AsyncIterable<Uint8Array>> {
    return this.bucket.read(await this.existing(name));
  }

  async remove(name: string): Promise<void> {
    await this.bucket.remove(await this.existing(name));
  }

  private async existing(name: string): Promise<string> {
    if ((await this.list()).includes(name)) return name;
    throw new CorollaryError(
      'not-found',
      'unknown-backup',
      `There is no backup ${JSON.stringify(name)}. /$/backups-list lists them.`,
    );
  }
}
