import { getContainerRuntimeClient } from 'testcontainers';
import { expect } from 'vitest';
import { ANCESTOR_RULES } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';

it('a reasoner container that is killed and started again goes on where it was', async ({ dataset }) => {
  await dataset.putRules(ANCESTOR_RULES);
  await dataset.add(':a :parent [ :parent :b ] .');
  const before = await dataset.dump();

  const reasoner = (await getContainerRuntimeClient()).container.getById(mesh.reasonerId);
  await reasoner.kill();
  await reasoner.wait();
  const meanwhile = dataset.add(':b :parent :c .');
  expect(await dataset.dump()).toEqual(before);
  await reasoner.start();

  expect(await meanwhile).toMatchObject({ revision: 3, inferred: { added: 3 } });
  expect(await dataset.dump()).toEqual(expect.arrayContaining(before));
});
