import { expect, it } from 'vitest';
import { checksumOf } from './checksum.js';

it("is the SHA-256 of Python's json.dumps with sorted keys", () => {
  const text =
    '{"b": [1.0, 1e-7, 1E22, 0.50, -0, 12345678901234567890, null, true], "é😀": "\\n\\u007f/", "\\uffff": {}, "😀": 1, "a": {"__proto__": "x"}}';
  expect(checksumOf(text)).toBe('14ce1f379e8fd573e43eb49ecc5a1d6c3f67f9f7199a5ff2886d5febe162f71f');
});
