import { entryBreaks } from './entries.js';

/** What a script can rely on of a Commander program: each command by its whole name. */
export function describeCommands(command, above = '') {
  const name = `${above}${command.name()}`;
  const flags = command.options.flatMap((option) => {
    const { required, optional, mandatory, argChoices: choices, defaultValue, envVar: variable } = option;
    const value = required ? 'required' : optional ? 'optional' : 'none';
    const flag = { value, required: mandatory || undefined, choices, default: defaultValue, variable };
    return [option.long, option.short].filter(Boolean).map((spelling) => [spelling, flag]);
  });
  const operands = command.registeredArguments.map(({ required, variadic, argChoices: choices }, index) => [
    `argument ${index + 1}`,
    { required, variadic, choices },
  ]);
  return Object.assign(
    { [name]: Object.fromEntries([...operands, ...flags]) },
    ...command.commands.map((each) => describeCommands(each, `${name} `)),
  );
}

function* inputBreaks(released, current, place) {
  for (const trait of ['value', 'default', 'variable']) {
    const before = JSON.stringify(released[trait]);
    if (before !== undefined && before !== JSON.stringify(current[trait]))
      yield `${place}: its ${trait} is no longer ${before}`;
  }
  if (released.variadic && !current.variadic) yield `${place} no longer takes several values`;
  for (const choice of released.choices ?? ['any value'])
    if (current.choices && !current.choices.includes(choice)) yield `${place} no longer takes ${choice}`;
}

function* oneCommandBreaks(released, current, place) {
  for (const [name, { required }] of Object.entries(current))
    if (required && !released[name]?.required) yield `${place} ${name} is now required`;
  yield* entryBreaks(released, current, (name) => `${place} ${name}`, inputBreaks);
}

export function commandBreaks(released, current) {
  return entryBreaks(JSON.parse(released), JSON.parse(current), (name) => name, oneCommandBreaks);
}
