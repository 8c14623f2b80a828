// Reads the state that a run has left, for the checker. A dataset that does not open fails it.
import { gunzipSync } from 'node:zlib';
import { call, TestDataset } from '../../support/dataset.js';
import { activities } from '../../support/records.js';
import { waitFor } from '../../support/wait.js';

/** The writes that made each version, by the archives and the log. */
async function versionsOf(dataset: TestDataset) {
  const lines = (await dataset.send('GET', '/backup')).text.split('\n');
  return lines
    .filter((line) => line.startsWith('# corollary-record'))
    .flatMap((line) => /record-\d+/.exec(line) ?? []);
}

export const contentsOf = async (dataset: TestDataset) => [
  ...(await dataset.dump()),
  ...(await versionsOf(dataset)),
];

async function brokenBackups(server: string) {
  const broken = [];
  for (const name of (await call(`${server}/$/backups-list`)).json.backups) {
    try {
      gunzipSync(await (await fetch(`${server}/$/backups/${name}`)).arrayBuffer());
    } catch {
      broken.push(name);
    }
  }
  return broken;
}

async function ownFindings(dataset: TestDataset) {
  const { status, json, text } = await waitFor(async () => {
    const answer = await dataset.call('/$/check');
    return answer.status !== 503 && answer;
  });
  return status === 200 ? json.findings : [`${status}: ${text}`];
}

export async function inspect({ ingestUrls, hasRecords }, name: string, idleName: string) {
  const [dataset, idle] = [name, idleName].map((each) => new TestDataset(ingestUrls[0], each));
  return {
    dumps: await Promise.all(ingestUrls.map((url) => waitFor(() => new TestDataset(url, name).dump()))),
    records: hasRecords && {
      versions: await waitFor(() => versionsOf(dataset)),
      activities: (await waitFor(() => activities(dataset))).map(({ object }) => object.id),
    },
    idle: await waitFor(() => contentsOf(idle)),
    brokenBackups: await waitFor(() => brokenBackups(dataset.server)),
    ownFindings: [...(await ownFindings(dataset)), ...(await ownFindings(idle))],
  };
}
