import { describe, expect, it } from 'vitest';
import { shortener } from './names.js';
import { printable } from './output.js';
import { Progress } from './progress.js';

describe('what a person sees', () => {
  it('has a progress bar on a terminal, which goes when the work does, and none elsewhere', async () => {
    const shown = async (isTTY: boolean) => {
      const written = [];
      const progress = new Progress('Sending', 8e6, {
        isTTY,
        columns: 80,
        write: (text) => written.push(text) > 0,
      });
      const work = async () => {
        progress.update(2e6);
        throw new Error('broken');
      };
      await expect(progress.during(work)).rejects.toThrow('broken');
      return written;
    };
    expect(await shown(true)).toEqual([
      '\r\x1b[KSending ██████░░░░░░░░░░░░░░░░░░ 25%  2.0 of 8.0 MB',
      '\r\x1b[K',
    ]);
    expect(await shown(false)).toEqual([]);
  });

  it('has prefixed names, but not within a literal or where they would not read back', () => {
    expect(shortener({ x: 'urn:x:' })('<urn:x:a> <urn:x:b/c> "\\" <urn:x:a>"^^<urn:x:t>')).toBe(
      'x:a <urn:x:b/c> "\\" <urn:x:a>"^^x:t',
    );
  });

  it('has no character of the data that could command the terminal', () => {
    expect(printable('a\x1b[2J\x9b\né')).toBe('a\\u001b[2J\\u009b\\u000aé');
  });
});
