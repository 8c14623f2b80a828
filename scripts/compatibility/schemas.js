// Compares two JSON Schemas. An input may only come to take more values, and an output to give fewer.
// Neither may lose a property. Where it can't tell, it reports a break.
import { isDeepStrictEqual } from 'node:util';

const ANNOTATION = /^(description|summary|title|examples?|deprecated|default|\$comment|x-.*)$/;
const STRUCTURE = ['type', 'enum', 'required', 'properties', 'additionalProperties', 'items'];

/** Replaces each local `$ref` by its target. A recursive schema becomes a cycle. */
export function resolved(document) {
  const seen = new Set();
  const resolve = (node) => {
    if (typeof node !== 'object' || node === null) return node;
    if (typeof node.$ref === 'string') {
      const { $ref, ...beside } = node;
      const steps = $ref.split('/').slice(1);
      const target = steps.reduce((part, step) => part?.[step.replaceAll('~1', '/')], document);
      if (target === undefined) throw new Error(`The reference ${$ref} leads nowhere.`);
      const constrains = Object.keys(beside).some((key) => key === 'default' || !ANNOTATION.test(key));
      return resolve(constrains ? { allOf: [target], ...beside } : target);
    }
    if (!seen.has(node)) {
      seen.add(node);
      for (const key of Object.keys(node)) node[key] = resolve(node[key]);
    }
    return node;
  };
  return resolve(document);
}

function merged(left, right) {
  const properties = { ...left.properties };
  for (const [name, schema] of Object.entries(right.properties ?? {}))
    properties[name] = properties[name] ? { allOf: [properties[name], schema] } : schema;
  return { ...left, ...right, properties, required: [...(left.required ?? []), ...(right.required ?? [])] };
}

const typeOf = (value) => (value === null ? 'null' : Number.isInteger(value) ? 'integer' : typeof value);

/** The plain schemas, each of at most one type, whose union this one is. */
function alternatives(schema) {
  if (typeof schema === 'boolean') return schema ? [{}] : [];
  const { allOf = [], oneOf, anyOf, const: only, ...own } = schema;
  const values = only === undefined ? own.enum : [only];
  const plain =
    values?.map((value) => ({ ...own, type: typeOf(value), enum: [value] })) ??
    (own.type ? [own.type].flat().map((type) => ({ ...own, type })) : [own]);
  const parts = [...allOf.map((part) => [part]), oneOf, anyOf].filter(Boolean);
  return parts.reduce(
    (sofar, choices) =>
      choices.flatMap(alternatives).flatMap((choice) => sofar.map((each) => merged(choice, each))),
    plain,
  );
}

const isOfKind = (narrow, wide) =>
  [undefined, narrow.type, narrow.type === 'integer' && 'number'].includes(wide.type) &&
  (!wide.enum || isDeepStrictEqual(narrow.enum, wide.enum));

function keepsBound(keyword, narrow, wide) {
  if (/^(min|exclusiveMin)/.test(keyword)) return narrow >= wide;
  if (/^(max|exclusiveMax)/.test(keyword)) return narrow <= wide;
  return isDeepStrictEqual(narrow, wide);
}

/**
 * @param {'input' | 'output'} direction
 * @param above The pairs being compared further up, at which a recursive schema ends.
 */
export function schemaBreaks(released = true, current = true, direction, place, above = []) {
  if (released === true && current === true) return [];
  if (above.some(([left, right]) => left === released && right === current)) return [];
  const isInput = direction === 'input';
  const inside = (before, now, step) =>
    schemaBreaks(before, now, direction, place + step, [...above, [released, current]]);

  function* plainBreaks(narrow, wide) {
    const [before, now] = isInput ? [narrow, wide] : [wide, narrow];
    for (const [keyword, bound] of Object.entries(wide)) {
      if (ANNOTATION.test(keyword) || STRUCTURE.includes(keyword)) continue;
      if (!keepsBound(keyword, narrow[keyword], bound))
        yield `${place}: "${keyword}" went from ${before[keyword] ?? 'none'} to ${now[keyword] ?? 'none'}`;
    }
    for (const name of wide.required ?? []) {
      if (!narrow.required?.includes(name))
        yield `${place}.${name} is ${isInput ? 'now required' : 'no longer always given'}`;
    }
    for (const [name, schema] of Object.entries(before.properties ?? {})) {
      if (now.properties?.[name] === undefined) yield `${place}.${name} is gone`;
      else yield* inside(schema, now.properties[name], `.${name}`);
    }
    yield* inside(before.additionalProperties, now.additionalProperties, '.*');
    yield* inside(before.items, now.items, '[]');
  }

  const [narrows, wides] = (isInput ? [released, current] : [current, released]).map(alternatives);
  const breaks = narrows.flatMap((narrow) => {
    const attempts = wides
      .filter((wide) => isOfKind(narrow, wide))
      .map((wide) => [...plainBreaks(narrow, wide)]);
    const kind = narrow.enum ? JSON.stringify(narrow.enum[0]) : (narrow.type ?? 'any value');
    const unmatched = [`${place} ${isInput ? 'no longer takes' : 'may now give'} ${kind}`];
    return attempts.sort((left, right) => left.length - right.length)[0] ?? unmatched;
  });
  if (isInput && released.default !== undefined && !isDeepStrictEqual(released.default, current.default))
    breaks.push(`${place} has another default than ${JSON.stringify(released.default)}`);
  return [...new Set(breaks)];
}
