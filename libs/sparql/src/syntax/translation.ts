/** Traqula's translation from a syntax tree to its algebra, with the few steps that we do otherwise. */
import type * as Transformations from '@traqula/algebra-transformations-1-1';
import type { Expression, Pattern, Query, Quads } from '@traqula/rules-sparql-1-1';
import { lazy } from '../lazy.js';
import { core, generating, rules, transforming, translating } from './traqula.js';

type Operation = Transformations.Algebra.Operation;

/** Stands for the variables of `SELECT *`, which we list in the order of the text. */
export const WILDCARD = '?*';

/** The pattern of a `SERVICE` stays text: the endpoint may know functions that we don't. */
export interface RemoteService extends Transformations.Algebra.Service {
  readonly pattern: string;
  readonly names: readonly string[];
}

const generator = lazy(() => generating().sparql11GeneratorBuilder.build());

const translator = lazy(() => {
  const steps = transforming();
  const translateNamed: typeof steps.translateNamed = {
    name: 'translateNamed',
    fun: () => (context, iri) => context.dataFactory.namedNode(iri.value),
  };
  const generateFreshVar: typeof steps.generateFreshVar = {
    name: 'generateFreshVar',
    fun: () => (context) => context.dataFactory.variable(`.${context.varCount++}`),
  };
  const inScopeVariables: typeof steps.inScopeVariables = {
    name: 'inScopeVariables',
    fun: () => () => new Set([WILDCARD.slice(1)]),
  };
  // Traqula's own starts its count of made-up variables again in a subquery, so that they can clash.
  const translateQuery: typeof steps.translateQuery = {
    name: 'translateQuery',
    fun: (calls) => (context, tree) => {
      const query = tree as Query;
      const where = query.where ?? context.astFactory.patternGroup([], context.astFactory.gen());
      return calls.SUBRULE(
        steps.translateAggregates,
        query,
        calls.SUBRULE(steps.translateGraphPattern, where),
      );
    },
  };
  // Traqula's own rows are plain objects, which can't hold ?__proto__.
  const translateInlineData: typeof steps.translateInlineData = {
    name: 'translateInlineData',
    fun: (calls) => (context, block) => {
      const values = steps.translateInlineData.fun(calls)(context, { ...block, values: [] });
      const bindings = block.values.map((row) =>
        Object.fromEntries(
          Object.entries(row).flatMap(([name, term]) =>
            term ? [[name, calls.SUBRULE(steps.translateTerm, term)]] : [],
          ),
        ),
      );
      return { ...values, bindings } as typeof values;
    },
  };
  const accumulate: typeof steps.accumulateGroupGraphPattern = {
    name: 'accumulateGroupGraphPattern',
    fun: (calls) => (context, before, pattern) => {
      const { astFactory, algebraFactory } = context;
      if (!astFactory.isPatternService(pattern)) {
        return steps.accumulateGroupGraphPattern.fun(calls)(context, before, pattern);
      }
      const group = astFactory.patternGroup(pattern.patterns, pattern.loc);
      const names = new Set<string>();
      rules().findPatternBoundedVars(group, names);
      const endpoint = calls.SUBRULE(steps.translateTerm, pattern.name) as RemoteService['name'];
      const service: RemoteService = {
        ...algebraFactory.createService(algebraFactory.createBgp([]), endpoint, pattern.silent),
        pattern: generator().groupGraphPattern(group, rules().completeGeneratorContext({})),
        names: [...names],
      };
      return calls.SUBRULE(steps.simplifiedJoin, before, service);
    },
  };
  return core()
    .IndirBuilder.create(translating().toAlgebra11Builder)
    .patchRule(translateNamed)
    .patchRule(generateFreshVar)
    .patchRule(inScopeVariables)
    .patchRule(translateQuery)
    .patchRule(translateInlineData)
    .patchRule(accumulate)
    .build();
});

const context = lazy(() => transforming().createAlgebraContext({}));

function freshContext(): Transformations.AlgebraContext {
  return { ...context(), varCount: 0 };
}

export function translateQuery(query: Query): Operation {
  return translator().translateQuery(freshContext(), query, false, false);
}

export function translatePattern(pattern: Pattern): Operation {
  return translator().translateGraphPattern(freshContext(), pattern);
}

export function translateExpression(expression: Expression): Transformations.Algebra.Expression {
  return translator().translateExpression(freshContext(), expression);
}

export function translateQuads(quads: Quads): Transformations.Algebra.Pattern[] {
  return translator().translateUpdateTriplesBlock(context(), quads, undefined);
}
