/** A file's text, in the encoding that its byte-order mark or XML declaration gives, or else UTF-8. */
export async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  let encoding = /^<\?xml[^>]*\sencoding=["']([\w-]+)/.exec(head)?.[1] ?? 'utf-8';
  if (head.startsWith('\xff\xfe')) encoding = 'utf-16le';
  if (head.startsWith('\xfe\xff')) encoding = 'utf-16be';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`${file.name} is not text in ${encoding}. Save it uncompressed, as UTF-8.`, { cause });
  }
}
