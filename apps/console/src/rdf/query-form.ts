export type QueryForm = 'select' | 'ask' | 'graph' | 'update';

const NOT_CODE = /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|<[^\s<>]*>|#.*/g;
const FIRST_KEYWORD =
  /(?<![\w:.-])(select|ask|construct|describe|insert|delete|load|clear|create|drop|copy|move|add|with)(?![\w:.-])/i;

const codeOf = (text: string): string => text.replace(NOT_CODE, ' ');

/** What kind of answer a text gets. The server judges whether it is SPARQL at all. */
export function formOf(text: string): QueryForm {
  const keyword = FIRST_KEYWORD.exec(codeOf(text))?.[1].toLowerCase() ?? 'select';
  if (keyword === 'select' || keyword === 'ask') return keyword;
  return keyword === 'construct' || keyword === 'describe' ? 'graph' : 'update';
}

export function isOrdered(text: string): boolean {
  return /\border\s+by\b/i.test(codeOf(text));
}
