/** Prints the closure of LUBM as N-Triples, for a peer that does not reason. Argument: SCALE. */
import { lubm, lubmRules } from './data.js';
import { Engine } from './engine.js';

const engine = new Engine(await lubm(Number(process.argv[2])), lubmRules());
process.stdout.write(Array.from(engine.triples(), (triple) => `${triple.join(' ')} .\n`).join(''));
