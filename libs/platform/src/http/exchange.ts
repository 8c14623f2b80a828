import type { Readable } from 'node:stream';
import { collectChunks, Header, problem, ProblemError } from '#events';
import { decodeText, parseJson, parseMediaType, type Json } from '#rdf';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { variableOf, type Config, type Role } from '../config/index.js';
import type { Access } from './access.js';
import { FORM_MEDIA_TYPE, parseForm } from './form.js';
import { bodyTooLarge, requestBody } from './request-body.js';
import { responseBody, type Chunks } from './response-body.js';
import { addVary } from './vary.js';

/** More parts wait for a streamed result's end than the ten at which Node warns of a leak. */
const MAX_RESPONSE_LISTENERS = 20;

const exchanges = new WeakMap<FastifyRequest, Exchange>();

export function exchangeOf(context: Pick<ExecutionContext, 'switchToHttp'>): Exchange {
  const exchange = exchanges.get(context.switchToHttp().getRequest<FastifyRequest>());
  if (!exchange) throw new Error('The request did not pass through startService.');
  return exchange;
}

/** Gives a handler its `Exchange`. The status is 200 until the handler says otherwise, also for a POST. */
export const Http = createParamDecorator((_: unknown, context: ExecutionContext) =>
  exchangeOf(context).status(200),
);

/** What a handler returns when it has a body that is not JSON. */
export type Payload = Buffer | Readable;

