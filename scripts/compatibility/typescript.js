/**
 * Has the compiler judge whether today's exports can stand in for the released ones, from their two reports.
 *
 * Assignability alone would miss or invent breaks, so:
 * - Methods become function properties, whose parameters are compared strictly.
 * - A released signature that names a class means today's class, since only the library makes its instances.
 * - A mapped type that reads as before is today's, since the compiler can't relate two copies of one.
 * - A walk finds the optional properties and parameters that are gone.
 */
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const OPTIONS = {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  strict: true,
  noEmit: true,
  types: ['node'],
};
/** These files exist only in memory, at a place from which the reports' imports resolve. */
const [RELEASED, CURRENT, CHECKS] = ['released.d.ts', 'current.d.ts', 'checks.ts'].map((name) =>
  fileURLToPath(new URL(name, import.meta.url)).replaceAll('\\', '/'),
);
const libraryFiles = new Map();

const sourceOf = (name, text) => ts.createSourceFile(name, text, OPTIONS.target, true);
const has = (node, kind) => node.modifiers?.some((modifier) => modifier.kind === kind) ?? false;
const listed = (nodes) => nodes.map((node) => node.getText()).join(', ');
const generics = ({ typeParameters }) => (typeParameters ? `<${listed(typeParameters)}>` : '');
const nameOf = (statement) => (statement.declarationList?.declarations[0] ?? statement).name?.getText();
const typeArguments = ({ typeParameters }) =>
  typeParameters ? `<${typeParameters.map(nameOf).join(', ')}>` : '';

function comparable(node, currentReport) {
  if (
    ts.isMappedTypeNode(node) &&
    ts.isPropertySignature(node.parent) &&
    currentReport?.includes(node.getText())
  ) {
    const owner = node.parent.parent;
    return `import('./current.js').${nameOf(owner)}${typeArguments(owner)}['${nameOf(node.parent)}']`;
  }
  const isMethod = (member) => ts.isMethodDeclaration(member) || ts.isMethodSignature(member);
  if (!isMethod(node)) {
    let [text, from] = ['', node.getStart()];
    node.forEachChild((child) => {
      text += node.getSourceFile().text.slice(from, child.getStart()) + comparable(child, currentReport);
      from = child.end;
    });
    return text + node.getSourceFile().text.slice(from, node.end);
  }
  const overloads = node.parent.members.filter((each) => isMethod(each) && nameOf(each) === nameOf(node));
  if (node !== overloads[0]) return '';
  const types = overloads.map(
    (each) => `(${generics(each)}(${listed(each.parameters)}) => ${each.type.getText()})`,
  );
  const modifiers = node.modifiers?.map((modifier) => modifier.getText()).join(' ') ?? '';
  return `${modifiers} ${nameOf(node)}${node.questionToken ? '?' : ''}: ${types.join(' & ')};`;
}

function readReport(report) {
  const { statements } = sourceOf('report.d.ts', /```ts\n(.*)```/s.exec(report)[1]);
  const declarations = statements.filter(nameOf);
  const exported = new Map(
    declarations.filter((each) => has(each, ts.SyntaxKind.ExportKeyword)).map((each) => [nameOf(each), each]),
  );
  for (const { name, propertyName = name } of statements.flatMap((each) => each.exportClause?.elements ?? []))
    exported.set(
      name.text,
      declarations.find((each) => nameOf(each) === propertyName.text),
    );
  const classes = declarations.filter(ts.isClassDeclaration).map(nameOf);
  return { imports: statements.filter(ts.isImportDeclaration), declarations, exported, classes };
}

/** Exports every declaration. A class in `replaced` is today's, and its released form has a `$` before its name. */
function moduleOf({ imports, declarations }, replaced = [], currentReport = undefined) {
  const texts = declarations.map((declaration) => {
    const text = comparable(declaration, currentReport).replace(/^(export )?/, 'export ');
    return replaced.includes(nameOf(declaration)) ? text.replace('class ', 'class $') : text;
  });
  const classes = `import { ${replaced.join(', ')} } from './current.js';`;
  return [...imports.map((each) => each.getText()), classes, ...texts].join('\n');
}

/** Lines that compile only if `now` serves for the released declaration. The walk reads their first function. */
function checksOf(declaration, before, now) {
  const [parameters, given] = [generics(declaration), typeArguments(declaration)];
  const pair = (left, right, body) => `${parameters}(before: ${left}, now: ${right}) => { ${body} };`;
  if (ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration))
    return [pair(before + given, now + given, '')];
  const values = (left) => `(before: ${left}, now: typeof ${now}) => { before = now; };`;
  if (!ts.isClassDeclaration(declaration)) return [values(`typeof ${before}`)];
  const construction = `(...given: ConstructorParameters<typeof ${before}>) => new ${now}(...given);`;
  return [
    pair(before + given, now + given, 'before = now;'),
    values(`Omit<typeof ${before}, 'prototype'>`),
    ...(has(declaration, ts.SyntaxKind.AbstractKeyword) ? [] : [construction]),
  ];
}

