// Sends a building's sensor events, and prints the alarms that each one raises and clears.
import { readFile } from 'node:fs/promises';
import { connectServer, namespace, sparql } from 'corollary/client';
import { withMesh } from '../mesh.js';

const alarms = namespace('http://example.org/alarms#');
const here = (name) => new URL(name, import.meta.url);
const files = process.argv.length > 2 ? process.argv.slice(2) : [here('building.ttl')];
const models = await Promise.all(files.map((file) => readFile(file)));

await withMesh(async ({ url, token }) => {
  const server = connectServer(url, { token });
  const building = await server.create(`building-${process.pid}`, { regime: 'rdfs' });
  try {
    await simulate(building);
  } finally {
    await server.delete(building.name);
  }
});

async function simulate(building) {
  for (const model of models) await building.load(model);

  // The publisher knows only readings. The consumer of this feed knows only alarms.
  const feed = building.changes({ since: await building.revision() });
  const event = async (title, write) => {
    console.log(title);
    await write;
    report((await feed.next()).value);
  };
  const set = (subjects, property, value) =>
    building.update(sparql`
      DELETE { ?subject ${property} ?old } INSERT { ?subject ${property} ?new }
      WHERE {
        VALUES ?subject { ${subjects} }
        OPTIONAL { ?subject ${property} ?old }
        VALUES ?new { ${value ?? sparql`UNDEF`} }
      }`);

  await event('The rules are loaded.', building.putRules('alarms', await readFile(here('alarms.rules'))));

  const zones = await building.select(sparql`
    SELECT * {
      ?vav ${alarms.sensor} ?sensor ; ${alarms.setpoint} ?setpoint
      OPTIONAL { ?handler <https://brickschema.org/schema/1.1/Brick#feeds> ?vav }
    } ORDER BY ?handler ?vav`);
  const first = zones.find(({ handler }) => handler);
  if (!first)
    throw new Error(
      'The model has no air handler that feeds a VAV with a temperature sensor and a setpoint.',
    );
  const { vav, sensor, handler } = first;
  const points = zones.flatMap((zone) => [zone.sensor, zone.setpoint]);
  const fed = zones.filter((zone) => handler.equals(zone.handler)).map((zone) => zone.sensor);

  await event('Every sensor and setpoint reports 21°.', set(points, alarms.reading, 21));
  await event(`${nameOf(sensor)} reports 25°.`, set([sensor], alarms.reading, 25));
  await event(`Maintenance begins on ${nameOf(vav)}.`, set([vav], alarms.underMaintenance, true));
  await event(`Maintenance ends on ${nameOf(vav)}.`, set([vav], alarms.underMaintenance));
  await event(`All ${fed.length} zones of ${nameOf(handler)} report 23°.`, set(fed, alarms.reading, 23));
  await event(`${nameOf(sensor)} loses its reading.`, set([sensor], alarms.reading));
  await event('They all report 21° again.', set(fed, alarms.reading, 21));
  await feed.return();
}

function report({ inferred }) {
  for (const [verb, quads] of Object.entries({ raised: inferred.added, cleared: inferred.removed })) {
    const lines = quads
      .filter(({ predicate }) => predicate.equals(alarms.alarm))
      .map(({ subject, object }) => `  ${verb.padEnd(7)} ${nameOf(object)} on ${nameOf(subject)}`)
      .sort();
    for (const line of lines.slice(0, 3)) console.log(line);
    if (lines.length > 3) console.log(`  ${verb.padEnd(7)} ${lines.length - 3} more`);
  }
}

function nameOf({ value }) {
  return value.replace(/.*[#/]/, '');
}
