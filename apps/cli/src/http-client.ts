import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { CorollaryError } from '#rdf';

export interface ServerOptions {
  readonly url: string;
  readonly token?: string;
}

/** Talks to a running mesh. Unlike `fetch`, it streams a body of any size and waits as long as a write takes. */
export class HttpClient {
  constructor(private readonly server: ServerOptions) {}

  /** A problem comes back as an error with its code and detail. */
  async send(
    method: string,
    path: string,
    { type, body }: { type?: string; body?: Uint8Array | Readable } = {},
  ): Promise<IncomingMessage> {
    const { url, token } = this.server;
    if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
      throw new CorollaryError(
        'invalid',
        'invalid-url',
        `${JSON.stringify(url)} is not an HTTP URL. Give one with --url.`,
      );
    }
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(type && { 'content-type': type }),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const request = (url.startsWith('https:') ? httpsRequest : httpRequest)(
        url.replace(/\/+$/, '') + path,
        { method, headers },
        resolve,
      );
      request.on('error', (cause) => {
        const message = `No Corollary answers at ${url} (${cause.message}). Start one with "corollary serve", or give --url.`;
        reject(new CorollaryError('unavailable', 'unreachable', message, { cause }));
      });
      if (!(body instanceof Readable)) return void request.end(body);
      body.on('error', (error) => {
        reject(error);
        request.destroy();
      });
      body.pipe(request);
    });
    if ((response.statusCode ?? 0) < 300) return response;
    const content = await text(response);
    const isProblem = response.headers['content-type']?.startsWith('application/problem+json');
    const { code, detail } = isProblem
      ? (JSON.parse(content) as { code: string; detail: string })
      : {
          code: 'unexpected-response',
          detail: `${url} answered ${response.statusCode ?? ''} ${response.statusMessage ?? ''}.`,
        };
    throw new CorollaryError('refused', code, detail);
  }

  /** Says whether the dataset is new. */
  async createDataset(name: string): Promise<boolean> {
    try {
      (
        await this.send('POST', '/$/datasets', {
          type: 'application/json',
          body: Buffer.from(JSON.stringify({ name })),
        })
      ).resume();
      return true;
    } catch (error) {
      if (error instanceof CorollaryError && error.code === 'dataset-exists') return false;
      throw error;
    }
  }
}
