/** Keeps a web page from using its visitor's browser against a server that only the visitor can reach. */
import { CorollaryError } from '#rdf';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isLoopback, type Config } from '../config/index.js';

const CORS_METHODS = 'GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS';
const EXPOSED_HEADERS =
  'Corollary-Revision, Corollary-Warnings, Location, Content-Location, ETag, Retry-After, Link, Memento-Datetime, X-LODGATEWAY-CAPABILITIES';
const PREFLIGHT_SECONDS = 1800;
/** IP addresses, and names that nobody can register: those of a container network or a cluster. */
const NOT_PUBLIC = /^(\d+\.){3}\d+$|^[^.]*$|\.(localhost|svc|svc\.cluster\.local)$/;
const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);

function hostnameOf(host: string): string {
  return host.replace(/:\d*$/, '').toLowerCase();
}

/**
 * Stops DNS rebinding, where a page's own name comes to mean this server. Such a page has no token, so a server
 * that needs one for everything takes any name, unless names are listed.
 */
export function checkHost(request: FastifyRequest, config: Config): void {
  const { allowedHosts, publicUrl, tokens, publicRead } = config;
  const name = hostnameOf(request.headers.host ?? 'localhost');
  if (
    isLoopback(name) ||
    NOT_PUBLIC.test(name) ||
    (allowedHosts.length === 0 && tokens.length > 0 && !publicRead)
  )
    return;
  if (publicUrl !== undefined && new URL(publicUrl).hostname === name) return;
  if (allowedHosts.some((allowed) => allowed === '*' || hostnameOf(allowed) === name)) return;
  const message = `This server does not answer to the host name ${JSON.stringify(name)}. Add it to COROLLARY_ALLOWED_HOSTS.`;
  throw new CorollaryError('forbidden', 'host-not-allowed', message);
}

/** Sets the CORS headers for a listed origin, refuses another site's writes, and says whether this is a preflight. */
export function checkOrigin(request: FastifyRequest, reply: FastifyReply, config: Config): boolean {
  const { origin, host, 'sec-fetch-site': site } = request.headers;
  const isListed = origin !== undefined && config.corsOrigins.includes(origin);
  if (config.corsOrigins.length > 0) reply.header('Vary', 'Origin');
  if (isListed || (origin !== undefined && config.corsOrigins.includes('*'))) {
    reply.header('Access-Control-Allow-Origin', isListed ? origin : '*');
    reply.header('Access-Control-Expose-Headers', EXPOSED_HEADERS);
    if (isListed) reply.header('Access-Control-Allow-Credentials', 'true');
    if (request.method !== 'OPTIONS' || !request.headers['access-control-request-method']) return false;
    reply.header('Access-Control-Allow-Methods', CORS_METHODS);
    reply.header('Access-Control-Allow-Headers', request.headers['access-control-request-headers'] ?? '');
    reply.header('Access-Control-Max-Age', PREFLIGHT_SECONDS);
    return true;
  }
  if (SAFE_METHODS.has(request.method) || site === 'same-origin' || site === 'none') return false;
  const isOwn = (url: string): boolean =>
    URL.canParse(url) &&
    (new URL(url).host === host ||
      config.publicUrl?.startsWith(`${url}/`) === true ||
      config.publicUrl === url);
  if (site === undefined && (origin === undefined || isOwn(origin))) return false;
  const message = `A page of ${origin ?? 'another site'} may not post to this server. Add its origin to COROLLARY_CORS_ORIGINS.`;
  throw new CorollaryError('forbidden', 'cross-site-request', message);
}
