/**
 * Inflicts seeded faults on a set-up, one at a time, and demands that the checker finds nothing.
 *
 * - COROLLARY_TEST_FAULTS: how many. By default, one of each kind.
 * - COROLLARY_TEST_SEED: which ones.
 * - COROLLARY_TEST_KINDS: a regular expression that keeps only some kinds.
 *
 * A kind of fault is a function of `{ run, random, outage, note }`. It resolves once the fault is over.
 */
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'vitest';
import { checkHistory } from './checker.js';
import { seededRandom } from './random.js';
import { Run } from './run.js';

const FAULTS = Number(process.env.COROLLARY_TEST_FAULTS ?? 0);
const SEED = Number(process.env.COROLLARY_TEST_SEED ?? 1);
const KINDS = new RegExp(process.env.COROLLARY_TEST_KINDS ?? '');
/** Most are short. The last two outlast a lease, and a NATS election. */
const OUTAGES_MS = [50, 50, 100, 100, 200, 200, 300, 300, 500, 500, 1000, 1000, 2500, 6000, 10_000];
const SHOWN_FINDINGS = 20;

export const TIMEOUT = 600_000 + FAULTS * 30_000;

/** Every kind comes once before any comes again. */
function* deal(kinds: string[], random) {
  for (let count = 0, deck = []; count < (FAULTS || kinds.length); count++) {
    if (deck.length === 0) deck = [...kinds];
    yield deck.splice(random.below(deck.length), 1)[0];
  }
}

async function inflict(run: Run, kind: string, fault, random) {
  const outageMs = random.pick(OUTAGES_MS);
  const line = run.faults.push(`${new Date().toISOString()} ${kind}`) - 1;
  const note = (detail: string) => (run.faults[line] += `, ${detail}`);
  const outage = () => (note(`for ${outageMs} ms`), delay(outageMs));
  await fault({ run, random, outage, note });
  await run.progress();
}

export async function survive(title: string, setUp, faults: Record<string, (context) => Promise<void>>) {
  const random = seededRandom(SEED);
  const kinds = Object.keys(faults).filter((kind) => KINDS.test(kind));
  const startedAt = performance.now();
  const run = await new Run(setUp).start(random.fork());
  const tally = new Map(kinds.map((kind) => [kind, { count: 0, ms: 0 }]));
  let findings;
  try {
    for (const kind of deal(kinds, random.fork())) {
      const began = performance.now();
      tally.get(kind).count++;
      await inflict(run, kind, faults[kind], random.fork());
      tally.get(kind).ms += performance.now() - began;
      // The logs in the evidence are of most use right after the fault.
      if (run.history.wrongAnswers.length > 0) break;
    }
    findings = await run.judge();
  } catch (error) {
    // A run that broke off still has writes under way, which would pass for lost.
    const seen = checkHistory(run.history).filter((finding) => /^A (stale|wrong)/.test(finding));
    findings = [`${error.stack}\n${error.cause ?? ''}`, ...seen];
  }

  const seconds = (ms: number) => `${Math.round(ms / 1000)} s`;
  const byKind = Array.from(tally, ([kind, { count, ms }]) => `${kind} ${count} in ${seconds(ms)}`).join(
    ', ',
  );
  const { writes, reads } = run.history;
  console.info(
    `${title}, seed ${SEED}: ${run.faults.length} faults (${byKind}), ${writes.size} writes, ${reads.length} reads, ` +
      `${findings.length} findings, ${seconds(performance.now() - startedAt)}.`,
  );
  if (findings.length > 0) console.error(await run.evidence());
  expect(findings.slice(0, SHOWN_FINDINGS)).toEqual([]);
}
