import { parseConfig, ServiceLogger, type RawConfig } from '#platform/config';
import { Child } from './child.js';
import { DataFolder } from './data-folder.js';
import { loadExample } from './example.js';
import { planMesh } from './plan.js';
import { Warden } from './warden.js';

/** Runs the mesh until a signal stops it. */
export async function serve(raw: RawConfig): Promise<void> {
  const config = parseConfig(raw);
  const logger = new ServiceLogger('serve', config);
  const folder = new DataFolder(config.data);
  let tiers: Child[][] = [];
  let fail: (error: unknown) => void = () => undefined;
  const stopped = new Promise<'stopped'>((resolve, reject) => {
    fail = reject;
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => resolve('stopped'));
  });
  const warden = new Warden(folder.path, (error) => fail(error));

  const recordProcesses = (): void => {
    const children = tiers.flat();
    warden.watch(children.flatMap(({ pid }) => pid ?? []));
    try {
      folder.listProcesses({
        serve: process.pid,
        ...Object.fromEntries(children.map(({ spec, pid }) => [spec.name, pid])),
      });
    } catch (error) {
      // A full disk must not stop the supervising.
      logger.warn(`Could not list the processes in the data folder: ${(error as Error).message}`);
    }
  };

  await warden.start();
  try {
    const plan = await planMesh(raw, config, folder.path, (message) => logger.log(message));
    folder.mark();
    tiers = plan.tiers.map((specs) => specs.map((spec) => new Child(spec, logger, recordProcesses)));
    const started = Promise.all(tiers.flat().map((child) => child.start()));
    if ((await Promise.race([started, stopped])) === 'stopped') return;
    if (config.example && !folder.marker.hadExample) {
      await loadExample(plan.url, config.tokens.find(({ role }) => role === 'admin')?.token);
      folder.mark({ hadExample: true });
    }
    process.stdout.write(`Corollary is ready at ${plan.url}\n`);
    await stopped;
  } finally {
    for (const tier of tiers) await Promise.all(tier.map((child) => child.stop()));
    await warden.dismiss();
  }
}
