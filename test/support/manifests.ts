import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseAllDocuments } from 'yaml';

const OVERLAYS = fileURLToPath(new URL('../../deploy/k8s/overlays/', import.meta.url));

export const overlays = readdirSync(OVERLAYS);

/** The objects that `kubectl apply -k` would send. */
export function render(overlay: string) {
  const objects = parseAllDocuments(
    execFileSync('kubectl', ['kustomize', OVERLAYS + overlay], { encoding: 'utf8' }),
  ).map((document) => document.toJS());
  const ofKind = (...kinds) => objects.filter(({ kind }) => kinds.includes(kind));
  // Kustomize wraps long base64 lines, which the API server ignores.
  for (const { data } of ofKind('Secret')) for (const key in data) data[key] = data[key].replaceAll('\n', '');
  const find = (kind, name) => ofKind(kind).find(({ metadata }) => metadata.name === name);

  /** A container's variables. A Secret that the overlay leaves to the user is looked up in `secrets`. */
  function environment({ envFrom = [], env = [] }, secrets = {}) {
    const secret = ({ name, key }) => {
      const data = find('Secret', name)?.data;
      return data ? atob(data[key]) : secrets[name][key];
    };
    const own = env.map(({ name, value, valueFrom }) => [
      name,
      value ?? (valueFrom.secretKeyRef ? secret(valueFrom.secretKeyRef) : valueFrom.fieldRef.fieldPath),
    ]);
    return Object.assign(
      {},
      ...envFrom.map(({ configMapRef }) => find('ConfigMap', configMapRef.name).data),
      Object.fromEntries(own),
    );
  }
  return { objects, ofKind, find, environment };
}

export const bytesOf = (quantity: string) =>
  parseInt(quantity) * { Mi: 2 ** 20, Gi: 2 ** 30 }[quantity.slice(-2)];