function compile(files) {
  const disk = ts.createCompilerHost(OPTIONS);
  return ts.createProgram([CHECKS], OPTIONS, {
    ...disk,
    fileExists: (name) => name in files || disk.fileExists(name),
    getSourceFile(name, options) {
      if (name in files) return ts.createSourceFile(name, files[name], options, true);
      if (!libraryFiles.has(name)) libraryFiles.set(name, disk.getSourceFile(name, options));
      return libraryFiles.get(name);
    },
  });
}

/** The properties and parameters of `before` that `now` lacks, at any depth. */
function* losses(checker, before, now, place, above = []) {
  if (before === now || above.includes(before) || above.length > 8) return;
  const inside = (left, right, step) => losses(checker, left, right, place + step, [...above, before]);
  const partsOf = (type) => (type.isUnionOrIntersection() ? type.types.flatMap(partsOf) : [type]);
  const isReleased = ({ declarations }) =>
    declarations?.some((each) => each.getSourceFile().fileName === RELEASED);
  const typeOf = (symbol) => checker.getTypeOfSymbol(symbol);
  const fewest = (attempts) =>
    attempts.map((each) => [...each]).sort((left, right) => left.length - right.length)[0];
  const argumentsOf = (type) =>
    type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : [];
  const candidates = partsOf(now);

  function* signatureLosses(released, current) {
    for (const [index, parameter] of released.parameters.entries()) {
      const successor = current.parameters[index];
      if (successor) yield* inside(typeOf(parameter), typeOf(successor), `(${parameter.name})`);
      else yield `${place}(${parameter.name}) is gone`;
    }
    yield* inside(released.getReturnType(), current.getReturnType(), '()');
  }

  for (const part of partsOf(before)) {
    for (const property of part.getProperties().filter(isReleased)) {
      const name = checker.symbolToString(property);
      const successors = candidates
        .flatMap((each) => each.getProperties())
        .filter(({ escapedName }) => escapedName === property.escapedName);
      const attempts = successors.map((each) => inside(typeOf(property), typeOf(each), `.${name}`));
      yield* fewest(attempts) ?? [`${place}.${name} is gone`];
    }
    for (const signature of part.getCallSignatures()) {
      const successors = candidates.flatMap((each) => each.getCallSignatures());
      yield* fewest(successors.map((each) => signatureLosses(signature, each))) ?? [];
    }
    const sameGeneric = candidates.find(({ target }) => target && target === part.target);
    for (const [index, argument] of sameGeneric ? argumentsOf(part).entries() : [])
      yield* inside(argument, argumentsOf(sameGeneric)[index], '');
  }
}

export function typeScriptBreaks(releasedReport, currentReport) {
  const [released, current] = [releasedReport, currentReport].map(readReport);
  const replaced = released.classes.filter((name) => current.classes.includes(name));
  const hidden = replaced.filter((name) => !released.exported.has(name));
  const declared = ({ declarations }, name) => declarations.find((each) => nameOf(each) === name);
  const [breaks, checks] = [[], []];
  for (const name of [...released.exported.keys(), ...hidden]) {
    const [before, now] = [released, current].map((side) =>
      hidden.includes(name) ? declared(side, name) : side.exported.get(name),
    );
    const releasedName = `Released.${replaced.includes(nameOf(before)) ? '$' : ''}${nameOf(before)}`;
    if (!now) breaks.push(`${name} is gone`);
    else
      checks.push(
        ...checksOf(before, releasedName, `Current.${nameOf(now)}`).map((code) => ({ name, code })),
      );
  }
  // The constraints of type parameters use the released names.
  const names = released.declarations.map(nameOf).filter((name) => !replaced.includes(name));
  const imports = `import * as Released from './released.js'; import * as Current from './current.js';
    import { ${[...new Set(names)].join(', ')} } from './released.js';`;
  const program = compile({
    [RELEASED]: moduleOf(released, replaced, currentReport),
    [CURRENT]: moduleOf(current),
    [CHECKS]: [...checks.map(({ code }) => code), imports].join('\n'),
  });
  const [file, checker] = [program.getSourceFile(CHECKS), program.getTypeChecker()];
  const textOf = ({ messageText }) =>
    ts.flattenDiagnosticMessageText(messageText, '\n').replace(/import\("[^"]*\/(\w+)"[^)]*\)/g, '$1');
  // A type that does not resolve would pass for any other.
  const unresolved = [RELEASED, CURRENT]
    .flatMap((name) => ts.getPreEmitDiagnostics(program, program.getSourceFile(name)))
    .filter((diagnostic) => /^Cannot find|has no exported member/.test(textOf(diagnostic)));
  breaks.push(...unresolved.map(textOf));
  for (const diagnostic of ts.getPreEmitDiagnostics(program, file)) {
    const { line } = file.getLineAndCharacterOfPosition(diagnostic.start);
    breaks.push(`${checks[line].name}: ${textOf(diagnostic)}`);
  }
  for (const [line, { name }] of checks.entries()) {
    const [before, now] = file.statements[line].expression.parameters.map((each) =>
      checker.getTypeAtLocation(each),
    );
    if (now) breaks.push(...losses(checker, before, now, name));
  }
  return [...new Set(breaks)];
}
