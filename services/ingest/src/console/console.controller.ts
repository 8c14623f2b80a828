import { createHash, randomBytes } from 'node:crypto';
import { Controller, Get, NotFoundException, Param } from '@nestjs/common';
import { Exchange, Http, Requires, type Payload, type Role } from '#platform';
import { packagedFile } from './packaged-files.js';

const FOLDER = 'apps/console/dist/public';

const ASSETS = new Map([
  ['console.js', 'text/javascript; charset=utf-8'],
  ['console.css', 'text/css; charset=utf-8'],
  ['icon.svg', 'image/svg+xml'],
  ['licences.txt', 'text/plain; charset=utf-8'],
]);

/**
 * Only the page's own script runs: `'self'` would also admit whatever else this origin serves. The editor writes its
 * style sheet under the same nonce.
 */
function contentSecurityPolicy(nonce: string): string {
  return [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join('; ');
}

/** The console's page and files, which hold no data, and what it must know before it asks for a token. */
@Controller()
@Requires('nothing')
export class ConsoleController {
  @Get()
  async page(@Http() exchange: Exchange): Promise<Payload> {
    const nonce = randomBytes(16).toString('base64');
    const bytes = await packagedFile(`${FOLDER}/index.html`);
    return exchange
      .setHeader('Content-Security-Policy', contentSecurityPolicy(nonce))
      .setHeader('Referrer-Policy', 'same-origin')
      .setHeader('Cache-Control', 'no-store')
      .send('text/html; charset=utf-8', [bytes.toString().replace('{{nonce}}', nonce)]);
  }

  @Get('$/console/:file')
  async asset(@Http() exchange: Exchange, @Param('file') file: string): Promise<Payload | undefined> {
    const type = ASSETS.get(file);
    if (type === undefined) throw new NotFoundException();
    const bytes = await packagedFile(`${FOLDER}/${file}`);
    const digest = createHash('sha256').update(bytes).digest('base64url');
    // A browser keeps the file, and asks each time whether it has changed.
    exchange.setHeader('Cache-Control', 'no-cache');
    return exchange.isNotModified(digest, { isWeak: true }) ? undefined : exchange.send(type, [bytes]);
  }

  @Get('$/access')
  access(@Http() exchange: Exchange): { role: Role | 'none' } {
    const isGranted = (role: Role): boolean => {
      try {
        exchange.require(role);
        return true;
      } catch {
        return false;
      }
    };
    exchange.setHeader('Cache-Control', 'no-store');
    return { role: (['admin', 'write', 'read'] as const).find(isGranted) ?? 'none' };
  }
}
