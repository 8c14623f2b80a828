import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { FORMAT_VERSION, requireKnownFormat } from '#dataset';

interface Marker {
  readonly format: number;
  /** Set once the example has been loaded, so that deleting it lasts. */
  readonly hadExample?: boolean;
}

const MARKER = 'corollary.json';

/** The folder of the embedded servers. */
export class DataFolder {
  readonly path: string;
  readonly marker: Marker;

  /** Refuses the folder of a newer release before anything in it is touched. */
  constructor(path: string) {
    this.path = resolve(path);
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
    const file = join(this.path, MARKER);
    this.marker = existsSync(file)
      ? (JSON.parse(readFileSync(file, 'utf8')) as Marker)
      : { format: FORMAT_VERSION };
    requireKnownFormat(`The data folder ${this.path}`, this.marker.format);
  }

  mark(fields: Partial<Marker> = {}): void {
    this.replace(MARKER, { ...this.marker, ...fields });
  }

  /** For operators: which process is which. */
  listProcesses(pids: Record<string, number | undefined>): void {
    this.replace('processes.json', pids, false);
  }

  private replace(name: string, content: object, flush = true): void {
    const file = join(this.path, name);
    writeFileSync(`${file}.new`, `${JSON.stringify(content, null, 2)}\n`, { flush });
    renameSync(`${file}.new`, file);
  }
}
