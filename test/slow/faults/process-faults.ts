/** Kills and pauses. NATS servers have kinds of their own, or the many other processes would crowd them out. */
export function processFaults({ members, nats }) {
  const others = members.filter((member) => !nats.includes(member));
  const kill =
    (targets) =>
    async ({ random, outage, note }) => {
      const member = random.pick(targets);
      note(member.name);
      await member.stop();
      await outage();
      await member.start();
    };
  const pause =
    (targets) =>
    async ({ random, outage, note }) => {
      const member = random.pick(targets);
      note(member.name);
      member.signal('SIGSTOP');
      await outage();
      member.signal('SIGCONT');
    };
  return {
    'kill-service': kill(others),
    'kill-server': kill(nats),
    'pause-service': pause(others),
    'pause-server': pause(nats),
  };
}
