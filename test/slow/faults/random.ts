export function seededRandom(seed: number) {
  // Neighbouring seeds would otherwise begin with nearly the same numbers.
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x2545f491) >>> 0) / 2 ** 32;
  };
  return {
    below: (limit: number) => Math.floor(next() * limit),
    pick: (items) => items[Math.floor(next() * items.length)],
    /** Another generator, so that how much one user draws changes nothing for the next. */
    fork: () => seededRandom(Math.floor(next() * 2 ** 31)),
  };
}
