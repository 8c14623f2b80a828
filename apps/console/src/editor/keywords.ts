import type { Language } from './languages.js';

const words = (text: string): string[] => text.split(/\s+/).map((word) => word.replace('+', ' '));

export const KEYWORDS: Record<Language, readonly string[]> = {
  sparql:
    words(`BASE PREFIX SELECT DISTINCT REDUCED AS CONSTRUCT DESCRIBE ASK FROM NAMED WHERE GROUP+BY HAVING
    ORDER+BY ASC DESC LIMIT OFFSET VALUES UNDEF OPTIONAL GRAPH SERVICE SILENT BIND MINUS UNION FILTER EXISTS
    NOT+EXISTS IN NOT+IN INSERT INSERT+DATA DELETE DELETE+DATA DELETE+WHERE WITH USING LOAD INTO CLEAR DROP CREATE
    ADD MOVE COPY TO DEFAULT ALL COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT SEPARATOR STR LANG LANGMATCHES DATATYPE
    BOUND IRI BNODE RAND ABS CEIL FLOOR ROUND CONCAT SUBSTR STRLEN REPLACE UCASE LCASE ENCODE_FOR_URI CONTAINS
    STRSTARTS STRENDS STRBEFORE STRAFTER YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ NOW UUID STRUUID MD5 SHA1
    SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT sameTerm isIRI isBlank isLiteral isNumeric REGEX`),
  jena: words(`isLiteral isBNode isFunctor notLiteral notBNode notFunctor bound unbound isDType notDType equal
    notEqual lessThan greaterThan le ge sum difference product quotient min max addOne strConcat uriConcat regex now
    noValue countLiteralValues listLength listEntry listContains listNotContains listEqual listNotEqual makeTemp
    makeSkolem makeInstance print hide listMapAsSubject listMapAsObject assertDisjointPairs differentTerms
    differentValues valueKey illTyped outsideDatatype`),
  n3: [],
};