/** One HTTP request and its response. Nothing parses a body before a handler asks for it. */
export class Exchange {
  private controller: AbortController | undefined;
  private parsedQuery: URLSearchParams | undefined;
  private bufferedBody: Promise<Buffer> | undefined;
  private parsedParameters: Promise<URLSearchParams> | undefined;

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    private readonly config: Config,
    private readonly access: Access,
  ) {
    exchanges.set(request, this);
    reply.raw.setMaxListeners(MAX_RESPONSE_LISTENERS);
  }

  get method(): string {
    return this.request.method;
  }

  get isRead(): boolean {
    return this.method === 'GET' || this.method === 'HEAD';
  }

  /** As it was sent, escapes included. */
  get path(): string {
    return this.request.url.split('?', 1)[0];
  }

  /** The query string with its `?`, or empty. */
  get search(): string {
    return this.request.url.slice(this.path.length);
  }

  get query(): URLSearchParams {
    return (this.parsedQuery ??= parseForm(this.search));
  }

  /** The server's URL as the client knows it. */
  get serverUrl(): string {
    if (this.config.publicUrl !== undefined) return this.config.publicUrl;
    const first = (name: string): string | undefined => this.header(name)?.split(',')[0].trim();
    const url = `${first('x-forwarded-proto') === 'https' ? 'https' : 'http'}://${first('x-forwarded-host') ?? this.request.host}`;
    return URL.canParse(url) ? new URL(url).origin : 'http://localhost';
  }

  /** Lower-case and without parameters; empty where there is none. */
  get mediaType(): string {
    return parseMediaType(this.header('content-type') ?? '').type;
  }

  get charset(): string | undefined {
    return parseMediaType(this.header('content-type') ?? '').parameters.charset;
  }

  /** Aborted when the client goes away, or by `abortAfter`. */
  get signal(): AbortSignal {
    return this.abortController().signal;
  }

  /** Aborts `signal` unless the response ends first. */
  abortAfter(seconds: number, reason: () => Error): void {
    const controller = this.abortController();
    if (controller.signal.aborted) return;
    const timer = setTimeout(() => controller.abort(reason()), seconds * 1000);
    this.reply.raw.once('close', () => clearTimeout(timer));
  }

  header(name: string): string | undefined {
    const value = this.request.headers[name.toLowerCase()];
    return Array.isArray(value) ? value.join(', ') : value;
  }

  require(role: Role): void {
    this.access.require(role, this.header('authorization'));
  }

  /** For a read that is not public, even where the others are. */
  requireToken(): void {
    this.access.requireToken('read', this.header('authorization'));
  }

  /** A body of any size, for a reader that unpacks gzip itself. */
  async *stream(): AsyncGenerator<Uint8Array> {
    const limit = { bytes: this.config.maxBodySize, variable: variableOf('maxBodySize') };
    if (this.bufferedBody) yield await this.bufferedBody;
    else yield* requestBody(this.request.raw, limit, this.mediaType !== 'multipart/form-data');
  }

  /** A body that must fit in memory, decompressed. */
  bytes(): Promise<Buffer> {
    const limit = { bytes: this.config.maxTextSize, variable: variableOf('maxTextSize') };
    return (this.bufferedBody ??= collectChunks(requestBody(this.request.raw, limit, false)).then((chunks) =>
      Buffer.concat(chunks),
    ));
  }

  /** Reads the body to its end first, since a client that is still sending may miss the refusal. */
  async limitQuerySize(): Promise<void> {
    const bytes = this.config.maxQuerySize;
    if (!this.isRead && (await this.bytes()).length > bytes)
      throw bodyTooLarge({ bytes, variable: variableOf('maxQuerySize') });
  }

  async text(): Promise<string> {
    return decodeText([await this.bytes()], {
      charset: this.charset,
      limits: { maxBytes: this.config.maxTextSize },
    });
  }

  async json(): Promise<Json> {
    return parseJson(await this.text(), { maxNesting: this.config.maxNesting });
  }

  /** The query string's parameters, with the form's where the body is one. */
  parameters(): Promise<URLSearchParams> {
    if (this.isRead || this.mediaType !== FORM_MEDIA_TYPE) return Promise.resolve(this.query);
    return (this.parsedParameters ??= this.text().then(
      (form) => new URLSearchParams([...this.query, ...parseForm(form)]),
    ));
  }

  /** Whether `parameters` has taken the body for a form. curl labels any body as one. */
  get hasReadForm(): boolean {
    return this.parsedParameters !== undefined;
  }

  status(code: number): this {
    this.reply.status(code);
    return this;
  }

  setHeader(name: string, value: string): this {
    this.reply.header(name, value);
    return this;
  }

  vary(names: string): this {
    addVary(this.reply, names);
    return this;
  }

  setRevision(revision: number): this {
    return this.setHeader(Header.revision, String(revision));
  }

  /**
   * Sets the `ETag`, and the status 304 if the client holds that version: then the handler returns nothing.
   * @param digest A hash, so that it counts however a client or a proxy has wrapped it.
   */
  isNotModified(digest: string, { isWeak = false } = {}): boolean {
    this.setHeader('ETag', `${isWeak ? 'W/' : ''}"${digest}"`);
    const held = this.header('if-none-match') ?? '';
    if (held !== '*' && !held.includes(digest)) return false;
    this.status(304);
    return true;
  }

  /** Return the result from the handler. `onEnd` runs once, however the sending ends. */
  async send(contentType: string, chunks: Chunks, onEnd?: () => void): Promise<Payload> {
    const body = await responseBody(this.reply, chunks, onEnd);
    this.setHeader('Content-Type', contentType);
    return body;
  }

  private abortController(): AbortController {
    if (this.controller) return this.controller;
    const controller = (this.controller = new AbortController());
    const { raw } = this.reply;
    const onClose = (): void => {
      if (!raw.writableFinished)
        controller.abort(new ProblemError(problem(400, 'client-gone', 'The client closed the connection.')));
    };
    if (raw.closed) onClose();
    else raw.once('close', onClose);
    return controller;
  }
}

export function methodNotAllowed(
  { method }: Pick<Exchange, 'method'>,
  allowed: string,
  advice = '',
): ProblemError {
  const detail = `${method} is not allowed here; use ${allowed}. ${advice}`.trim();
  return new ProblemError(problem(405, 'method-not-allowed', detail), { Allow: allowed });
}
