import {
  CorollaryError,
  integerValue,
  iriOf,
  isIri,
  isKnownDatatype,
  isLiteral,
  isNumeric,
  literalOf,
  termValue,
  toDouble,
  valueTerm,
  XSD,
  type Literal,
  type NumericValue,
  type TermText,
  type Value,
} from '#rdf';

/** A term in an expression. It starts as text or as a value, and works out the other when asked. */
export class Term {
  private constructor(
    private knownText: TermText | undefined,
    /** Null until it is worked out. */
    private knownValue: Value | undefined | null,
  ) {}

  static ofText(text: TermText): Term {
    return new Term(text, null);
  }

  static ofValue(value: Value): Term {
    return new Term(undefined, value);
  }

  get text(): TermText {
    return (this.knownText ??= valueTerm(this.knownValue as Value));
  }

  get value(): Value | undefined {
    if (this.knownValue === null) this.knownValue = termValue(this.text);
    return this.knownValue;
  }

  get isLiteral(): boolean {
    return this.knownText === undefined || isLiteral(this.knownText);
  }

  get iri(): string | undefined {
    return this.knownText !== undefined && isIri(this.knownText) ? iriOf(this.knownText) : undefined;
  }

  get literal(): Literal | undefined {
    return this.isLiteral ? literalOf(this.text) : undefined;
  }

  /** What `STR` gives. */
  get lexical(): string | undefined {
    return this.iri ?? this.literal?.lexical;
  }

  get number(): NumericValue | undefined {
    const { value } = this;
    return value && isNumeric(value) ? value : undefined;
  }

  /** The text of a string without a language. */
  get simple(): string | undefined {
    const { value } = this;
    return value?.kind === 'string' ? value.value : undefined;
  }
}

/** Nothing stands for an error or an unbound variable, which SPARQL treats alike. */
export type Result = Term | undefined;
export type Evaluator = () => Result;

/** A function with the least and the most arguments that it takes. It is not called if one is an error. */
export type PureFunction = readonly [least: number, most: number, apply: (...args: Term[]) => Result];

const TRUE = Term.ofValue({ kind: 'boolean', value: true });
const FALSE = Term.ofValue({ kind: 'boolean', value: false });

/** Nothing can be interrupted within one string, so doubling must stop before it takes the heap. */
const MAX_STRING_LENGTH = 2 ** 26;

export function checkStringLength(length: number): void {
  if (length <= MAX_STRING_LENGTH) return;
  const message = `The query makes a string of more than ${MAX_STRING_LENGTH} characters. Build shorter ones.`;
  throw new CorollaryError('refused', 'query-memory', message);
}

export function booleanResult(value: boolean | undefined): Result {
  return value === undefined ? undefined : value ? TRUE : FALSE;
}

export function stringResult(value: string | undefined, language = ''): Result {
  if (value === undefined) return undefined;
  checkStringLength(value.length);
  return Term.ofValue(language ? { kind: 'langString', value, language } : { kind: 'string', value });
}

export function valueResult(value: Value | undefined): Result {
  return value && Term.ofValue(value);
}

export function integerResult(value: number): Term {
  return Term.ofValue(integerValue(value));
}

export function doubleResult(value: number): Term {
  return Term.ofValue({ kind: 'double', value });
}

const FALSE_IF_ILL_FORMED = /^(?:boolean|decimal|float|double)$|integer$|(?:int|long|short|byte)$/i;

/** https://www.w3.org/TR/sparql11-query/#ebv */
export function effectiveBoolean(term: Result): boolean | undefined {
  if (term === TRUE) return true;
  if (term === FALSE) return false;
  const value = term?.value;
  if (value === undefined) {
    const datatype = term?.literal?.datatype ?? '';
    return isKnownDatatype(datatype) && FALSE_IF_ILL_FORMED.test(datatype.slice(XSD.length))
      ? false
      : undefined;
  }
  if (value.kind === 'boolean') return value.value;
  if (value.kind === 'string' || value.kind === 'langString') return value.value !== '';
  if (value.kind === 'decimal') return !value.value.isZero();
  return isNumeric(value) ? Boolean(toDouble(value)) : undefined;
}
