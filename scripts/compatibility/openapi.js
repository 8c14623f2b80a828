import { parse } from 'yaml';
import { entryBreaks } from './entries.js';
import { resolved, schemaBreaks } from './schemas.js';

const METHODS = ['get', 'head', 'post', 'put', 'patch', 'delete', 'options'];
/** Each may do what those before it may. */
const ROLES = ['read', 'write', 'admin'];

function operationsOf(text) {
  const { paths, security = [] } = resolved(parse(text, { maxAliasCount: -1 }));
  const operations = {};
  for (const [path, item] of Object.entries(paths)) {
    for (const method of METHODS.filter((name) => item[name])) {
      const parameters = [...(item.parameters ?? []), ...(item[method].parameters ?? [])];
      operations[`${method.toUpperCase()} ${path}`] = {
        security,
        ...item[method],
        parameters: Object.fromEntries(parameters.map((each) => [`${each.in} parameter ${each.name}`, each])),
      };
    }
  }
  return operations;
}

const contentBreaks = (released, current, direction, place) =>
  entryBreaks(
    released?.content,
    current?.content,
    (type) => `${place} ${type}`,
    (before, now, at) => schemaBreaks(before.schema, now.schema, direction, at),
  );

function* responseBreaks(released, current, place) {
  yield* contentBreaks(released, current, 'output', place);
  yield* entryBreaks(
    released.headers,
    current.headers,
    (name) => `${place} header ${name}`,
    function* (before, now, at) {
      if (before.required && !now.required) yield `${at} is no longer always given`;
      yield* schemaBreaks(before.schema, now.schema, 'output', at);
    },
  );
}

function admits(security, credentials) {
  const rank = (roles) => Math.max(-1, ...roles.map((role) => ROLES.indexOf(role)));
  const isMet = ([scheme, roles]) => scheme in credentials && rank(credentials[scheme]) >= rank(roles);
  return security.length === 0 || security.some((demand) => Object.entries(demand).every(isMet));
}

function* operationBreaks(released, current, place) {
  if (released.operationId !== current.operationId) yield `${place} is no longer ${released.operationId}`;
  const callers = released.security.length > 0 ? released.security : [{}];
  if (!callers.every((credentials) => admits(current.security, credentials)))
    yield `${place} turns away a caller that it admitted`;
  for (const [name, { required }] of Object.entries(current.parameters))
    if (required && !released.parameters[name]?.required) yield `${place} ${name} is now required`;
  yield* entryBreaks(
    released.parameters,
    current.parameters,
    (name) => `${place} ${name}`,
    (before, now, at) => schemaBreaks(before.schema, now.schema, 'input', at),
  );
  if (current.requestBody?.required && !released.requestBody?.required) yield `${place} body is now required`;
  yield* contentBreaks(released.requestBody, current.requestBody, 'input', `${place} body`);
  yield* entryBreaks(released.responses, current.responses, (status) => `${place} ${status}`, responseBreaks);
}

export function openApiBreaks(released, current) {
  return entryBreaks(operationsOf(released), operationsOf(current), (route) => route, operationBreaks);
}
