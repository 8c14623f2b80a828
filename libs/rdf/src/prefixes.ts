export type Prefixes = Readonly<Record<string, string>>;

const DECLARATION =
  /(?<![\w:/#])@?prefix\s+([\p{L}][\p{L}\p{N}_.-]*|):\s*<([a-z][\w+.-]*:[^<>\s]*)>|xmlns:([\w.-]+)="([a-z][\w+.-]*:[^"<>\s]*)"/giu;

/** The prefixes that a query, a rule file or the head of a document declares. A rough reading, for display. */
export function declaredPrefixes(text: string): Prefixes {
  return Object.fromEntries(
    [...text.matchAll(DECLARATION)].map((match) => [match.at(1) ?? match[3], match.at(2) ?? match[4]]),
  );
}
