import { request } from 'node:http';
import { text } from 'node:stream/consumers';

/** Sends only the headers given. `fetch` adds its own, and won't send some. */
export function rawRequest(url: string, { method = 'GET', headers = {}, body = undefined } = {}) {
  return new Promise((resolve, reject) => {
    request(url, { method, headers }, (response) => {
      const { statusCode: status, headers: received } = response;
      const type = received['content-type']?.split(';')[0];
      text(response).then((content) => resolve({ status, headers: received, type, text: content }), reject);
    })
      .on('error', reject)
      .end(body);
  });
}
