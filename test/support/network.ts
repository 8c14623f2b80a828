// Every link of a deployment, and the faults that a network has. Processes are known by their names.
import { Link, type Manner, type Tap } from './link.js';

interface Named {
  readonly name: string;
}

/** A pattern may be split between two chunks, so this much of the earlier one is kept. */
const OVERLAP_BYTES = 256;

/** Waits for a pattern in the traffic of some services. */
class Trap {
  /** Whether the pattern was seen and, if a drop was asked for, the connection dropped. */
  hasSprung = false;
  isCancelled = false;
  /** Resolves before any more traffic passes. */
  readonly sprung: Promise<void>;
  private resolve: () => void;
  private connection: object;

  constructor(
    readonly services: string[],
    private readonly pattern: RegExp,
    private bytesLeft?: number,
  ) {
    this.sprung = new Promise((resolve) => (this.resolve = resolve));
  }

  cancel() {
    this.isCancelled = true;
  }

  /** `text` is a chunk, after `overlap` bytes that have passed already. */
  inspect(connection: object, text: string, overlap: number) {
    let start = overlap;
    if (this.connection !== connection) {
      const ends = Array.from(
        text.matchAll(new RegExp(this.pattern, 'g')),
        (hit) => hit.index + hit[0].length,
      );
      start = ends.find((end) => end > overlap);
      if (start === undefined) return;
      this.connection = connection;
    }
    if (this.bytesLeft > text.length - start) {
      this.bytesLeft -= text.length - start;
      return;
    }
    this.hasSprung = true;
    this.resolve();
    return this.bytesLeft === undefined ? undefined : start - overlap + this.bytesLeft;
  }
}

export class Network {
  private readonly routes: Link[] = [];
  private readonly clientLinks: Link[] = [];
  private readonly deadEnds: Link[] = [];
  private traps: Trap[] = [];

  /** These two resolve with the port to connect to in place of `port`. */
  async addRoute(from: string, to: string, port: number) {
    const link = await new Link(from, to, port).listen();
    this.routes.push(link);
    return link.port;
  }

  async addClientLink(from: string, to: string, port: number, tls = undefined) {
    const link = await new Link(from, to, port, () => this.tapFor(from), tls).listen();
    this.clientLinks.push(link);
    return link.port;
  }

  /** A port that resets every connection. */
  async addDeadEnd() {
    const link = await new Link('anyone', 'nobody', 0).listen();
    link.cut('reset');
    this.deadEnds.push(link);
    return link.port;
  }

  /** Cuts the one link between two servers, or between a service and a server. */
  cutLink(one: Named, other: Named, manner: Manner) {
    for (const link of this.links)
      if ([one, other].every(({ name }) => name === link.from || name === link.to)) link.cut(manner);
  }

  /** Cuts a server from the other servers. Its clients still reach it. */
  cutServer({ name }: Named, manner: Manner) {
    for (const link of this.routes) if (link.from === name || link.to === name) link.cut(manner);
  }

  /** Cuts a service from every server. */
  cutService({ name }: Named, manner: Manner) {
    for (const link of this.clientLinks) if (link.from === name) link.cut(manner);
  }

  heal() {
    for (const link of this.links) link.heal();
  }

  /** Drops one connection of these services, `bytes` after it carries `pattern`. Both directions count. */
  dropAfter(services: Named[], pattern: RegExp, bytes = 0) {
    return this.setTrap(services, pattern, bytes);
  }

  /** Only looks out for the pattern. */
  watchFor(services: Named[], pattern: RegExp) {
    return this.setTrap(services, pattern);
  }

  /** The name of the server that a service is connected to. */
  serverOf({ name }: Named) {
    return this.clientLinks.find((link) => link.from === name && link.isInUse)?.to;
  }

  close() {
    for (const link of [...this.links, ...this.deadEnds]) link.close();
  }

  private get links() {
    return [...this.routes, ...this.clientLinks];
  }

  private setTrap(services: Named[], pattern: RegExp, bytes?: number) {
    const names = services.map(({ name }) => name);
    const trap = new Trap(names, pattern, bytes);
    this.traps.push(trap);
    return trap;
  }

  private tapFor(service: string): Tap {
    const tails = { up: '', down: '' };
    return (chunk, direction) => {
      this.traps = this.traps.filter((trap) => !trap.hasSprung && !trap.isCancelled);
      const traps = this.traps.filter(({ services }) => services.includes(service));
      const tail = tails[direction];
      const text = traps.length > 0 ? tail + chunk.toString('latin1') : '';
      tails[direction] = text.slice(-OVERLAP_BYTES);
      for (const trap of traps) {
        const passing = trap.inspect(tails, text, tail.length);
        if (passing !== undefined) return passing;
      }
    };
  }
}
