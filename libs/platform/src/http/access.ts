import { createHash, timingSafeEqual } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { problem, ProblemError } from '#dataset';
import { CONFIG, ROLES, type Config, type Role } from '../config/index.js';

/** Digests have one length, so comparing them takes the same time for any token. */
function digestOf(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

function tokenIn(authorization: string | undefined): string | undefined {
  const match = /^(bearer|basic) +(.+)$/i.exec(authorization ?? '');
  if (!match) return undefined;
  if (match[1].toLowerCase() === 'bearer') return match[2];
  const credentials = Buffer.from(match[2], 'base64').toString();
  return credentials.slice(credentials.indexOf(':') + 1);
}

/** Decides what a request's token may do. Without any tokens configured, everything is open. */
@Injectable()
export class Access {
  private readonly grants: readonly { rank: number; digest: Buffer }[];

  constructor(@Inject(CONFIG) private readonly config: Config) {
    this.grants = config.tokens.map(({ role, token }) => ({
      rank: ROLES.indexOf(role),
      digest: digestOf(token),
    }));
  }

  require(role: Role, authorization: string | undefined): void {
    if (role !== 'read' || !this.config.publicRead) this.requireToken(role, authorization);
  }

  /** Public reads make no exception here. */
  requireToken(role: Role, authorization: string | undefined): void {
    if (this.grants.length === 0) return;
    const token = tokenIn(authorization);
    const digest = digestOf(token ?? '');
    const rank = Math.max(
      ...this.grants.map((grant) => (timingSafeEqual(grant.digest, digest) ? grant.rank : -1)),
    );
    if (rank >= ROLES.indexOf(role)) return;
    if (rank >= 0) {
      const detail = `This needs a token with the role "${role}", and yours has "${ROLES[rank]}".`;
      throw new ProblemError(problem(403, 'insufficient-role', detail));
    }
    const advice = `Send a token with the role "${role}", as Bearer or as the Basic password.`;
    // A browser answers a Basic challenge with a dialog of its own, over a page that has sent a token.
    const basic = /^bearer /i.test(authorization ?? '') ? '' : 'Basic realm="Corollary", charset="UTF-8", ';
    throw new ProblemError(
      problem(401, 'unauthenticated', token === undefined ? advice : `That token is unknown. ${advice}`),
      { 'WWW-Authenticate': `${basic}Bearer realm="Corollary"` },
    );
  }
}
