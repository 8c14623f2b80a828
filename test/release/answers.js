// How a fixture's answers are read, both when it is written and when a later build is held to them.
import { createHash } from 'node:crypto';

/** They depend on the order of evaluation, which a later build may change. */
const UNSTABLE_FIELDS = ['firings', 'proof'];
const MAX_TEXT = 2000;

const abridged = (text) =>
  text.length > MAX_TEXT ? `sha256:${createHash('sha256').update(text).digest('hex')}` : text;

function stable(key, value) {
  if (UNSTABLE_FIELDS.includes(key)) return undefined;
  if (typeof value === 'string') return abridged(value);
  return Array.isArray(value) && ['added', 'removed'].includes(key) ? value.toSorted() : value;
}

/** The answer to a GET, without what may differ between two right answers. */
export async function answerTo(server, path) {
  const accept = /\/data\b/.test(path) ? 'application/n-quads' : 'application/json, */*;q=0.1';
  const response = await fetch(server + path, { headers: { accept } });
  const [type, text] = [response.headers.get('content-type') ?? '', await response.text()];
  const { status } = response;
  if (status >= 400) return { status, code: JSON.parse(text).code };
  if (type.includes('json')) return { status, json: JSON.parse(text, stable) };
  if (!/n-quads|n-triples/.test(type)) return { status, text: abridged(text) };
  return { status, lines: text.split('\n').filter(Boolean).map(abridged).sort() };
}

export async function answersTo(server, paths) {
  const answers = {};
  for (const path of paths) answers[path] = await answerTo(server, path);
  return answers;
}
