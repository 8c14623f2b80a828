const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};

/** Both escapes are those of Canonical XML. https://www.w3.org/TR/xml-c14n/#ProcessingModel */
export function escapeXmlText(text: string): string {
  return text.replace(/[&<>\r]/g, (character) => REFERENCES[character]);
}

export function escapeXmlAttribute(text: string): string {
  return text.replace(/[&<"\t\n\r]/g, (character) => REFERENCES[character]);
}
