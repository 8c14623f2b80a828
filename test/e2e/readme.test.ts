import { it, mesh } from '../support/fixtures.js';
import { expectQuickstart } from '../support/quickstart.js';

it("the README's commands print what it shows, on the example that npm start loads", () =>
  expectQuickstart(mesh.url));
