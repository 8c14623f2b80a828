import type { Readable } from 'node:stream';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { problem, ProblemError } from '#dataset';
import { collectChunks, Header } from '#events';
import { decodeText, parseJson, parseMediaType, type Json, type Warning } from '#rdf';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Config, Role } from '../config/index.js';
import type { Access } from './access.js';
import { FORM_MEDIA_TYPE, parseForm } from './form.js';
import { bodyTooLarge, requestBody } from './request-body.js';
import { RequestOptions, warningsHeader, WatchedParameters } from './request-options.js';
import { addVary, responseBody, type Chunks } from './response-body.js';

/** More parts wait for a streamed result's end than the ten at which Node warns of a leak. */
const MAX_RESPONSE_LISTENERS = 20;

const exchanges = new WeakMap<FastifyRequest, Exchange>();

export function exchangeOf(context: Pick<ExecutionContext, 'switchToHttp'>): Exchange {
  const exchange = exchanges.get(context.switchToHttp().getRequest<FastifyRequest>());
  if (!exchange) throw new Error('The request did not pass through the hooks of HttpModule.');
  return exchange;
}

/** Just before the response of a request that went well. */
export function sendWarnings(request: FastifyRequest, reply: FastifyReply): void {
  if (reply.statusCode < 400) exchanges.get(request)?.sendWarnings();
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
  private form: URLSearchParams | undefined;
  private readonly options = new RequestOptions();
  private readonly warnings: Warning[] = [];
  /** Whether someone has yet to look at what the handler left unused. */
  private readonly unchecked = { parameters: true, headers: true };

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

  /** What the route has as `:dataset`. No dataset need have that name. */
  get datasetName(): string {
    return (this.request.params as { dataset: string }).dataset;
  }

  /** The query string with its `?`, or empty. */
  get search(): string {
    return this.request.url.slice(this.path.length);
  }

  get query(): URLSearchParams {
    return (this.parsedQuery ??= new WatchedParameters(parseForm(this.search), this.options.askedParameters));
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
    const key = name.toLowerCase();
    this.options.askedHeaders.add(key);
    const value = this.request.headers[key];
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
    if (this.bufferedBody) yield await this.bufferedBody;
    else
      yield* requestBody(
        this.request.raw,
        this.config,
        'maxBodySize',
        this.mediaType !== 'multipart/form-data',
      );
  }

  /** A body that must fit in memory, decompressed. */
  bytes(): Promise<Buffer> {
    const body = requestBody(this.request.raw, this.config, 'maxTextSize', false);
    return (this.bufferedBody ??= collectChunks(body).then((chunks) => Buffer.concat(chunks)));
  }

  /** Reads the body to its end first, since a client that is still sending may miss the refusal. */
  async limitQuerySize(): Promise<void> {
    if (!this.isRead && (await this.bytes()).length > this.config.maxQuerySize)
      throw bodyTooLarge(this.config, 'maxQuerySize');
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
      (form) =>
        (this.form = new WatchedParameters(
          [...this.query, ...parseForm(form)],
          this.options.askedParameters,
        )),
    ));
  }

  /** Whether `parameters` has taken the body for a form. curl labels any body as one. */
  get hasReadForm(): boolean {
    return this.parsedParameters !== undefined;
  }

  /** Parameters that the handler may ignore without a warning. */
  tolerate(names: readonly string[]): void {
    this.options.tolerate(names);
  }

  /** For a request that is passed on to a service which checks them. */
  leaveParameters(): void {
    this.unchecked.parameters = false;
  }

  /**
   * The parameters and headers that nobody has asked for, each told once. A handler that changes something calls
   * this first, with `isChange`, and it throws for one that must not be ignored.
   */
  unusedOptions({ isChange = false } = {}): Warning[] {
    const { options, unchecked } = this;
    const hasParameters = unchecked.parameters && (this.form !== undefined || this.search !== '');
    const warnings = [
      // The escapes of a query string that nobody has read need not be valid.
      ...(hasParameters
        ? options.unusedParameters(
            this.form ?? this.parsedQuery ?? new URLSearchParams(this.search),
            isChange,
          )
        : []),
      ...(unchecked.headers ? options.unusedHeaders(this.request.headers, isChange) : []),
    ];
    unchecked.parameters = unchecked.headers = false;
    return warnings;
  }

  /** For a handler that is about to change something other than through a write. */
  beforeChange(): void {
    this.warn(this.unusedOptions({ isChange: true }));
  }

  /** They go in a header, since many responses have no place for them in their body. */
  warn(warnings: readonly Warning[] = []): void {
    this.warnings.push(...warnings);
  }

  sendWarnings(): void {
    this.warn(this.unusedOptions());
    if (this.warnings.length > 0) this.setHeader(Header.warnings, warningsHeader(this.warnings));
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
