import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { startMesh } from '../support/mesh.js';
import { run } from '../support/program.js';
import { hasSharedData, projectRoot, sharedPath } from '../support/shared-data.js';

let mesh;
beforeAll(async () => void (mesh = await startMesh()));
afterAll(() => mesh?.destroy());

function runExample(example: string, ...parameters: string[]) {
  const env = { ...process.env, COROLLARY_URL: mesh.url, COROLLARY_NATS: mesh.natsUrl };
  return run(process.execPath, [`examples/${example}/run.js`, ...parameters], { cwd: projectRoot, env });
}

const outputInReadme = (example: string) =>
  /```text\n([^]*?)```/.exec(readFileSync(join(projectRoot, 'examples', example, 'README.md'), 'utf8'))[1];

describe('the access-control example', () => {
  it('prints what its README shows', async () => {
    expect(await runExample('access-control')).toBe(outputInReadme('access-control'));
  });
});

describe('the building example', () => {
  const story = (sensor: string, vav: string, handler: string, zones: number) => `${sensor} reports 25°.
  raised  TooWarm on ${vav}
Maintenance begins on ${vav}.
  cleared TooWarm on ${vav}
Maintenance ends on ${vav}.
  raised  TooWarm on ${vav}
All ${zones} zones of ${handler} report 23°.
  raised  NotCooling on ${handler}
  cleared TooWarm on ${vav}
${sensor} loses its reading.
  raised  NoReading on ${sensor}
They all report 21° again.
  cleared NoReading on ${sensor}
  cleared NotCooling on ${handler}
`;

  it('raises and clears each alarm', async () => {
    const output = await runExample('building');
    expect(output).toContain(story('lab_sensor', 'vav_lab', 'air_handler', 3));
    expect(output).toContain(outputInReadme('building'));
  });

  it.runIf(hasSharedData)('does the same in Soda Hall', async () => {
    const output = await runExample(
      'building',
      ...['Brick.n3', 'soda_hall.n3'].map((file) => sharedPath('suites/real/brick', file)),
    );
    // 231 of its boxes have both a sensor and a setpoint, and three are named.
    expect(output).toMatch(/raised {2}228 more[^]*cleared 228 more/);
    expect(output).toContain(story('temp_sensor_hvac_zone_C180', 'vav_C180', 'ahu_A1', 91));
  });
});

describe('the catalogue example', () => {
  it('cleans, merges and converts, and a correction changes only what its record gave', async () => {
    const output = await runExample('catalogue');
    expect(output).toContain('catalogue/last-man schema:name "The last man"\n');
    expect(output).toContain('schema:isbn "9780000000019"\n');
    for (const work of ['frankenstein', 'last-man'])
      expect(output).toContain(`${work} schema:author person/shelley-mary-wollstonecraft-1797-1851\n`);
    expect(output).toContain('valperga schema:contributor catalogue/valperga/agent/godwin-william\n');
    expect(output.split('\n\n')[1]).toBe(outputInReadme('catalogue'));
  });

  it.runIf(hasSharedData)('does the same with records of the Library of Congress', async () => {
    const folder = sharedPath('suites/real/bibframe');
    const names = readdirSync(folder).filter((name) => name.startsWith('id.'));
    const scratch = scratchFolder();
    onTestFinished(() => rmSync(scratch, { recursive: true }));
    const book = names.find((name) => name.includes('monograph'));
    const corrected = readFileSync(join(folder, book), 'utf8').replaceAll(
      '>Becoming</bf:mainTitle>',
      '>Becoming, a memoir /</bf:mainTitle>',
    );
    writeFileSync(join(scratch, book), corrected);
    writeFileSync(
      join(scratch, 'local.ttl'),
      `@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
       <urn:local> a bf:Work ; bf:title [ a bf:Title ; bf:mainTitle "Songs" ] ; bf:contribution [
         bf:agent [ a bf:Person ; <http://www.w3.org/2000/01/rdf-schema#label> "ARLEN, Harold (1905-1986)" ] ] .`,
    );

    const records = [...names.map((name) => join(folder, name)), join(scratch, 'local.ttl')];
    const [output, change] = (
      await runExample('catalogue', ...records, '--correct', join(scratch, book))
    ).split('\n\n');
    expect(output).toContain('works/20898769 schema:author rwo/agents/n2008054754\n');
    expect(output).toContain('works/15321718 schema:name "北京生物工程和新医药产业发展报告"@zh-hani\n');
    for (const work of ['works/11511184', 'urn:local'])
      expect(output).toContain(`${work} schema:contributor rwo/agents/n82155108\n`);
    expect(change).toBe(`Correcting ${book} changes only these:
- resources/works/20898769 schema:name "Becoming"
+ resources/works/20898769 schema:name "Becoming, a memoir"
`);
  });
});
