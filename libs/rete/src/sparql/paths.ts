import type { Path } from '#sparql';
import { differentTermsCall } from '../compile/calls.js';
import { Conjunction } from '../compile/conjunction.js';
import { privateRelationOr } from '../compile/patterns.js';
import type { RuleBuilder } from '../compile/rule-builder.js';
import { demandRelation, relationTerm, type Operand } from '../program.js';
import { limited } from './solutions.js';

/** The bodies that add a property path to `body`. A repetition is a relation, grown from whichever end is bound. */
export function matchPath(
  builder: RuleBuilder,
  body: Conjunction,
  from: Operand,
  path: Path,
  to: Operand,
): Conjunction[] {
  switch (path.type) {
    case 'link':
      return [Conjunction.of(body).match([from, privateRelationOr(path.predicate), to])];
    case 'negated': {
      const predicate = builder.variable();
      const tests = path.predicates.map((excluded) => differentTermsCall(predicate, excluded));
      return [Conjunction.of(body, { patterns: [[from, predicate, to]], calls: tests })];
    }
    case 'inverse':
      return matchPath(builder, body, to, path.path, from);
    case 'alternative':
      return path.paths.flatMap((each) => matchPath(builder, body, from, each, to));
    case 'sequence': {
      const nodes = [from, ...path.paths.slice(1).map(() => builder.variable()), to];
      const steps = [...path.paths.keys()];
      if (!body.isBound(from) && body.isBound(to)) steps.reverse();
      return steps.reduce(
        (bodies, step) =>
          limited(
            bodies.flatMap((each) =>
              matchPath(builder, each, nodes[step], path.paths[step], nodes[step + 1]),
            ),
          ),
        [body],
      );
    }
    default:
      if (body.isBound(from) || !body.isBound(to)) return [matchRepetition(builder, body, from, path, to)];
      return [
        matchRepetition(builder, body, to, { ...path, path: { type: 'inverse', path: path.path } }, from),
      ];
  }
}

function matchRepetition(
  builder: RuleBuilder,
  body: Conjunction,
  from: Operand,
  { type, path }: Extract<Path, { path: Path }>,
  to: Operand,
): Conjunction {
  const reaches = relationTerm(builder.name('path'));
  const [start, middle, end] = [builder.variable(), builder.variable(), builder.variable()];
  let starts = new Conjunction();
  if (body.isBound(from)) {
    const demand = demandRelation(builder.name('path'));
    builder.derive(body, demand, [from]);
    starts = builder.read(starts, demand, [start]);
  } else if (type !== 'oneOrMore') {
    const node = relationTerm(builder.name('node'));
    for (const term of [start, end])
      builder.derive(new Conjunction().match([start, middle, end]), node, [term]);
    starts = builder.read(starts, node, [start]);
  }
  if (type !== 'oneOrMore') builder.derive(starts, reaches, [start, start]);
  const steps = type === 'zeroOrMore' ? [] : matchPath(builder, starts, start, path, end);
  if (type !== 'zeroOrOne')
    steps.push(...matchPath(builder, new Conjunction().match([start, reaches, middle]), middle, path, end));
  for (const step of steps) builder.derive(step, reaches, [start, end]);
  return Conjunction.of(body).match([from, reaches, to]);
}
