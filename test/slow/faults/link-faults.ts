/** Cut links, each either silent or reset. */
export function linkFaults({ network, nats }, sides) {
  const cut =
    (method: string, choose) =>
    async ({ random, outage, note }) => {
      const [ends, manner] = [choose(random), random.pick(['silent', 'reset'])];
      note(`${ends.map(({ name }) => name).join(' and ')}, ${manner}`);
      network[method](...ends, manner);
      await outage();
      network.heal();
    };
  const twoServers = (random) => nats.toSpliced(random.below(nats.length), 1);
  return {
    'cut-service': cut('cutService', (random) => [random.pick(sides.flatMap(Object.values))]),
    ...(nats.length > 1 && {
      'cut-link': cut('cutLink', twoServers),
      'cut-server': cut('cutServer', (random) => [random.pick(nats)]),
    }),
  };
}
