const KEEP_URL_MS = 60_000;

export function saveFile(name: string, content: Blob | string): void {
  // With its own type, a result that is opened rather than saved could run as a page of this origin.
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}
