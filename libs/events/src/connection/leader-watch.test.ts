import { describe, expect, it } from 'vitest';
import { LeaderWatch } from './leader-watch.js';

const cluster = (leader, ...silencesMs) => ({
  leader,
  replicas: silencesMs.map((ms, index) => ({ name: `n${index}`, current: true, active: ms * 1e6 })),
});
const answers = (watch, info, ...times) => times.map((at) => watch.believes('LOG', info, at, at + 1));

describe("a stream's leader", () => {
  it('is believed at once where it has no peers', () => {
    expect(answers(new LeaderWatch(), cluster('a'), 0, 60_000)).toEqual([true, true]);
  });

  it('is believed once it has been steady, and not just after a silence in which it may have been replaced', () => {
    const times = [0, 600, 2600, 9600, 9610, 10_200];
    expect(answers(new LeaderWatch(), cluster('a', 5, 5), ...times)).toEqual([
      false,
      true,
      true,
      false,
      false,
      true,
    ]);
  });

  it('is not believed where the answer itself was held up', () => {
    const watch = new LeaderWatch();
    answers(watch, cluster('a', 5, 5), 0, 600);
    expect(watch.believes('LOG', cluster('a', 5, 5), 700, 7700)).toBe(false);
  });

  it('must have heard from a majority', () => {
    const watch = new LeaderWatch();
    expect(answers(watch, cluster('a', 5, 8000), 0, 600)).toEqual([false, true]);
    expect(answers(watch, cluster('a', 3500, 8000), 700)).toEqual([false]);
  });

  it('is asked about until it has long been silent', () => {
    const watch = new LeaderWatch();
    answers(watch, cluster('a', 5, 5), 0);
    expect([1000, 20_000].map((now) => watch.streamsToAskAbout(now))).toEqual([['LOG'], []]);
  });
});
