import type { ConnectOptions } from '#client';

/** A `fetch` for small answers that tells what share of the request has been sent, which the browser's own can't. */
export function fetchWithProgress(onProgress: (share: number) => void): ConnectOptions['fetch'] {
  return (url, { method = 'GET', headers, body }) =>
    new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open(method, url);
      new Headers(headers).forEach((value, name) => request.setRequestHeader(name, value));
      request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
      request.onerror = () => reject(new Error('the connection broke'));
      request.onload = () => {
        const type = request.getResponseHeader('content-type') ?? '';
        resolve(
          new Response(request.responseText, { status: request.status, headers: { 'content-type': type } }),
        );
      };
      request.send(body as Blob | undefined);
    });
}
