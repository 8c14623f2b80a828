import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { EXECUTABLE, type NatsSource } from './nats-source.js';

const run = promisify(execFile);

/** The first release whose nats-server has atomic batches. Its binary also runs on the two releases before. */
const DEBIAN_RELEASE = 'forky';
const DEBIAN_KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

/** Apt checks Debian's signature, and works on lists of its own: it needs no root and changes nothing else. */
export const debianBuild: NatsSource = {
  description: "Debian's build",
  folder: 'nats-server-debian',
  async fetch(scratch: string): Promise<string> {
    const { stdout: indexes } = await run('apt-get', ['update', '--print-uris']);
    const mirror = /^'(\S+\/debian)\/dists\/[a-z]+\/main\//m.exec(indexes)?.[1];
    if (!mirror) throw new Error('Apt knows no Debian mirror.');
    const [sources, lists] = [join(scratch, 'sources.list'), join(scratch, 'lists')];
    await mkdir(join(lists, 'partial'), { recursive: true });
    await writeFile(
      sources,
      `deb [signed-by=${DEBIAN_KEYRING} target=Packages] ${mirror} ${DEBIAN_RELEASE} main\n`,
    );
    const config = join(scratch, 'apt.conf');
    // The machine's hooks would tidy its own caches after an update.
    await writeFile(config, '#clear APT::Update;\n');
    const settings = [
      `Dir::Etc::SourceList=${sources}`,
      'Dir::Etc::SourceParts=-',
      `Dir::State::Lists=${lists}`,
      `Dir::Cache=${scratch}`,
    ];
    const options = ['-c', config, ...settings.flatMap((setting) => ['-o', setting])];
    await run('apt-get', [...options, 'update']);
    await run('apt-get', [...options, 'download', 'nats-server'], { cwd: scratch });
    const [archive] = (await readdir(scratch)).filter((name) => name.endsWith('.deb'));
    await run('dpkg-deb', ['--extract', join(scratch, archive), join(scratch, 'root')]);
    return join(scratch, 'root', 'usr', 'sbin', EXECUTABLE);
  },
};

export const isDebian = (): boolean => existsSync(DEBIAN_KEYRING);
